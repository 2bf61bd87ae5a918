package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.base.agent.AgentThread;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.index.Committer;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.Rewrite;
import dev.dunlin.internal.index.SegmentTable;
import dev.dunlin.internal.index.log.WriteAheadLog;
import dev.dunlin.internal.index.recovery.Recovery;
import dev.dunlin.internal.index.writer.Tuning.TierPolicy;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SequencedSet;
import org.jspecify.annotations.Nullable;

/**
 * An index as the writer thread holds it. The table runs ahead of the readers until {@link #publish()}. After a
 * failure it may hold writes that are not durable, so it is never published or committed again: a recovery makes
 * a new one for the same handle.
 */
final class OpenIndex {
    /** A step that writes to the disk. */
    @FunctionalInterface
    interface Step {
        void run() throws IOException;
    }

    final IndexHandle handle;
    final SegmentTable table;
    final WriteAheadLog log;
    final PurgeSchedule purges;
    final Committer committer;
    final RebuildRun rebuild = new RebuildRun();
    private final Agenda agenda;
    private boolean stopped;

    /** Whether the last seal failed. Then writes resume only after one has succeeded. */
    boolean sealFailed;

    /** What the agenda's totals hold for this index. */
    long countedActiveBytes;

    long countedLiveBytes;

    /** The seal under way, if any. */
    @Nullable
    Rewrite seal;

    /** The merges under way. */
    final List<Rewrite> merges = new ArrayList<>();

    /** The callers that wait for a merge into one segment which has not begun. */
    final List<Merger.FullMerge> fullMergeRequests = new ArrayList<>();

    /** Whether segments or deletions have changed since the merge policy last looked. */
    boolean mergeable = true;

    /** The table's count of changes when the tier policy last looked, or -1 to have it look again. */
    long tieredAtChanges = -1;

    /** When, by the wall clock, the tier policy must look again even if nothing has changed. */
    long tierDueMs = TierPolicy.NEVER;

    /** Whether one of the merges is into one segment, at a caller's request. */
    boolean mergingFully;

    /** The kinds of merge whose last attempt failed. */
    final Map<Merger.Job, Merger.Failure> mergeFailures = new EnumMap<>(Merger.Job.class);

    final Burst burst;
    long lastWriteNs;

    /** When the oldest batch that is not synced was written. */
    long unsyncedSinceNs;

    OpenIndex(Recovery.Result recovered, Agenda agenda, long nowNs) {
        handle = recovered.handle();
        table = recovered.table();
        log = recovered.log();
        committer = new Committer(handle, recovered.commit());
        purges = new PurgeSchedule(table, log, nowNs);
        this.agenda = agenda;
        lastWriteNs = nowNs;
        burst = new Burst(nowNs);
        agenda.update(this);
        if (recovered.failure() != null) {
            stop("recovering", recovered.failure());
        }
    }

    /** Returns whether the table and the log are sound. Batches may be refused all the same: the handle says. */
    boolean isWritable() {
        return !stopped;
    }

    /** Runs a step unless writes have stopped, and stops them if it fails. Returns whether it succeeded. */
    boolean attempt(String action, Step step) {
        if (isWritable()) {
            try {
                step.run();
                agenda.update(this);
            } catch (IOException | RuntimeException | Error e) {
                stop(action, e);
            }
        }
        return isWritable();
    }

    private void stop(String action, Throwable cause) {
        stopped = true;
        handle.stopWrites(agenda.heapIsFull);
        agenda.stops++;
        try {
            agenda.stopped.add(this);
            explain(action, cause);
        } finally {
            abandon();
        }
    }

    /** Tells those who write why the index has stopped. */
    void explain(String action, Throwable cause) {
        DunlinException failure =
                Failures.of(action + " in " + handle.directory().describe(""), cause);
        handle.stopWrites(new DunlinException(
                DunlinException.Kind.STORAGE,
                "index \"" + handle.name() + "\" takes no writes for now: " + failure.getMessage()
                        + ". Searches go on, and writes resume once the cause has gone",
                failure));
    }

    void publish() {
        mergeable = true;
        handle.publish(table, log.sequence(), log.bytes());
    }

    /** Has both policies look again, since a thread or segments have become free. */
    void reconsiderMerges() {
        mergeable = true;
        tieredAtChanges = -1;
    }

    /** Commits the sealed segments, which hold every batch up to a sequence number. */
    void commit(long sequence) throws IOException {
        log.sync();
        committer.commit(table, sequence);
    }

    /** Ends all use of the index. Readers keep the snapshots that they hold. */
    void close(DunlinException reason) {
        handle.close(reason);
        freeze(reason);
    }

    /** Ends all but the reading of the last snapshot. */
    void freeze(DunlinException reason) {
        handle.freeze(reason);
        abandon();
        agenda.stopped.remove(this);
    }

    /** Frees what only the writer needs. */
    private void abandon() {
        stopped = true;
        if (seal != null) {
            seal.cancel();
        }
        merges.forEach(Rewrite::cancel);
        fullMergeRequests.forEach(
                request -> request.done().completeExceptionally(Objects.requireNonNull(handle.refusal())));
        fullMergeRequests.clear();
        rebuild.end(Objects.requireNonNull(handle.refusal()));
        table.close();
        agenda.update(this);
        try {
            log.close();
        } catch (IOException e) {
            // Every batch that was promised to be durable has been synced, so nothing depends on the close.
            AgentThread.report(e);
        }
    }

    /**
     * Which indexes need the writer's attention, and the memory that they hold. With it, the cost of a write does not grow
     * with the number of indexes. The writer thread owns it.
     */
    static final class Agenda {
        /** Those that have changed since the writer last looked for a sync, a seal or a merge that is due. */
        final SequencedSet<OpenIndex> changed = new LinkedHashSet<>();

        /** Those that wait to be recovered. */
        final SequencedSet<OpenIndex> stopped = new LinkedHashSet<>();

        /** Those that have an active segment, the oldest segment first. */
        final SequencedSet<OpenIndex> unsealed = new LinkedHashSet<>();

        /** The memory of the active segments. */
        long activeBytes;

        /** The memory of the active and the frozen segments. */
        long liveBytes;

        /** A reason to stop that is made beforehand, since it is needed when nothing can be made. */
        final DunlinException heapIsFull = new DunlinException(
                DunlinException.Kind.STORAGE, "the index takes no writes for now: the heap is full");

        /** How often an index has stopped. */
        long stops;

        void update(OpenIndex index) {
            long active = index.table.activeBytes();
            long live = index.table.liveBytes();
            activeBytes += active - index.countedActiveBytes;
            liveBytes += live - index.countedLiveBytes;
            index.countedActiveBytes = active;
            index.countedLiveBytes = live;
            changed.add(index);
            if (active > 0) {
                unsealed.add(index);
            } else {
                unsealed.remove(index);
            }
        }
    }
}
