package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.util.Units;
import dev.dunlin.internal.index.Rewrite;
import dev.dunlin.internal.index.SchemaConflicts;
import dev.dunlin.internal.index.SegmentTable;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.index.bulk.BulkBuilder;
import dev.dunlin.internal.index.commit.Bookmarks;
import dev.dunlin.internal.index.commit.Commit;
import dev.dunlin.internal.index.commit.RebuildState;
import dev.dunlin.internal.index.rebuild.RebuildStep;
import dev.dunlin.internal.index.rebuild.Rebuilding;
import dev.dunlin.internal.index.rebuild.RebuiltSegments;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.IndexOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Changes an index's settings by having its stored documents indexed again, a {@link RebuildStep} at a time. The old
 * segments take every write and answer every search, until one commit swaps segments and settings together. Writes
 * wait only for the last round, which is short. The writer thread owns this.
 *
 * <p>What a write does depends on the settings, so a replica may not swap when it happens to be ready. It keeps up with
 * the writes until its feed calls {@link #finish} or {@link #cancel}. A feed's calls come with bookmarks, which the same
 * commit moves.
 *
 * @param thread runs the steps, of all indexes in turn
 * @param quickThread runs the short steps that writes wait for
 */
record Rebuilder(
        Tuning tuning,
        Background background,
        Executor thread,
        Executor quickThread,
        Executor helpers,
        BulkBuilder.Budget budget) {

    /**
     * Begins a rebuild, durably. The change is given the target of a rebuild that
     * is under way, which goes on if it stays the same, and otherwise starts again.
     */
    Rebuilding begin(OpenIndex index, UnaryOperator<IndexOptions> change, Map<String, String> bookmarks) {
        RebuildState state = index.table.rebuild();
        IndexOptions target = change.apply(Objects.requireNonNullElse(state.target(), index.table.options()));
        check(index, target);
        CompletableFuture<@Nullable Void> done = index.rebuild.done.copy();
        aimAt(index, target);
        commit(index, bookmarks);
        return new Rebuilding(done);
    }

    private static void check(OpenIndex index, IndexOptions target) {
        String name = "the index \"" + index.handle.name() + "\"";
        if (!index.table.options().store()) {
            throw new DunlinException(
                    Kind.BAD_REQUEST,
                    name + " stores no documents, so it cannot be rebuilt. Load them into a new index");
        }
        if (!target.store()) {
            throw new DunlinException(
                    Kind.BAD_REQUEST, name + " stores its documents, and a rebuild does not throw them away");
        }
        var _ = new Fields(target);
    }

    /** Sets the target, and keeps what has been copied if that still fits. The caller commits. */
    static void aimAt(OpenIndex index, IndexOptions target) {
        RebuildState state = index.table.rebuild();
        if (state.target() != null && state.failure().isEmpty() && SchemaConflicts.indexAlike(state.target(), target)) {
            index.table.setRebuild(state.withTarget(target));
        } else {
            restart(index, RebuildState.begun(target));
        }
    }

    /** Gives up what has been copied. The caller commits. */
    private static void restart(OpenIndex index, RebuildState state) {
        index.rebuild.reset();
        index.handle.setRebuiltSerial(0);
        index.table.setRebuild(state);
    }

    /** Stops the rebuild for a reason. If there is none, it forgets why the last one was stopped. */
    void cancel(OpenIndex index, String reason, Map<String, String> bookmarks) {
        if (bookmarks.isEmpty() && index.table.rebuild().equals(RebuildState.NONE)) {
            return;
        }
        restart(index, RebuildState.stopped(index.table.rebuild().target() == null ? "" : reason));
        commit(index, bookmarks);
        index.rebuild.end(new DunlinException(Kind.CONFLICT, stopped(index, reason)));
    }

    /** Has a replica end its rebuild now. The feed waits until it has, or has failed as every replica would. */
    Rebuilding finish(OpenIndex index, Map<String, String> bookmarks) {
        RebuildState state = index.table.rebuild();
        if (state.target() == null) {
            throw new DunlinException(Kind.BAD_REQUEST, "the index is not being rebuilt");
        }
        // The document that stopped it may have been deleted since.
        index.table.setRebuild(state.failure().isEmpty() ? state : state.restarted(""));
        index.rebuild.finishWith = bookmarks;
        return new Rebuilding(index.rebuild.done.copy());
    }

    private static void commit(OpenIndex index, Map<String, String> bookmarks) {
        index.attempt("committing a rebuild", () -> {
            Bookmarks before = index.table.bookmarks();
            index.table.setBookmarks(
                    bookmarks.isEmpty() ? before.detached("it was rebuilt directly") : before.with(bookmarks));
            save(index);
        });
        index.handle.checkWritable();
    }

    private static void save(OpenIndex index) throws IOException {
        index.commit(index.committer.sequence());
        index.publish();
    }

    /** Starts the next step, or swaps the segments if none is left. */
    void advance(OpenIndex index, boolean closing) throws IOException {
        RebuildRun run = index.rebuild;
        if (closing && run.step != null && !run.lastRound) {
            run.step.cancel();
        }
        while (run.step == null && (!closing || run.lastRound) && index.handle.refusal() == null) {
            RebuildState state = index.table.rebuild();
            if (state.target() == null || !state.failure().isEmpty() || (run.roundEnd < 0 && !startRound(index))) {
                return;
            }
            List<Slot> sources = nextSources(index.table, state.nextSerial());
            if (!sources.isEmpty() && state.nextSerial() < run.roundEnd) {
                start(index, state.target(), sources);
            } else if (!run.lastRound || !sources.isEmpty()) {
                endRound(index);
            } else if (index.seal == null) {
                swap(index);
            } else {
                return;
            }
        }
    }

    /** A replica that waits for its cluster lets writes gather first, so that it does not pile up small segments. */
    private boolean startRound(OpenIndex index) {
        RebuildRun run = index.rebuild;
        if (waitsForFeed(index) && index.table.rebuild().caughtUp() && run.writtenBytes < tuning.logCost()) {
            return false;
        }
        run.roundEnd = index.table.nextSerial();
        run.copiedBytes = 0;
        run.writtenBytes = 0;
        return true;
    }

    private static boolean waitsForFeed(OpenIndex index) {
        return index.table.bookmarks().isAttached() && index.rebuild.finishWith == null;
    }

    private void endRound(OpenIndex index) {
        RebuildRun run = index.rebuild;
        run.roundEnd = -1;
        if (!run.paced && run.writtenBytes > Math.max(tuning.floorBytes(), run.copiedBytes / 2)) {
            run.paced = true;
            run.creditBytes = 0;
        }
        if (run.writtenBytes > (run.paced ? tuning.logCost() : tuning.floorBytes())) {
            return;
        }
        if (waitsForFeed(index)) {
            index.table.setRebuild(index.table.rebuild().asCaughtUp());
            index.publish();
        } else {
            run.lastRound = true;
        }
    }

    /** Returns the first segment that has documents left, and with a small one its neighbours of the same tier. */
    private List<Slot> nextSources(SegmentTable table, long serial) {
        List<Slot> sources = new ArrayList<>();
        long bytes = 0;
        for (Slot slot : table.slots()) {
            if (!sources.isEmpty()
                    && (slot.tier() != sources.getFirst().tier() || bytes + slot.bytes() > tuning.smallMergeBytes())) {
                break;
            }
            if (slot.view().firstFrom(serial) < slot.documentCount()) {
                sources.add(slot);
                bytes += slot.bytes();
            }
        }
        return sources;
    }

    private void start(OpenIndex index, IndexOptions target, List<Slot> sources) throws IOException {
        RebuildRun run = index.rebuild;
        // A step's temporary files take about as much as its segment. To fill the disk would stop the writes.
        long neededBytes = 2 * sources.stream().mapToLong(Slot::bytes).sum();
        if (run.finishWith == null && index.handle.directory().freeBytes() < neededBytes) {
            fail(
                    index,
                    new DunlinException(Kind.STORAGE, "the disk lacks room for " + Units.bytes(neededBytes) + " more"));
            return;
        }
        boolean quick = run.lastRound || run.paced || index.table.rebuild().caughtUp();
        long from = index.table.rebuild().nextSerial();
        RebuildStep step =
                new RebuildStep(index.handle, target, sources, from, quick ? tuning.logCost() : Long.MAX_VALUE);
        run.step = step;
        run.creditBytes = Math.min(0, run.creditBytes) + tuning.logCost() / 2;
        background.run(
                quick ? quickThread : thread,
                index,
                () -> step.run(budget, helpers, index.handle::setRebuiltSerial),
                () -> {
                    run.step = null;
                    index.attempt("committing a part of a rebuild", () -> install(index, step));
                });
    }

    private static void install(OpenIndex index, RebuildStep step) throws IOException {
        if (step.isCancelled()) {
            index.handle.setRebuiltSerial(0);
            step.discard();
            return;
        }
        Commit.Entry part;
        try {
            part = step.result();
        } catch (DunlinException e) {
            fail(index, e);
            return;
        }
        index.rebuild.copiedBytes += step.copiedBytes();
        index.table.setRebuild(index.table.rebuild().advanced(part, step.nextSerial()));
        save(index);
    }

    /** The commit covers the whole log, so every logged document is replayed under the settings that accepted it. */
    private static void swap(OpenIndex index) throws IOException {
        SegmentTable table = index.table;
        List<Slot.Sealed> rebuilt;
        try {
            rebuilt = RebuiltSegments.open(
                    index.handle, table.rebuild().parts(), table.snapshot().segments());
        } catch (DunlinException e) {
            fail(index, e);
            return;
        }
        table.replaceAll(rebuilt);
        index.merges.forEach(Rewrite::cancel);
        Map<String, String> bookmarks = Objects.requireNonNullElse(index.rebuild.finishWith, Map.of());
        table.setBookmarks(table.bookmarks().with(bookmarks).with(Bookmarks.FIELDS, ""));
        index.log.rotate();
        index.purges.logRotated();
        index.commit(index.log.skipSequence());
        index.log.deleteRotated();
        index.publish();
        index.rebuild.end(null);
    }

    private static void fail(OpenIndex index, DunlinException failure) throws IOException {
        RebuildRun run = index.rebuild;
        RebuildState state = index.table.rebuild();
        Map<String, String> finishWith = run.finishWith;
        boolean triesAgain = finishWith != null && !run.retried;
        String reason = Failures.message(failure);
        boolean isReplica = index.table.bookmarks().isAttached();
        restart(index, isReplica ? state.restarted(triesAgain ? "" : reason) : RebuildState.stopped(reason));
        save(index);
        if (triesAgain) {
            run.finishWith = finishWith;
            run.retried = true;
        } else {
            run.end(new DunlinException(failure.kind(), stopped(index, reason), failure));
        }
    }

    private static String stopped(OpenIndex index, String reason) {
        return "the rebuild of \"" + index.handle.name() + "\" was stopped, and the index is as it was: " + reason;
    }
}
