package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.base.agent.Doorbell;
import dev.dunlin.internal.index.Rewrite;
import dev.dunlin.internal.index.writer.OpenIndex.Agenda;
import dev.dunlin.model.Tier;
import java.util.Collections;
import java.util.Comparator;
import java.util.concurrent.Executor;
import org.agrona.concurrent.NanoClock;

/**
 * Turns live segments into files, which frees their memory and their log. An index has one seal at a time: the log is
 * rotated and the active segment frozen, another thread writes the file, and a commit takes it in. The writer thread
 * owns this.
 */
record Sealer(Agenda agenda, Tuning tuning, Background background, Executor thread, NanoClock clock) {
    /** An index that has been quiet for this long is sealed, which speeds up its queries and read-only opens. */
    private static final long IDLE_NS = 60_000_000_000L;

    /** Seals an index whose log is full, at rest or due for a purge, and returns the time until it would be. */
    long sealIfDue(OpenIndex index, boolean closing) {
        if (index.seal != null) {
            return Doorbell.FOREVER;
        }
        long nowNs = clock.nanoTime();
        long leftNs = index.sealFailed ? 0 : index.purges.logLeftNs(nowNs);
        if (index.log.cost() >= tuning.restingLogCost()) {
            boolean urgent = closing || index.log.cost() >= logCost(index);
            leftNs = Math.min(leftNs, urgent ? 0 : IDLE_NS - (nowNs - index.lastWriteNs));
        }
        if (leftNs > 0) {
            return index.burst.leftNs(nowNs) > 0 ? Math.min(leftNs, index.burst.leftNs(nowNs)) : leftNs;
        }
        if (index.log.cost() >= tuning.logCost()) {
            index.burst.logFilled(nowNs, tuning.burstNs());
        }
        start(index);
        return Doorbell.FOREVER;
    }

    /**
     * Seals an active segment if all of them together have half of the budget: the largest, or if all are small, the
     * oldest. Otherwise many idle indexes would leave a busy one no room, and it would be sealed at every write.
     */
    void relieveMemory() {
        if (agenda.activeBytes >= tuning.memoryBytes() / 2) {
            OpenIndex largest =
                    Collections.max(agenda.unsealed, Comparator.comparingLong(index -> index.countedActiveBytes));
            OpenIndex chosen =
                    largest.countedActiveBytes >= tuning.memoryBytes() / 8 ? largest : agenda.unsealed.getFirst();
            if (chosen.seal == null) {
                start(chosen);
            }
        }
    }

    /** Returns whether a batch must wait for a seal, which is then under way or starts after this group. */
    boolean holdsBack(OpenIndex target) {
        if (target.seal == null
                ? target.log.cost() >= logCost(target)
                : target.log.totalCost() >= 2 * logCost(target)) {
            return true;
        }
        return agenda.liveBytes >= tuning.memoryBytes();
    }

    /** A burst is sealed in larger segments, which repeat fewer terms and leave less to merge. */
    private long logCost(OpenIndex index) {
        return index.burst.leftNs(clock.nanoTime()) > 0 ? 2 * tuning.logCost() : tuning.logCost();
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
            index.purges.logRotated();
            long sequence = index.log.sequence();
            index.seal = background.start(
                    thread, index, index.table.freeze(), Tier.FAST, seal -> install(index, seal, sequence));
        });
    }

    private void install(OpenIndex index, Rewrite seal, long sequence) {
        index.seal = null;
        index.burst.sealed(clock.nanoTime());
        if (!index.isWritable()) {
            seal.discard();
            return;
        }
        index.sealFailed = !index.attempt("committing a sealed segment", () -> {
            index.table.replace(seal.sources(), seal.finish());
            index.commit(sequence);
            index.log.deleteRotated();
            index.publish();
            index.handle.resumeWrites();
        });
    }
}
