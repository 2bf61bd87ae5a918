package dev.dunlin.internal.writer;

import dev.dunlin.internal.agent.AgentThread;
import dev.dunlin.internal.index.Committer;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.Rewrite;
import dev.dunlin.internal.index.SegmentTable;
import dev.dunlin.internal.io.Failures;
import dev.dunlin.internal.log.WriteAheadLog;
import dev.dunlin.internal.recovery.RecoveredIndex;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An index as the writer thread holds it. The table runs ahead of the readers until {@link #publish()}. After a
 * failure it may hold writes that are not durable, so it is never published or committed again.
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
    private final Committer committer;

    /** The seal under way, if any. */
    @Nullable
    Rewrite seal;

    /** The merges under way. */
    final List<Rewrite> merges = new ArrayList<>();

    /** The callers that wait for a merge into one segment which has not begun. */
    final List<FullMerge> fullMergeRequests = new ArrayList<>();

    /** Whether segments or deletions have changed since the merge policy last looked. */
    boolean mergeable = true;

    /** The table's count of changes when the tier policy last looked, or -1 to have it look again. */
    long tieredAtChanges = -1;

    /** When, by the wall clock, the tier policy must look again even if nothing has changed. */
    long tierDueMs = TierPolicy.NEVER;

    /** Whether one of the merges is into one segment, at a caller's request. */
    boolean mergingFully;

    long mergeFailedNs;
    boolean mergeFailed;
    long lastWriteNs;

    /** When the oldest batch that is not synced was written. */
    long unsyncedSinceNs;

    OpenIndex(RecoveredIndex recovered, long nowNs) {
        handle = recovered.handle();
        table = recovered.table();
        log = recovered.log();
        committer = new Committer(handle, recovered.commit());
        lastWriteNs = nowNs;
        if (recovered.failure() != null) {
            stop("recovering", recovered.failure());
        }
    }

    boolean isWritable() {
        return handle.refusal() == null;
    }

    /** Runs a step unless writes have stopped, and stops them if it fails. Returns whether it succeeded. */
    boolean attempt(String action, Step step) {
        if (isWritable()) {
            try {
                step.run();
            } catch (IOException | RuntimeException | Error e) {
                stop(action, e);
            }
        }
        return isWritable();
    }

    private void stop(String action, Throwable cause) {
        DunlinException failure =
                Failures.of(action + " in " + handle.directory().describe(""), cause);
        handle.stopWrites(new DunlinException(
                DunlinException.Kind.STORAGE,
                "index \"" + handle.name() + "\" takes no more writes: " + failure.getMessage()
                        + ". Searches go on. Remove the cause, then restart",
                failure));
        abandon();
    }

    void publish() {
        mergeable = true;
        handle.publish(table, log.sequence(), log.bytes());
    }

    /** Has both policies look again, since a merge of any index has left its thread and its segments free. */
    void reconsiderMerges() {
        mergeable = true;
        tieredAtChanges = -1;
    }

    /** Commits the sealed segments, which hold every batch up to a sequence number. */
    void commit(long sequence) throws IOException {
        log.sync();
        committer.commit(table, sequence);
    }

    long committedSequence() {
        return committer.sequence();
    }

    /** Ends all use of the index. Readers keep the snapshots that they hold. */
    void close(DunlinException reason) {
        handle.close(reason);
        abandon();
    }

    /** Frees what only the writer needs. Seals and merges notice the refusal by themselves. */
    private void abandon() {
        fullMergeRequests.forEach(
                request -> request.done().completeExceptionally(Objects.requireNonNull(handle.refusal())));
        fullMergeRequests.clear();
        table.close();
        try {
            log.close();
        } catch (IOException e) {
            // Every batch that was promised to be durable has been synced, so nothing depends on the close.
            AgentThread.report(e);
        }
    }
}
