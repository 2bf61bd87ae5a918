package dev.dunlin.internal.index.engine;

import dev.dunlin.internal.base.agent.Reaper;
import dev.dunlin.internal.base.io.DataFolder;
import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.io.FileDataFolder;
import dev.dunlin.internal.format.compact.cache.PostingsCache;
import dev.dunlin.internal.index.Catalog;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.LiveMemory;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.alias.Aliases;
import dev.dunlin.internal.index.bulk.BulkBuilder;
import dev.dunlin.internal.index.commit.IndexDirectories;
import dev.dunlin.internal.index.commit.RebuildState;
import dev.dunlin.internal.index.log.WriteAheadLog;
import dev.dunlin.internal.index.rebuild.RebuildStep;
import dev.dunlin.internal.index.rebuild.Rebuilding;
import dev.dunlin.internal.index.recovery.Backup;
import dev.dunlin.internal.index.recovery.Checker;
import dev.dunlin.internal.index.recovery.Recovery;
import dev.dunlin.internal.index.writer.Tuning;
import dev.dunlin.internal.index.writer.Writer;
import dev.dunlin.internal.index.writer.WriterActivity;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.CheckReport;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Tier;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.agrona.concurrent.NanoClock;
import org.agrona.concurrent.SystemNanoClock;
import org.jspecify.annotations.Nullable;

/** An open data folder, as the embedded API and the server use it. Any thread may call it. */
public final class Engine implements AutoCloseable {
    private final DataFolder folder;
    private final IndexDirectories directories;
    private final Catalog catalog;
    private final LiveMemory memory;

    /** Null if the folder is open for reading only. */
    private final @Nullable WriteSide writeSide;

    private volatile @Nullable Thread feeder;
    private volatile boolean closed;

    /** What a folder has only when it is open for writing. */
    private record WriteSide(Closeable lock, Writer writer, Scheduler scheduler, BulkBuilder.Budget bulkBudget) {}

    private Engine(DataFolder folder, Catalog catalog, LiveMemory memory, @Nullable WriteSide writeSide) {
        this.folder = folder;
        this.directories = new IndexDirectories(folder);
        this.catalog = catalog;
        this.memory = memory;
        this.writeSide = writeSide;
    }

    /** Creates the folder if need be, locks it, recovers its indexes and starts the threads. */
    public static Engine open(Path path, FolderOptions options) {
        return open(
                FileDataFolder.creating(path), Tuning.of(options), SystemNanoClock.INSTANCE, new Scheduler.Threads());
    }

    /** Opens a folder on any disk and clock, and leaves running the agents to the scheduler. */
    static Engine open(DataFolder folder, Tuning tuning, NanoClock clock, Scheduler scheduler) {
        try {
            Closeable lock = folder.lock();
            try {
                // Chronicle Bytes is slow to load. That can overlap with recovery, and not delay the first write.
                scheduler.execute(WriteAheadLog::preload);
                Catalog catalog = new Catalog(folder);
                LiveMemory memory = new LiveMemory(tuning.memoryBytes() / 2, tuning.cacheBytes(), new Reaper());
                BulkBuilder.Budget budget = new BulkBuilder.Budget(tuning.memoryBytes());
                Writer writer =
                        new Writer(new IndexDirectories(folder), catalog, memory, tuning, clock, scheduler, budget);
                writer.recover();
                scheduler.start(Stream.concat(writer.agents().stream(), Stream.of(memory.reaper()))
                        .toList());
                return new Engine(folder, catalog, memory, new WriteSide(lock, writer, scheduler, budget));
            } catch (IOException | RuntimeException | Error e) {
                lock.close();
                throw e;
            }
        } catch (IOException e) {
            throw Failures.of("opening " + folder.describe(), e);
        }
    }

    /** Opens a folder without a lock, a thread or a change. Each index is read when it is first asked for. */
    public static Engine openReadOnly(Path path) {
        return openReadOnly(path, FolderOptions.defaults().cacheBytes());
    }

    public static Engine openReadOnly(Path path, long cacheBytes) {
        return openReadOnly(FileDataFolder.existing(path), cacheBytes);
    }

    static Engine openReadOnly(DataFolder folder, long cacheBytes) {
        return new Engine(folder, new Catalog(folder), new LiveMemory(0, cacheBytes, Reaper.threadless()), null);
    }

    /** Looks up an open index with no lock and no allocation. If there is none, {@link #index} says why. */
    public @Nullable IndexHandle find(byte[] name, int offset, int length) {
        return catalog.find(name, offset, length);
    }

    public IndexHandle index(String name) {
        checkOpen();
        IndexHandle handle = catalog.find(name);
        if (handle != null) {
            return handle;
        }
        if (writeSide == null) {
            return read(name);
        }
        IndexDirectories.checkName(name);
        DunlinException failure = catalog.failures().get(name);
        throw failure == null ? IndexDirectories.noSuchIndex(name) : Failures.again(failure);
    }

    private synchronized IndexHandle read(String name) {
        checkOpen();
        IndexHandle handle = catalog.find(name);
        if (handle == null) {
            handle = Recovery.forReading(name, directories.directory(name), memory);
            catalog.add(handle);
        }
        return handle;
    }

    /** Returns the names of all indexes, sorted, those that did not open included. */
    public List<String> indexNames() {
        checkOpen();
        if (writeSide == null) {
            return List.copyOf(directories.all().keySet());
        }
        return Stream.concat(catalog.handles().stream().map(IndexHandle::name), failures().keySet().stream())
                .distinct()
                .sorted()
                .toList();
    }

    /** Returns the aliases of this moment. No other method of the engine takes an alias for an index. */
    public Aliases aliases() {
        return catalog.aliases().get();
    }

    /** Applies all the changes, durably and at one moment, or none. */
    public CompletableFuture<@Nullable Void> changeAliases(List<AliasChange> changes) {
        return this.<@Nullable Void>change(writer -> writer.changeAliases(known -> known.with(changes, catalog::has)));
    }

    /** Makes these the aliases unchecked, for a replica whose cluster has checked them. */
    public CompletableFuture<@Nullable Void> replaceAliases(Aliases aliases) {
        return this.<@Nullable Void>change(writer -> writer.changeAliases(_ -> aliases));
    }

    /** Returns the indexes that did not open, each with the reason. */
    public Map<String, DunlinException> failures() {
        return catalog.failures();
    }

    /** Returns the open indexes that take no writes now, each with the reason. They can still be searched. */
    public Map<String, DunlinException> writeFailures() {
        Map<String, DunlinException> stopped = new TreeMap<>();
        for (IndexHandle handle : catalog.handles()) {
            DunlinException refusal = handle.refusal();
            if (refusal != null && refusal.kind() == DunlinException.Kind.STORAGE) {
                stopped.put(handle.name(), refusal);
            }
        }
        return stopped;
    }

    /** Queues a batch without blocking. Returns false, having done nothing, if the queue is full. */
    public boolean submit(IndexHandle index, WriteBatch batch, WriteBatch.Completion completion) {
        return writeSide().writer.submit(index, batch, completion);
    }

    /** Creates an index. Like the other changes, it does not block, and completes on the writer thread. */
    public CompletableFuture<IndexHandle> create(String name, IndexOptions options) {
        return change(writer -> writer.create(name, options));
    }

    public CompletableFuture<@Nullable Void> drop(String name) {
        return this.<@Nullable Void>change(writer -> {
            IndexDirectories.checkName(name);
            return writer.drop(name);
        });
    }

    /** Adds fields to an index's schema: all of them, durably, or none. */
    public CompletableFuture<@Nullable Void> declare(IndexHandle index, Schema added) {
        return this.<@Nullable Void>change(writer -> {
            index.checkWritable();
            Schema known = index.options().schema();
            // Declaring seals the live segment, which a client that repeats its schema should not pay for.
            return known.with(added).equals(known)
                    ? CompletableFuture.<@Nullable Void>completedFuture(null)
                    : writer.declare(index, added, feeder != null);
        });
    }

    /**
     * Begins to index the stored documents again, with the options that the change makes of the present ones. The result
     * completes once that is durable.
     *
     * @param bookmarks from a replica's feed, and otherwise none
     */
    public CompletableFuture<Rebuilding> rebuild(
            IndexHandle index, UnaryOperator<IndexOptions> change, Map<String, String> bookmarks) {
        return change(writer -> writer.rebuild(index, change, bookmarks));
    }

    /** Stops a rebuild, if there is one. The index keeps its options, and its statistics give the reason. */
    public CompletableFuture<@Nullable Void> cancelRebuild(
            IndexHandle index, String reason, Map<String, String> bookmarks) {
        return this.<@Nullable Void>change(writer -> writer.cancelRebuild(index, reason, bookmarks));
    }

    public CompletableFuture<@Nullable Void> cancelRebuild(IndexHandle index) {
        return cancelRebuild(index, RebuildState.CANCELLED, Map.of());
    }

    /** Has a replica put the options of its rebuild into effect, which it never does unasked. */
    public CompletableFuture<@Nullable Void> finishRebuild(IndexHandle index, Map<String, String> bookmarks) {
        return change(writer -> writer.finishRebuild(index, bookmarks)).<@Nullable Void>thenCompose(Rebuilding::ended);
    }

    /** Rewrites all that has been submitted to an index so far as one segment. */
    public CompletableFuture<@Nullable Void> merge(IndexHandle index, Tier tier) {
        return this.<@Nullable Void>change(writer -> writer.merge(index, tier));
    }

    private <T extends @Nullable Object> CompletableFuture<T> change(Function<Writer, CompletableFuture<T>> change) {
        try {
            return change.apply(writeSide().writer);
        } catch (DunlinException e) {
            CompletableFuture<T> failed = new CompletableFuture<>();
            failed.completeExceptionally(e);
            return failed;
        }
    }

    public BulkBuilder startLoad(IndexHandle index) {
        WriteSide side = writeSide();
        return new BulkBuilder(index, Analyzers::create, side.bulkBudget, side.scheduler);
    }

    /** Finishes a load on the caller's thread and commits it. Returns its sequence number. */
    public long commitLoad(IndexHandle index, BulkBuilder load) {
        WriteSide side = writeSide();
        Slot.Sealed segment = load.finish();
        if (segment == null) {
            return index.stats().sequence();
        }
        for (Fields loadedWith = load.fields(); ; ) {
            OptionalLong sequence = side.scheduler.await(side.writer.attach(index, segment, loadedWith));
            if (sequence.isPresent()) {
                return sequence.getAsLong();
            }
            // A rebuild or a declaration has changed the settings during the load.
            loadedWith = new Fields(index.options());
            segment = RebuildStep.convert(index, segment, loadedWith.options(), side.bulkBudget, side.scheduler);
        }
    }

    /** Copies an index into another data folder, on the caller's thread. */
    public void backup(IndexHandle index, Path dataFolder) {
        index.acquire().release();
        try {
            Backup.copy(index.name(), index.directory(), FileDataFolder.creating(dataFolder));
        } catch (IOException e) {
            throw Failures.of("backing up index \"" + index.name() + "\" to " + dataFolder, e);
        }
    }

    /** Verifies an index of another data folder, copies it on the caller's thread, and opens the copy in one step. */
    public IndexHandle restore(DataFolder backup, String source, String name, boolean replacing) {
        WriteSide side = writeSide();
        IndexDirectories.checkName(name);
        if (!replacing && indexNames().contains(name)) {
            throw IndexDirectories.exists(name);
        }
        Directory original = new IndexDirectories(backup).directory(source);
        List<CheckReport.Problem> problems = Checker.check(source, original).problems();
        if (!problems.isEmpty()) {
            throw new DunlinException(
                    DunlinException.Kind.CORRUPT,
                    "the backup is damaged, so nothing was restored: "
                            + problems.getFirst().description());
        }
        checkOpen();
        try {
            String prepared = directories.prepare(Backup.copyOf(source, original, true, this::checkOpen));
            try {
                return side.scheduler.await(side.writer.install(prepared, name, replacing));
            } finally {
                folder.delete(prepared);
            }
        } catch (IOException e) {
            throw Failures.of("restoring index \"" + name + "\"", e);
        }
    }

    /** Returns the memory of all live segments, those that only a reader still holds included. */
    public long liveBytes() {
        return memory.bytesInUse();
    }

    /** Returns the memory that is kept for later live segments. */
    public long idleLiveBytes() {
        return memory.idleBytes();
    }

    public WriterActivity activity() {
        return anyThreadsWriteSide().writer.activity();
    }

    /** Makes the folder a replica: from now on, it takes changes from one thread alone. */
    public void reserveFor(Thread feeder) {
        this.feeder = feeder;
    }

    /** Returns the cache of compact lists, which all indexes share. */
    public PostingsCache cache() {
        return memory.cache();
    }

    private WriteSide writeSide() {
        WriteSide side = anyThreadsWriteSide();
        if (feeder != null && !Thread.currentThread().equals(feeder)) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST,
                    "this server is a replica in a cluster: send changes to the cluster's root");
        }
        return side;
    }

    private WriteSide anyThreadsWriteSide() {
        checkOpen();
        if (writeSide == null) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST, folder.describe() + " is open for reading only");
        }
        return writeSide;
    }

    private void checkOpen() {
        if (closed) {
            throw LiveMemory.closedError();
        }
    }

    /** Completes every queued batch, syncs, and gives up the lock. Snapshots that are held stay valid. */
    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        if (writeSide == null) {
            catalog.handles().forEach(handle -> handle.close(LiveMemory.closedError()));
            memory.close();
            return;
        }
        try (var _ = writeSide.lock) {
            try {
                writeSide.scheduler.<@Nullable Void>await(writeSide.writer.close());
            } finally {
                writeSide.scheduler.stop();
                memory.close();
                memory.reaper().retire();
            }
        } catch (IOException e) {
            throw Failures.of("unlocking " + folder.describe(), e);
        }
    }
}
