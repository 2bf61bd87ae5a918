package dev.dunlin.internal.index;

import dev.dunlin.internal.base.agent.Shared;
import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.io.FencedDirectory;
import dev.dunlin.internal.index.commit.Bookmarks;
import dev.dunlin.internal.index.commit.Commit;
import dev.dunlin.internal.index.commit.FileNames;
import dev.dunlin.internal.index.commit.RebuildState;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.IndexStats;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** An index as every thread sees it, and the single point at which the writer publishes to the readers. */
public final class IndexHandle {
    private final String name;
    private final long identity;
    private final FencedDirectory directory;
    private final AtomicLong nextFile;
    private final LiveMemory memory;

    /**
     * The write in {@link #publish} pairs with the read in {@link #acquire}, and makes visible all that the writer
     * did to the segments before it. The handle holds a reference to this snapshot's lease.
     */
    private volatile @Nullable IndexSnapshot current;

    /** Written before {@link #current} is cleared, and read after. */
    private volatile @Nullable DunlinException closure;

    /** They change just before the snapshot that has them is published. */
    private volatile IndexOptions options;

    /** It changes only when a cluster adopts the index. */
    private volatile long versionOffset;

    private volatile @Nullable DunlinException writeFailure;
    private volatile @Nullable DunlinException mergeFailure;
    private volatile @Nullable DunlinException feedFailure;

    /** The serial that a rebuild's running step has reached. It is only for show. */
    private volatile long rebuiltSerial;

    /** A recovery may have deleted the files with lower numbers that no commit names. */
    private volatile long firstKeptFile;

    /** Makes a handle, which the caller publishes to before sharing it. */
    public IndexHandle(String name, Commit commit, Directory directory, LiveMemory memory) {
        this.name = name;
        this.identity = commit.identity();
        this.options = commit.options();
        this.directory = new FencedDirectory(directory);
        this.nextFile = new AtomicLong(commit.nextFile());
        this.memory = memory;
    }

    public String name() {
        return name;
    }

    public IndexOptions options() {
        return options;
    }

    /** Returns the index's directory, which is out of reach once the handle is closed. */
    public Directory directory() {
        return directory;
    }

    /** Maps a segment's file that has just been written, or else deletes it. The caller holds the one reference. */
    public Slot.Sealed openSegment(long file) throws IOException {
        try {
            return Slot.Sealed.open(directory, file, memory);
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            directory.delete(FileNames.segment(file));
            throw e;
        }
    }

    public Bm25 bm25() {
        return new Bm25(options.k1(), options.b());
    }

    /** Returns a number that no file of the index has. */
    public long newFileNumber() {
        return nextFile.getAndIncrement();
    }

    /** Returns the latest snapshot, which the caller must release. It takes no lock and allocates nothing. */
    public IndexSnapshot acquire() {
        while (true) {
            IndexSnapshot snapshot = current;
            if (snapshot == null) {
                throw Failures.again(Objects.requireNonNull(closure));
            }
            // This fails only if a newer snapshot has been published since the read.
            if (snapshot.tryRetain()) {
                return snapshot;
            }
        }
    }

    /** Returns the {@linkplain Versions version} of a document of one of this index's snapshots. */
    public long version(Snapshot snapshot, int document) {
        return versionOffset + snapshot.serial(document);
    }

    /** Returns what turns the table's serials into versions. */
    public long versionOffset(SegmentTable table) {
        return Versions.offset(identity, table.bookmarks());
    }

    /** Shows the table to the readers. Only the table's owner calls it. */
    public void publish(SegmentTable table, long sequence, long logBytes) {
        publication(table, sequence, logBytes).run();
    }

    /** Returns what shows the table as it is now. It may be run after later writes, but not after a segment has left. */
    public Runnable publication(SegmentTable table, long sequence, long logBytes) {
        Snapshot snapshot = table.snapshot();
        Bookmarks bookmarks = table.bookmarks();
        List<Slot> slots = table.slots();
        RebuildState rebuild = table.rebuild();
        return () -> publish(snapshot, sequence, bookmarks, rebuild, logBytes, slots);
    }

    @SuppressWarnings("ReferenceEquality") // The table makes a new list exactly when its slots change.
    private void publish(
            Snapshot snapshot,
            long sequence,
            Bookmarks bookmarks,
            RebuildState rebuild,
            long logBytes,
            List<Slot> slots) {
        options = snapshot.schema().options();
        versionOffset = Versions.offset(identity, bookmarks);
        IndexSnapshot previous = current;
        if (previous != null && previous.slots() == slots) {
            current = new IndexSnapshot(snapshot, sequence, bookmarks, rebuild, logBytes, slots, previous.lease());
            return;
        }
        Shared lease = new Shared(memory.reaper(), () -> slots.forEach(Slot::release));
        IndexSnapshot next = new IndexSnapshot(snapshot, sequence, bookmarks, rebuild, logBytes, slots, lease);
        slots.forEach(Slot::retain);
        current = next;
        if (previous != null) {
            previous.release();
        }
    }

    /** Refuses writes and all access to the files, while readers still get the last snapshot. The owner calls it. */
    public void freeze(DunlinException reason) {
        closure = reason;
        directory.fence(reason);
    }

    /** Refuses new readers and all access to the files. Snapshots that are held stay valid. The owner calls it. */
    public void close(DunlinException reason) {
        IndexSnapshot last = current;
        freeze(reason);
        current = null;
        if (last != null) {
            last.release();
        }
    }

    /** Returns why the index takes no writes, or null if it does. */
    public @Nullable DunlinException refusal() {
        DunlinException closed = closure;
        return closed != null ? closed : writeFailure;
    }

    /** Throws if the index takes no writes. */
    public void checkWritable() {
        DunlinException refusal = refusal();
        if (refusal != null) {
            throw Failures.again(refusal);
        }
    }

    public void stopWrites(DunlinException reason) {
        writeFailure = reason;
    }

    public void resumeWrites() {
        writeFailure = null;
    }

    /** Returns why batches with bookmarks are refused, or null: one has failed, and the next would leave a gap. */
    public @Nullable DunlinException feedFailure() {
        return feedFailure;
    }

    public void stopFeed(DunlinException reason) {
        feedFailure = reason;
    }

    /** Takes batches with bookmarks again. The feeder has none under way, and goes on from the index's bookmarks. */
    public void acceptFeed() {
        feedFailure = null;
    }

    /** Notes that a recovery has deleted the files of the bulk loads under way. */
    public void abandonLoads() {
        firstKeptFile = nextFile.get();
    }

    /** Throws if the bulk load that writes this file cannot go on. */
    public void checkLoad(long file) {
        checkWritable();
        if (file < firstKeptFile) {
            throw new DunlinException(
                    DunlinException.Kind.STORAGE,
                    "index \"" + name + "\" recovered from a failure during the bulk load. Load the documents again");
        }
    }

    public void setMergeFailure(@Nullable DunlinException failure) {
        mergeFailure = failure;
    }

    /** Returns how far a rebuild had come at the latest snapshot. */
    public RebuildState rebuild() {
        try (IndexSnapshot snapshot = acquire()) {
            return snapshot.rebuild();
        }
    }

    public void setRebuiltSerial(long serial) {
        rebuiltSerial = serial;
    }

    public IndexStats stats() {
        try (IndexSnapshot snapshot = acquire()) {
            return IndexFigures.of(name, snapshot, rebuiltSerial, writeFailure, mergeFailure);
        }
    }

    /** Returns the numbers of the files of the latest snapshot's segments. */
    public List<Long> sealedFiles() {
        try (IndexSnapshot snapshot = acquire()) {
            return SegmentTable.sealed(snapshot.slots()).stream()
                    .map(Slot.Sealed::file)
                    .toList();
        }
    }
}
