package dev.dunlin.internal.index.commit;

import dev.dunlin.model.IndexOptions;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How far an index's documents have been indexed again under new settings. Commits keep it, so a restart goes on from
 * there. Immutable.
 *
 * @param target the settings that the index will have, or null if no rebuild is under way
 * @param parts the new segments, oldest first. They have no deletions until they take the place of the old ones
 * @param nextSerial every live document with a lower serial is in the parts
 * @param caughtUp whether the rebuild has come close enough to the writes to end at once. No commit keeps it
 * @param failure why the last rebuild was stopped, or empty. A replica keeps its target until its cluster has decided
 */
public record RebuildState(
        @Nullable IndexOptions target, List<Commit.Entry> parts, long nextSerial, boolean caughtUp, String failure) {
    public static final RebuildState NONE = stopped("");
    public static final String CANCELLED = "it was cancelled";

    public static RebuildState begun(IndexOptions target) {
        return new RebuildState(target, List.of(), 0, false, "");
    }

    public static RebuildState stopped(String failure) {
        return new RebuildState(null, List.of(), 0, false, failure);
    }

    /** Gives up the parts, and keeps the target. */
    public RebuildState restarted(String newFailure) {
        return new RebuildState(target, List.of(), 0, false, newFailure);
    }

    /** Notes that the documents before a serial have been copied, into a part if any of them was live. */
    public RebuildState advanced(Commit.@Nullable Entry part, long serial) {
        List<Commit.Entry> more =
                Stream.concat(parts.stream(), Stream.ofNullable(part)).toList();
        return new RebuildState(target, more, serial, caughtUp, failure);
    }

    /** Keeps the parts for a target that would index them alike. */
    public RebuildState withTarget(IndexOptions alike) {
        return new RebuildState(alike, parts, nextSerial, caughtUp, failure);
    }

    public RebuildState asCaughtUp() {
        return new RebuildState(target, parts, nextSerial, true, failure);
    }
}
