package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.index.rebuild.RebuildStep;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * What the writer knows of one index's rebuild beyond its commit. The rebuild goes in rounds: the first copies the
 * index, and each later one what was written during the one before. The writer thread owns it.
 */
final class RebuildRun {
    /** Completes when the index has its new settings. A change that joins or replaces the rebuild shares it. */
    CompletableFuture<@Nullable Void> done = new CompletableFuture<>();

    /** The step under way, if any. */
    @Nullable
    RebuildStep step;

    /** The bookmarks to end with, once a replica has been told to end its rebuild. */
    @Nullable
    Map<String, String> finishWith;

    /** Whether a replica that has been told to end has begun anew, so that its failure is every replica's. */
    boolean retried;

    /** Whether this round is the last, during which the index's writes wait. */
    boolean lastRound;

    /** The round ends when it reaches this serial, which is -1 between rounds. */
    long roundEnd = -1;

    /** What the round has copied, and what was written meanwhile. */
    long copiedBytes;

    long writtenBytes;

    /** Whether writes are slowed, because they would otherwise keep ahead of the rebuild for ever. */
    boolean paced;

    /** What may still be written before the next step has ended, while writes are slowed. */
    long creditBytes;

    /** Forgets the progress. A step that is running comes back cancelled. */
    void reset() {
        if (step != null) {
            step.cancel();
        }
        finishWith = null;
        retried = false;
        lastRound = false;
        roundEnd = -1;
        paced = false;
    }

    /** Tells those who wait that the rebuild has ended, with a failure unless that is null. */
    void end(@Nullable Throwable failure) {
        reset();
        CompletableFuture<@Nullable Void> ended = done;
        done = new CompletableFuture<>();
        if (failure == null) {
            ended.complete(null);
        } else {
            ended.completeExceptionally(failure);
        }
    }

    boolean holdsWritesBack() {
        return lastRound || (paced && step != null && creditBytes <= 0);
    }

    void noteWrite(long bytes) {
        writtenBytes += bytes;
        creditBytes -= bytes;
        // Only a bulk load comes in during the last round, and it may be too large to wait for.
        lastRound = false;
    }
}
