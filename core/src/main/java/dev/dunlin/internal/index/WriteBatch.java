package dev.dunlin.internal.index;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.index.log.Operation;
import dev.dunlin.internal.model.UpdateCodec;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Write;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes that take effect together, and afterwards their results. The caller owns it, except from its submission
 * until its completion, when the writer thread does.
 */
public final class WriteBatch {
    /** What a record counts for besides its bytes, so that many empty records are bounded too. */
    private static final int RECORD_OVERHEAD = 32;

    private static final int RETAINED_BYTES = 1 << 20;
    private static final byte[] NO_JSON = {};

    /** Hears of the end of a batch. */
    @FunctionalInterface
    public interface Completion {
        /** Is called once, on the writer thread, after the sync and the publication. It must not block. */
        void completed(WriteBatch batch);
    }

    /** One record, whose JSON follows its key in the batch's {@link #data()}, and its result. */
    public static final class Entry {
        public final Operation operation;
        public final int offset;
        public final int keyLength;
        public final int jsonLength;
        public long stamp;
        public long condition = Versions.ANY;
        public long version = Versions.ABSENT;
        public int removed;
        /** Whether it is an update that left its document as it was. */
        public boolean unchanged;

        Entry(Operation operation, int offset, int keyLength, int jsonLength) {
            this.operation = operation;
            this.offset = offset;
            this.keyLength = keyLength;
            this.jsonLength = jsonLength;
        }

        public int bytes() {
            return keyLength + jsonLength + RECORD_OVERHEAD;
        }
    }

    private ByteRun data = new ByteRun();
    private List<Entry> entries = new ArrayList<>();
    private final Map<Integer, DunlinException> errors = new TreeMap<>();
    private Map<String, String> bookmarks = Map.of();
    private long deadlineNs = Searcher.NO_DEADLINE;
    private long sequence;
    private @Nullable DunlinException failure;

    public void put(byte[] id, int idOffset, int idLength, byte[] json, int offset, int length) {
        add(Operation.PUT, id, idOffset, idLength, json, offset, length);
    }

    /** Adds an update in the bytes of {@link UpdateCodec}. */
    public void update(byte[] id, int idOffset, int idLength, byte[] update, int offset, int length) {
        add(Operation.UPDATE, id, idOffset, idLength, update, offset, length);
    }

    /** Adds a write of the embedded API, with its condition. */
    public void add(Write write) {
        byte[] key = write.id().or(write::query).orElseThrow().getBytes(StandardCharsets.UTF_8);
        if (write.document().isPresent()) {
            byte[] json = write.document().get().jsonBytes();
            put(key, 0, key.length, json, 0, json.length);
        } else if (write.update().isPresent()) {
            byte[] update = UpdateCodec.encode(write.update().get());
            update(key, 0, key.length, update, 0, update.length);
        } else if (write.query().isPresent()) {
            deleteByQuery(key, 0, key.length);
        } else {
            delete(key, 0, key.length);
        }
        require(size() - 1, write.requiredVersion().orElse(Versions.ANY));
    }

    /**
     * Gives the put that was just added at least this serial. Shards whose writes are stamped from one clock can be
     * merged in the order of writing. A stamp that is out of range, as a foreign one may be, is ignored.
     */
    public void stamp(long serial) {
        stamp(size() - 1, serial);
    }

    public void stamp(int record, long serial) {
        entries.get(record).stamp = serial < Limits.MAX_STAMP ? serial : 0;
    }

    /** Returns whether a record may put a document, as an update does too. */
    public boolean isPut(int record) {
        Operation operation = entries.get(record).operation;
        return operation == Operation.PUT || operation == Operation.UPDATE;
    }

    /** Returns a record's stamp, which is not positive if it has none. */
    public long stampOf(int record) {
        return entries.get(record).stamp;
    }

    /** Has a put, an update or a delete rejected with {@code CONFLICT}, unless its id has this {@linkplain Versions version}. */
    public void require(int record, long condition) {
        entries.get(record).condition = condition;
    }

    public long conditionOf(int record) {
        return entries.get(record).condition;
    }

    public void delete(byte[] id, int offset, int length) {
        add(Operation.DELETE, id, offset, length, NO_JSON, 0, 0);
    }

    public void deleteByQuery(byte[] query, int offset, int length) {
        add(Operation.DELETE_BY_QUERY, query, offset, length, NO_JSON, 0, 0);
    }

    /**
     * Has the batch move bookmarks, atomically with its records. It is then a copy of what other replicas apply, so a
     * fault of this machine's fails it whole, where it would otherwise reject a record.
     */
    public void setBookmarks(Map<String, String> bookmarks) {
        this.bookmarks = bookmarks;
    }

    public Map<String, String> bookmarks() {
        return bookmarks;
    }

    private void add(
            Operation operation, byte[] key, int keyOffset, int keyLength, byte[] json, int offset, int length) {
        if ((long) bytes() + keyLength + length > Limits.MAX_BATCH_BYTES) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the batch passes the limit of " + Limits.MAX_BATCH_BYTES + " bytes");
        }
        int start = data.length();
        data.append(key, keyOffset, keyLength);
        data.append(json, offset, length);
        entries.add(new Entry(operation, start, keyLength, length));
    }

    /** Has a delete by query rejected, with nothing deleted, unless its matches are found by this time on the nano clock. */
    public void setDeadline(long deadlineNs) {
        this.deadlineNs = deadlineNs;
    }

    public long deadlineNs() {
        return deadlineNs;
    }

    /** Returns the number of records. */
    public int size() {
        return entries.size();
    }

    /** Returns about how much memory the records take. */
    public int bytes() {
        return data.length() + size() * RECORD_OVERHEAD;
    }

    /** Empties the batch for reuse, and gives up the memory of an unusually large one. */
    public void clear() {
        if (bytes() > RETAINED_BYTES) {
            data = new ByteRun();
            entries = new ArrayList<>();
        }
        data.clear();
        errors.clear();
        bookmarks = Map.of();
        entries.clear();
        deadlineNs = Searcher.NO_DEADLINE;
        failure = null;
    }

    /** Returns why the whole batch failed, or null. After a storage failure, a recovery may yet find all of it. */
    public @Nullable DunlinException failure() {
        return failure;
    }

    /** Returns the index's sequence number after the batch. */
    public long sequence() {
        return sequence;
    }

    /** Returns why a record was rejected, or null if it took effect. */
    public @Nullable DunlinException error(int record) {
        return errors.isEmpty() ? null : errors.get(record);
    }

    /** Returns whether a record was rejected only because the updates before it had made too much text. */
    public boolean isDeferred(int record) {
        DunlinException error = error(record);
        return error != null && error.kind() == DunlinException.Kind.OVERLOADED;
    }

    /** Adds a record of another batch, with its condition and its stamp. */
    public void addFrom(WriteBatch other, int record) {
        Entry entry = other.entry(record);
        add(
                entry.operation,
                other.data(),
                entry.offset,
                entry.keyLength,
                other.data(),
                entry.offset + entry.keyLength,
                entry.jsonLength);
        stamp(entry.stamp);
        require(size() - 1, entry.condition);
    }

    /** Returns the errors by record, in order. */
    public Map<Integer, DunlinException> errors() {
        return Collections.unmodifiableMap(errors);
    }

    /** Returns how many documents a record replaced or deleted. */
    public long removed(int record) {
        return entries.get(record).removed;
    }

    /** Returns the version of the document that a record put, or {@link Versions#ABSENT}. */
    public long version(int record) {
        return entries.get(record).version;
    }

    /** Lends a record to a sink. This and the methods below are for the writer. */
    public void read(int record, Operation.Sink sink) {
        Entry entry = entries.get(record);
        sink.record(entry.operation, data.array(), entry.offset, entry.keyLength, entry.jsonLength);
    }

    public Entry entry(int record) {
        return entries.get(record);
    }

    public byte[] data() {
        return data.array();
    }

    public void setRemoved(int record, long documents) {
        entries.get(record).removed = Math.toIntExact(documents);
    }

    public void setVersion(int record, long version) {
        entries.get(record).version = version;
    }

    public void reject(int record, DunlinException error) {
        errors.put(record, error);
    }

    public void setSequence(long sequence) {
        this.sequence = sequence;
    }

    public void setFailure(@Nullable DunlinException failure) {
        this.failure = failure;
    }
}
