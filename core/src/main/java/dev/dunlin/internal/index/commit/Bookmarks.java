package dev.dunlin.internal.index.commit;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/**
 * Named notes of how far an index has read its sources, such as offsets in Kafka. A batch moves them atomically with
 * its writes, and commits and backups keep them. The engine interprets only the two named here. Immutable.
 *
 * @param all the values, sorted by name
 */
public record Bookmarks(Map<String, String> all) {
    public static final Bookmarks NONE = new Bookmarks(Map.of());

    /** Is set, to the reason, once an index with bookmarks has been changed by something other than its sources. */
    public static final String DETACHED = "detached";

    /** Lists the fields that count towards the limit. If it is missing, the next batch with bookmarks counts afresh. */
    public static final String FIELDS = "fields";

    /** Sets one, or with an empty value removes it. */
    public Bookmarks with(String name, String value) {
        Map<String, String> changed = new TreeMap<>(all);
        if (value.isEmpty()) {
            changed.remove(name);
        } else {
            changed.put(name, value);
        }
        return new Bookmarks(Collections.unmodifiableMap(changed));
    }

    public Bookmarks with(Map<String, String> values) {
        Bookmarks changed = this;
        for (Map.Entry<String, String> value : values.entrySet()) {
            changed = changed.with(value.getKey(), value.getValue());
        }
        return changed;
    }

    /** Returns whether the index claims to be exactly what its sources made it. */
    public boolean isAttached() {
        return !all.isEmpty() && !all.containsKey(DETACHED);
    }

    /** Gives that claim up, if there is one. */
    public Bookmarks detached(String reason) {
        return isAttached() ? with(DETACHED, reason) : this;
    }

    /** Returns a value, which is empty if there is none. */
    public String get(String name) {
        return all.getOrDefault(name, "");
    }
}
