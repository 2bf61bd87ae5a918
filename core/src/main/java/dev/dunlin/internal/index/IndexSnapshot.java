package dev.dunlin.internal.index;

import dev.dunlin.internal.base.agent.Shared;
import dev.dunlin.internal.index.commit.Bookmarks;
import dev.dunlin.internal.index.commit.RebuildState;
import dev.dunlin.internal.search.plan.Snapshot;
import java.util.List;

/**
 * An index at one moment, whose segments stay in memory until {@link #release()}.
 *
 * @param sequence the number of the last batch that it holds
 * @param lease holds a reference to each slot. Consecutive snapshots of the same slots share it
 */
public record IndexSnapshot(
        Snapshot snapshot,
        long sequence,
        Bookmarks bookmarks,
        RebuildState rebuild,
        long logBytes,
        List<Slot> slots,
        Shared lease)
        implements AutoCloseable {

    /** Acquires it once more, unless its last holder has released it. */
    public boolean tryRetain() {
        return lease.tryRetain();
    }

    /** Ends one {@link IndexHandle#acquire()}, on any thread. */
    public void release() {
        lease.release();
    }

    @Override
    public void close() {
        release();
    }
}
