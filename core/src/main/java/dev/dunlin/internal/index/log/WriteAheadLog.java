package dev.dunlin.internal.index.log;

import dev.dunlin.internal.base.io.Chronicle;
import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.FileCopy;
import dev.dunlin.internal.base.io.PinnedFile;
import dev.dunlin.internal.base.io.WritableFile;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import net.openhft.chronicle.bytes.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The log of one index, as its writer sees it: the file being written, and the earlier ones that wait for a commit to
 * cover them. The writer thread owns it, and after any failure only closes it.
 */
public final class WriteAheadLog implements Closeable {
    private static final int NO_BATCH = -1;

    /** The slow part of a sync. */
    @FunctionalInterface
    public interface Sync {
        void run() throws IOException;
    }

    private final Directory directory;
    private final List<String> earlier = new ArrayList<>();
    private long earlierBytes;
    private long rotatedCost;
    private long cost;
    private long sequence;
    /** The file while it is open. */
    private @Nullable OpenFile open;

    private String name = "";
    /** How much of the file has been handed to the operating system, or 0 if the file has been ended. */
    private long flushed;

    private long batchStart = NO_BATCH;

    private boolean nameSynced;
    private boolean synced = true;

    /** Starts a log whose first batch will follow the given one. */
    public WriteAheadLog(Directory directory, long sequence) {
        this.directory = directory;
        this.sequence = sequence;
    }

    /** Loads the classes that writing needs. */
    public static void preload() {
        OpenFile.newBuffer().releaseLast();
    }

    /**
     * Takes over the files of a replay, which must still be open. If no mark follows the last batch, its file is
     * replaced by a synced copy of the valid part. That makes durable what the replay read: it may have been only in
     * the page cache, where after a failed sync it even counts as clean, so that another sync would not write it.
     */
    public void resume(LogReplay replay) throws IOException {
        cost = replay.cost;
        if (replay.files.isEmpty()) {
            return;
        }
        PinnedFile last = replay.files.getLast();
        replay.files.subList(0, replay.files.size() - 1).forEach(file -> earlier.add(file.name()));
        earlierBytes = replay.bytes() - last.size();
        name = last.name();
        if (LogFormat.firstSequence(name) > sequence) {
            directory.delete(name);
            return;
        }
        if (replay.endsWithMark) {
            flushed = last.size();
            nameSynced = true;
            if (replay.tornBytes() > 0) {
                endFile();
            }
            return;
        }
        flushed = last.size() - replay.tornBytes();
        WritableFile copy = directory.create(name + ".tmp");
        open = new OpenFile(copy);
        FileCopy.copyAndSync(last.file(), flushed, copy);
        directory.rename(name + ".tmp", name);
        directory.sync();
        nameSynced = true;
        mark(open);
        flush();
        suspend();
    }

    /** Syncs the file and closes it until the next record, so that an index at rest holds no descriptor. */
    public void suspend() throws IOException {
        sync();
        close();
    }

    private void endFile() {
        if (flushed > 0) {
            earlier.add(name);
            earlierBytes += flushed;
            flushed = 0;
        }
    }

    /** Adds a record to the open batch, in memory. */
    public void append(Operation operation, byte[] bytes, int offset, int keyLength, int jsonLength)
            throws IOException {
        if (open == null && flushed > 0) {
            open = new OpenFile(directory.append(name));
        } else if (open == null) {
            name = LogFormat.name(sequence + 1);
            open = new OpenFile(directory.create(name));
            open.buffer
                    .writeLong(LogFormat.MAGIC)
                    .writeInt(LogFormat.VERSION)
                    .writeInt(LogFormat.headerChecksum(LogFormat.VERSION));
            nameSynced = false;
        }
        batchStart = hasOpenBatch() ? batchStart : open.reserveFrameHeader();
        open.buffer.writeByte(operation.code).writeInt(keyLength).writeInt(jsonLength);
        open.buffer.write(bytes, offset, keyLength + jsonLength);
        cost += operation.replayCost(keyLength, jsonLength);
    }

    /** Returns whether a record has been added since the last batch ended. */
    public boolean hasOpenBatch() {
        return batchStart != NO_BATCH;
    }

    /** Ends the open batch, which takes the next sequence number if it has a record. */
    public void endBatch() {
        if (open != null && hasOpenBatch()) {
            ByteBuffer records = open.buffered(batchStart + LogFormat.FRAME_HEADER_BYTES);
            fillFrameHeader(open.buffer, batchStart, records.remaining(), ++sequence, LogFormat.checksum(records));
            batchStart = NO_BATCH;
            synced = false;
        }
    }

    private void fillFrameHeader(Bytes<?> buffer, long start, int length, long number, int checksum) {
        int seal = LogFormat.seal(length, number, checksum, flushed + start, LogFormat.firstSequence(name));
        buffer.writeInt(start, length)
                .writeLong(start + 4, number)
                .writeInt(start + 12, checksum)
                .writeInt(start + 16, seal);
    }

    /** Buffers a mark, which may be written only once all that comes before it has been synced. */
    private void mark(OpenFile file) {
        fillFrameHeader(file.buffer, file.reserveFrameHeader(), LogFormat.MARK, sequence, 0);
    }

    /** Hands the batches to the operating system. */
    public void flush() throws IOException {
        if (open != null && open.buffer.writePosition() > 0) {
            open.file.write(open.buffered(0));
            flushed += open.buffer.writePosition();
            open.buffer.clear();
        }
    }

    /** Makes the batches durable. */
    public void sync() throws IOException {
        if (!synced) {
            startSync().run();
            flush();
        }
    }

    /**
     * Hands the batches to the operating system, and returns what makes them durable, which any thread may run. Until that
     * has succeeded, records may be added but nothing may be written: the buffer starts with the mark of this sync. The
     * next {@link #flush} writes it.
     */
    public Sync startSync() throws IOException {
        OpenFile file = Objects.requireNonNull(open);
        flush();
        mark(file);
        boolean isNew = !nameSynced;
        nameSynced = true;
        synced = true;
        return () -> {
            file.file.sync();
            if (isNew) {
                directory.sync();
            }
        };
    }

    /** Syncs and ends the file, so that a commit can cover exactly the batches so far. */
    public void rotate() throws IOException {
        suspend();
        endFile();
        rotatedCost += cost;
        cost = 0;
    }

    /** Deletes the files from before the last rotation, which a commit now covers. */
    public void deleteRotated() throws IOException {
        for (String file : earlier) {
            directory.delete(file);
        }
        earlier.clear();
        earlierBytes = 0;
        rotatedCost = 0;
    }

    /** Takes the next sequence number for a change that is committed instead of logged. The log must be empty or just rotated. */
    public long skipSequence() {
        if (cost > 0) {
            throw new IllegalStateException("a commit may not pass batches that are only in the log");
        }
        return ++sequence;
    }

    /** Returns the number of the last batch. */
    public long sequence() {
        return sequence;
    }

    public boolean isSynced() {
        return synced;
    }

    /** Returns the work of replaying the batches since the last rotation, in bytes of text. */
    public long cost() {
        return cost;
    }

    /** Returns the work of replaying everything that no commit covers. */
    public long totalCost() {
        return cost + rotatedCost;
    }

    public long bytes() {
        return earlierBytes + flushed + (open == null ? 0 : open.buffer.writePosition());
    }

    /** Closes the file without syncing it. */
    @Override
    public void close() throws IOException {
        OpenFile closing = open;
        open = null;
        if (closing != null) {
            closing.buffer.releaseLast();
            closing.file.close();
        }
    }

    /** A file, and the bytes that wait to be written to it. */
    private record OpenFile(WritableFile file, Bytes<?> buffer) {
        static {
            Chronicle.configure();
        }

        OpenFile(WritableFile file) {
            this(file, newBuffer());
            // Recovery opens the file on one thread, and then hands it to another.
            buffer.singleThreadedCheckDisabled(true);
        }

        static Bytes<?> newBuffer() {
            return Bytes.allocateElasticDirect(4096);
        }

        long reserveFrameHeader() {
            long start = buffer.writePosition();
            buffer.writeLong(0).writeLong(0).writeInt(0);
            return start;
        }

        @SuppressWarnings("restricted") // The range lies within the buffer, and the view is used before that can move.
        ByteBuffer buffered(long from) {
            return MemorySegment.ofAddress(buffer.addressForRead(from))
                    .reinterpret(buffer.writePosition() - from)
                    .asByteBuffer();
        }
    }
}
