package dev.dunlin.internal.index;

import dev.dunlin.internal.search.plan.Snapshot;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.SequencedMap;
import java.util.function.Function;

/** A snapshot of each of several indexes, held until this is closed. */
public final class HeldSnapshots implements AutoCloseable {
    private final List<IndexSnapshot> held = new ArrayList<>();
    private final SequencedMap<String, Snapshot> byName = new LinkedHashMap<>();

    public HeldSnapshots(List<IndexHandle> indexes, Function<IndexHandle, IndexSnapshot> acquire) {
        try {
            for (IndexHandle index : indexes) {
                held.add(acquire.apply(index));
                byName.put(index.name(), held.getLast().snapshot());
            }
        } catch (RuntimeException | Error failure) {
            close();
            throw failure;
        }
    }

    /** Returns them in the order of the indexes. */
    public SequencedMap<String, Snapshot> byName() {
        return byName;
    }

    public List<IndexSnapshot> all() {
        return held;
    }

    @Override
    public void close() {
        held.forEach(IndexSnapshot::release);
    }
}
