package dev.dunlin.internal.index;

import dev.dunlin.internal.base.io.DataFolder;
import dev.dunlin.internal.index.alias.AliasFile;
import dev.dunlin.model.DunlinException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The indexes of a folder by name. Any thread reads it without a lock; one thread at a time changes it. */
public final class Catalog {
    @SuppressWarnings("ArrayRecordComponent") // Entries are never compared as wholes.
    private record Entry(byte[] name, IndexHandle handle) {}

    /** Sorted by name, and replaced on each change. The write pairs with the read in {@link #find}. */
    private volatile Entry[] entries = new Entry[0];

    private final Map<String, DunlinException> failures = new ConcurrentHashMap<>();

    private final AliasFile aliases;

    public Catalog(DataFolder folder) {
        aliases = new AliasFile(folder);
    }

    public AliasFile aliases() {
        return aliases;
    }

    /** Returns whether there is an index of this name, open or not. */
    public boolean has(String name) {
        return find(name) != null || failures.containsKey(name);
    }

    /** Looks a name up, allocating nothing. */
    public @Nullable IndexHandle find(byte[] name, int offset, int length) {
        Entry[] sorted = entries;
        for (int low = 0, high = sorted.length; low < high; ) {
            int middle = (low + high) >>> 1;
            byte[] candidate = sorted[middle].name;
            int order = Arrays.compareUnsigned(candidate, 0, candidate.length, name, offset, offset + length);
            if (order == 0) {
                return sorted[middle].handle;
            } else if (order < 0) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return null;
    }

    public @Nullable IndexHandle find(String name) {
        byte[] bytes = name.getBytes(StandardCharsets.UTF_8);
        return find(bytes, 0, bytes.length);
    }

    public List<IndexHandle> handles() {
        return Stream.of(entries).map(entry -> entry.handle).toList();
    }

    /** Returns the indexes that exist but could not be opened, each with the reason. */
    public Map<String, DunlinException> failures() {
        return Collections.unmodifiableMap(new TreeMap<>(failures));
    }

    /** Adds an index, or puts it in the place of the one that has its name. */
    public void add(IndexHandle handle) {
        Entry added = new Entry(handle.name().getBytes(StandardCharsets.US_ASCII), handle);
        entries = Stream.concat(without(handle.name()), Stream.of(added))
                .sorted(Comparator.comparing(Entry::name, Arrays::compareUnsigned))
                .toArray(Entry[]::new);
        failures.remove(handle.name());
    }

    public void addFailure(String name, DunlinException failure) {
        failures.put(name, failure);
    }

    public void remove(String name) {
        entries = without(name).toArray(Entry[]::new);
        failures.remove(name);
    }

    private Stream<Entry> without(String name) {
        return Stream.of(entries).filter(entry -> !entry.handle.name().equals(name));
    }
}
