package dev.dunlin.internal.index.recovery;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.io.PinnedFile;
import dev.dunlin.internal.index.LiveMemory;
import dev.dunlin.internal.index.SegmentTable;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.index.commit.Commit;
import dev.dunlin.internal.index.commit.CommitFile;
import dev.dunlin.internal.index.commit.FileNames;
import dev.dunlin.internal.index.log.LogReplay;
import dev.dunlin.internal.schema.analysis.Definitions;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The open files of one commit and of the logs after it. A file that did not open is listed, not thrown. */
final class IndexFiles implements AutoCloseable {
    /** A segment's file or its deletions that cannot be used. */
    record Fault(Commit.Entry entry, boolean inDeletions, DunlinException error) {}

    /** A writer commits a few times a second at most, and an attempt takes milliseconds. */
    private static final int ATTEMPTS = 1000;

    final Commit commit;
    final List<PinnedFile> logs = new ArrayList<>();
    /** The segments' files, if they were opened for copying. */
    final List<PinnedFile> copyable = new ArrayList<>();

    /** The segments that opened, each with a reference that {@link #close()} releases. */
    final List<Slot.Sealed> segments = new ArrayList<>();

    final List<Fault> faults = new ArrayList<>();

    private final Directory directory;
    private final LiveMemory memory;

    private IndexFiles(Directory directory, Commit commit, LiveMemory memory) {
        try {
            Definitions.ofIndex(commit.options());
        } catch (DunlinException _) {
            throw new DunlinException(
                    DunlinException.Kind.UNSUPPORTED_FORMAT,
                    directory.describe(FileNames.COMMIT) + " uses the analyzer "
                            + commit.options().analyzer() + ", which needs a later Dunlin");
        }
        this.directory = directory;
        this.memory = memory;
        this.commit = commit;
    }

    /** Returns the failure that keeps the files from being used, unless the commit has gone stale. */
    private @Nullable DunlinException openFiles(boolean forCopying) {
        try {
            logs.addAll(PinnedFile.openAll(directory, LogReplay.logsAfter(commit.sequence(), directory.list())));
            commit.segments().forEach(this::openSegment);
            if (forCopying) {
                refuseFaults();
                copyable.addAll(PinnedFile.openAll(
                        directory, segments.stream().map(Slot.Sealed::name).toList()));
            }
            return null;
        } catch (IOException | DunlinException e) {
            return Failures.of("listing " + directory.describe(""), e);
        }
    }

    private void openSegment(Commit.Entry entry) {
        String path = directory.describe(entry.segmentName());
        Slot.Sealed slot;
        try {
            slot = Slot.Sealed.open(directory, entry.file(), memory);
        } catch (IOException | RuntimeException e) {
            faults.add(new Fault(entry, false, Failures.ofReading(path, e)));
            return;
        }
        if (slot.documentCount() != entry.documents()) {
            String problem =
                    path + " has " + slot.documentCount() + " documents, but the commit says " + entry.documents();
            faults.add(new Fault(entry, false, new DunlinException(DunlinException.Kind.CORRUPT, problem)));
            slot.release();
            return;
        }
        slot.setFirstSerial(entry.firstSerial());
        slot.setSealedMs(entry.sealedMs());
        segments.add(slot);
        try {
            slot.setDeletions(CommitFile.readDeletions(directory, entry));
        } catch (DunlinException e) {
            faults.add(new Fault(entry, true, e));
        }
    }

    /** Throws the first fault, if there is one. */
    void refuseFaults() {
        if (!faults.isEmpty()) {
            throw faults.getFirst().error();
        }
    }

    /** Reads a segment in full, and throws if it is damaged. */
    void verify(Slot.Sealed slot) {
        try {
            slot.verify();
        } catch (RuntimeException e) {
            throw Failures.ofReading(directory.describe(slot.name()), e);
        }
    }

    /** Reads every segment in full, and moves the damaged ones to the faults. */
    void verifySegments() {
        for (Commit.Entry entry : commit.segments()) {
            segments.removeIf(slot -> slot.file() == entry.file() && !isSound(slot, entry));
        }
    }

    private boolean isSound(Slot.Sealed slot, Commit.Entry entry) {
        try {
            verify(slot);
            return true;
        } catch (DunlinException e) {
            faults.add(new Fault(entry, false, e));
            slot.release();
            return false;
        }
    }

    /** Returns a table of the segments, with references of its own. */
    SegmentTable newTable() {
        SegmentTable table = new SegmentTable(commit.options(), memory);
        for (Slot.Sealed slot : segments) {
            slot.retain();
            table.append(slot);
        }
        table.skipToSerial(commit.nextSerial());
        table.setBookmarks(commit.bookmarks());
        table.setRebuild(commit.rebuild());
        return table;
    }

    @Override
    public void close() {
        segments.forEach(Slot::release);
        logs.forEach(PinnedFile::close);
        copyable.forEach(PinnedFile::close);
    }

    /**
     * Opens the current commit without a lock, while a writer may be replacing it, and closes what goes stale meanwhile. A
     * writer deletes a file only after a commit that does without it. So if the commit is the same afterwards, nothing that
     * it needs was missed.
     */
    static IndexFiles open(Directory directory, LiveMemory memory, boolean forCopying) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Commit commit = CommitFile.read(directory);
            IndexFiles files = new IndexFiles(directory, commit, memory);
            DunlinException failure = files.openFiles(forCopying);
            boolean current = false;
            try {
                current = commit.isSameAs(CommitFile.read(directory));
            } finally {
                if (!current || failure != null) {
                    files.close();
                }
            }
            if (current && failure != null) {
                throw failure;
            } else if (current) {
                return files;
            }
        }
        throw new DunlinException(
                DunlinException.Kind.STORAGE,
                directory.describe(FileNames.COMMIT) + " changes faster than it can be read");
    }
}
