package dev.dunlin.internal.writer;

import dev.dunlin.internal.agent.Doorbell;
import dev.dunlin.internal.index.Rewrite;
import dev.dunlin.model.Tier;
import java.util.List;
import java.util.concurrent.Executor;
import org.agrona.concurrent.NanoClock;

/**
 * Turns live segments into files, which frees their memory and their log. An index has one seal at a time: the log is
 * rotated and the active segment frozen, another thread writes the file, and a commit takes it in. The writer thread
 * owns this.
 */
final class Sealer {
    /** An index that has been quiet for this long is sealed, which speeds up its queries and read-only opens. */
    private static final long IDLE_NS = 60_000_000_000L;

    private final List<OpenIndex> indexes;
    private final Tuning tuning;
    private final Background background;
    private final Executor thread;
    private final NanoClock clock;

    Sealer(List<OpenIndex> indexes, Tuning tuning, Background background, Executor thread, NanoClock clock) {
        this.indexes = indexes;
        this.tuning = tuning;
        this.background = background;
        this.thread = thread;
        this.clock = clock;
    }

    /** Seals an index whose log is full or at rest, and returns the time until it would be at rest. */
    long sealIfDue(OpenIndex index, boolean closing) {
        if (index.seal != null || index.log.cost() < tuning.restingLogCost()) {
            return Doorbell.FOREVER;
        }
        long leftNs = IDLE_NS - (clock.nanoTime() - index.lastWriteNs);
        if (leftNs > 0 && !closing && index.log.cost() < tuning.logCost()) {
            return leftNs;
        }
        start(index);
        return Doorbell.FOREVER;
    }

    /** Seals the largest active segment if all of them together have half of the budget. */
    void relieveMemory() {
        long activeBytes = 0;
        OpenIndex largest = null;
        for (OpenIndex index : indexes) {
            activeBytes += index.table.activeBytes();
            if (largest == null || index.table.activeBytes() > largest.table.activeBytes()) {
                largest = index;
            }
        }
        if (largest != null && largest.seal == null && activeBytes >= tuning.memoryBytes() / 2) {
            start(largest);
        }
    }

    /** Returns whether a batch must wait for a seal, which is then under way or starts after this group. */
    boolean holdsBack(OpenIndex target) {
        if (target.seal == null
                ? target.log.cost() >= tuning.logCost()
                : target.log.totalCost() >= 2 * tuning.logCost()) {
            return true;
        }
        long liveBytes = 0;
        for (int i = 0; i < indexes.size(); i++) {
            liveBytes += indexes.get(i).table.liveBytes();
        }
        return liveBytes >= tuning.memoryBytes();
    }

    /** Works towards an index with nothing in memory or in its log. Returns true once it is one, or never will be. */
    boolean flush(OpenIndex index) {
        if (index.seal == null && index.log.cost() > 0) {
            start(index);
        }
        return index.seal == null || !index.isWritable();
    }

    private void start(OpenIndex index) {
        index.attempt("rotating the log", () -> {
            index.log.rotate();
            long sequence = index.log.sequence();
            index.seal = background.start(
                    thread, index, index.table.freeze(), Tier.FAST, seal -> install(index, seal, sequence));
        });
    }

    private static void install(OpenIndex index, Rewrite seal, long sequence) {
        index.seal = null;
        if (!index.isWritable()) {
            seal.discard();
        }
        index.attempt("committing a sealed segment", () -> {
            index.table.replace(seal.sources(), seal.finish());
            index.commit(sequence);
            index.log.deleteRotated();
            index.publish();
        });
    }
}
