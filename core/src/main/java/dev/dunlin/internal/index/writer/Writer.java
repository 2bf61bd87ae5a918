package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.base.agent.Doorbell;
import dev.dunlin.internal.base.agent.SleepingAgent;
import dev.dunlin.internal.base.agent.Worker;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.index.Catalog;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.LiveMemory;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.alias.Aliases;
import dev.dunlin.internal.index.bulk.BulkBuilder;
import dev.dunlin.internal.index.commit.IndexDirectories;
import dev.dunlin.internal.index.rebuild.Rebuilding;
import dev.dunlin.internal.index.writer.OpenIndex.Agenda;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Tier;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/**
 * The agent that makes every change to a folder. Any thread may queue work, and none is blocked by doing so. Tasks run
 * in the order in which they were queued. When the first has to wait for a seal or a merge, the queue fills and turns
 * batches away, which is the back-pressure.
 */
public final class Writer implements SleepingAgent {
    /** Timers that are closer together than this share one look at all the indexes. */
    private static final long TIMER_SLACK_NS = 50_000_000;

    private final Doorbell doorbell = new Doorbell();
    private final Inbox inbox = new Inbox(doorbell);
    private final CompletableFuture<@Nullable Void> closed = new CompletableFuture<>();
    private final WriterActivity activity = new WriterActivity(inbox);
    private final Agenda agenda = new Agenda();
    /** Sealing has a thread of its own, so that no merge can hold it up. */
    private final Worker seals = new Worker("dunlin-sealer", new Doorbell());

    private final Worker smallMerges = new Worker("dunlin-small-merger", new Doorbell());
    private final Worker largeMerges = new Worker("dunlin-large-merger", new Doorbell());
    private final Worker rebuilds = new Worker("dunlin-rebuilder", new Doorbell());
    private final Worker syncer = new Worker("dunlin-syncer", new Doorbell());
    private final ChunkAnalysis analysis;
    private final NanoClock clock;
    private final IndexRoster roster;
    private final GroupCommit group;
    private final Background background;
    private final Sealer sealer;
    private final Merger merger;
    private final Rebuilder rebuilder;
    private long sleepNs = Doorbell.FOREVER;

    /** When all the indexes were last looked at, and how long after that the first of their timers is due. */
    private long scannedNs;

    private long nextScanNs = Doorbell.FOREVER;

    public Writer(
            IndexDirectories directories,
            Catalog catalog,
            LiveMemory memory,
            Tuning tuning,
            NanoClock clock,
            Executor helpers,
            BulkBuilder.Budget bulkBudget) {
        this.clock = clock;
        scannedNs = clock.nanoTime();
        roster = new IndexRoster(directories, catalog, memory, agenda, clock);
        analysis = new ChunkAnalysis(tuning);
        group = new GroupCommit(tuning, analysis, syncer, doorbell, clock, activity);
        background = new Background(doorbell, helpers, agenda, activity);
        sealer = new Sealer(agenda, tuning, background, seals, clock);
        merger = new Merger(tuning, background, smallMerges, largeMerges, clock);
        rebuilder = new Rebuilder(tuning, background, rebuilds, seals, helpers, bulkBudget);
    }

    /** Opens the folder's indexes. Call it once, before the first step. */
    public void recover() throws IOException {
        roster.recover();
        roster.all().forEach(merger::opened);
    }

    /** Returns the writer and the agents that work for it, in the order in which to stop them. */
    public List<SleepingAgent> agents() {
        return Stream.concat(
                        Stream.of(this, syncer, seals, smallMerges, largeMerges, rebuilds), analysis.agents().stream())
                .toList();
    }

    public WriterActivity activity() {
        return activity;
    }

    /** Queues a batch, or returns false if the queue is full. */
    public boolean submit(IndexHandle handle, WriteBatch batch, WriteBatch.Completion completion) {
        Queue<ChunkAnalysis.Chunk> chunks = analysis.split(handle, batch);
        List<ChunkAnalysis.Chunk> toStart = List.copyOf(chunks);
        boolean queued = inbox.offer(1 + batch.bytes(), () -> {
            OpenIndex index = roster.find(handle);
            if (index != null && handle.refusal() == null && holdsBack(index)) {
                group.finish();
                return false;
            }
            if (index != null) {
                index.rebuild.noteWrite(batch.bytes());
            }
            group.add(handle, index, batch, chunks, completion);
            return true;
        });
        if (queued) {
            analysis.start(toStart);
        }
        return queued;
    }

    private boolean holdsBack(OpenIndex index) {
        return sealer.holdsBack(index) || merger.holdsBack(index) || index.rebuild.holdsWritesBack();
    }

    public CompletableFuture<IndexHandle> create(String name, IndexOptions options) {
        return command(null, result -> result.complete(roster.create(name, options)));
    }

    public CompletableFuture<IndexHandle> install(String prepared, String name, boolean replacing) {
        return command(null, result -> result.complete(roster.install(prepared, name, replacing)));
    }

    public CompletableFuture<@Nullable Void> drop(String name) {
        return this.<@Nullable Void>command(null, result -> {
            roster.drop(name);
            result.complete(null);
        });
    }

    public CompletableFuture<@Nullable Void> changeAliases(UnaryOperator<Aliases> change) {
        return this.<@Nullable Void>command(null, result -> {
            roster.changeAliases(change);
            result.complete(null);
        });
    }

    /** Rewrites all that has been queued for the index so far as one segment. */
    public CompletableFuture<@Nullable Void> merge(IndexHandle handle, Tier tier) {
        return this.<@Nullable Void>command(handle, result -> {
            OpenIndex index = writable(handle);
            merger.requestFull(index, new Merger.FullMerge(tier, result));
            agenda.update(index);
        });
    }

    /** Adds fields to the schema, after all that has been queued so far. */
    public CompletableFuture<@Nullable Void> declare(IndexHandle handle, Schema added, boolean isFed) {
        return this.<@Nullable Void>command(handle, result -> {
            UnloggedChanges.declare(handle, roster.find(handle), added, isFed);
            result.complete(null);
        });
    }

    /** See {@link Rebuilder#begin}. */
    public CompletableFuture<Rebuilding> rebuild(
            IndexHandle handle, UnaryOperator<IndexOptions> change, Map<String, String> bookmarks) {
        return command(
                toFlush(handle, bookmarks),
                result -> result.complete(rebuilder.begin(writable(handle), change, bookmarks)));
    }

    /** See {@link Rebuilder#cancel}. */
    public CompletableFuture<@Nullable Void> cancelRebuild(
            IndexHandle handle, String reason, Map<String, String> bookmarks) {
        return this.<@Nullable Void>command(toFlush(handle, bookmarks), result -> {
            rebuilder.cancel(writable(handle), reason, bookmarks);
            result.complete(null);
        });
    }

    /** See {@link Rebuilder#finish}. */
    public CompletableFuture<Rebuilding> finishRebuild(IndexHandle handle, Map<String, String> bookmarks) {
        return command(null, result -> {
            OpenIndex index = writable(handle);
            result.complete(rebuilder.finish(index, bookmarks));
            agenda.update(index);
        });
    }

    /** A commit that moves bookmarks needs an empty log, whose replay would otherwise move them back. */
    private static @Nullable IndexHandle toFlush(IndexHandle handle, Map<String, String> bookmarks) {
        return bookmarks.isEmpty() ? null : handle;
    }

    private OpenIndex writable(IndexHandle handle) {
        handle.checkWritable();
        return Objects.requireNonNull(roster.find(handle));
    }

    /** Commits a bulk load's segment after all that has been queued so far. See {@link UnloggedChanges#attach}. */
    public CompletableFuture<OptionalLong> attach(IndexHandle handle, Slot.Sealed segment, Fields loadedWith) {
        try {
            return command(
                    handle,
                    result ->
                            result.complete(UnloggedChanges.attach(handle, roster.find(handle), segment, loadedWith)));
        } catch (DunlinException e) {
            segment.release();
            throw e;
        }
    }

    /** Queues an action, which runs after the batches before it and, if an index is given, once that is all sealed. */
    private <T extends @Nullable Object> CompletableFuture<T> command(
            @Nullable IndexHandle toFlush, Consumer<CompletableFuture<T>> action) {
        CompletableFuture<T> result = new CompletableFuture<>();
        boolean queued = inbox.offer(0, () -> {
            group.finish();
            OpenIndex index = toFlush == null ? null : roster.find(toFlush);
            if (index != null && !sealer.flush(index)) {
                return false;
            }
            try {
                action.accept(result);
            } catch (RuntimeException | Error e) {
                result.completeExceptionally(Failures.of("a change to an index", e));
            }
            return true;
        });
        if (!queued) {
            throw new DunlinException(
                    DunlinException.Kind.OVERLOADED, "thousands of requests are waiting for the writer");
        }
        return result;
    }

    /** Refuses further work. The result completes when all that was queued is done and the indexes are closed. */
    public CompletableFuture<@Nullable Void> close() {
        inbox.close();
        return closed;
    }

    @Override
    public int doWork() {
        if (closed.isDone()) {
            return 0;
        }
        long events = events();
        boolean wasIdle = group.isIdle();
        int work = (wasIdle ? background.doWork() : group.answerIfSynced() ? 1 : 0) + runTasks();
        if (!group.isIdle()) {
            return work;
        }
        boolean closing = inbox.isExhausted();
        maintain(closing);
        if (closing && background.isIdle()) {
            DunlinException failure = roster.close();
            if (failure == null) {
                closed.complete(null);
            } else {
                closed.completeExceptionally(failure);
            }
        }
        return wasIdle && events() == events ? work : work + 1;
    }

    /** Counts the rewrites begun and the indexes stopped. Either can release a task that was held back. */
    private long events() {
        return background.started() + agenda.stops;
    }

    private int runTasks() {
        int count = 0;
        while (!group.isFull() && inbox.runFirst()) {
            count++;
        }
        group.advance(inbox.bytes() > 0);
        return count;
    }

    /** Starts the recoveries, syncs, seals and merges that are due. */
    private void maintain(boolean closing) {
        long retryNs = closing ? Doorbell.FOREVER : roster.retryIfDue();
        if (closing || clock.nanoTime() - scannedNs >= nextScanNs) {
            scannedNs = clock.nanoTime();
            nextScanNs = Doorbell.FOREVER;
            agenda.changed.addAll(roster.all());
        }
        sealer.relieveMemory();
        for (OpenIndex index = merger.nextInLine(); index != null; index = merger.nextInLine()) {
            maintain(index, closing);
        }
        while (!agenda.changed.isEmpty()) {
            maintain(agenda.changed.getFirst(), closing);
        }
        sleepNs = Math.min(retryNs, nextScanNs - Math.max(0, clock.nanoTime() - scannedNs));
    }

    private void maintain(OpenIndex index, boolean closing) {
        index.attempt("starting a seal or a merge", () -> {
            rebuilder.advance(index, closing);
            long nowNs = clock.nanoTime();
            index.purges.note(index.table, index.log, nowNs);
            long leftNs = group.syncIfDue(index);
            // The end of a rebuild empties the log, and a seal would only delay it.
            leftNs = index.rebuild.lastRound ? leftNs : Math.min(leftNs, sealer.sealIfDue(index, closing));
            leftNs = Math.min(leftNs, merger.mergeIfDue(index, closing));
            if (leftNs != Doorbell.FOREVER) {
                nextScanNs = Math.min(nextScanNs, Math.max(TIMER_SLACK_NS, nowNs - scannedNs + leftNs));
            }
        });
        agenda.changed.remove(index);
    }

    @Override
    public long sleepNs() {
        return sleepNs;
    }

    @Override
    public Doorbell doorbell() {
        return doorbell;
    }

    @Override
    public String roleName() {
        return "dunlin-writer";
    }
}
