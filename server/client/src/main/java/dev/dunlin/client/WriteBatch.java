package dev.dunlin.client;

import dev.dunlin.internal.model.UpdateCodec;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.Operation;
import dev.dunlin.internal.protocol.messages.WriteEncoder;
import dev.dunlin.model.Document;
import dev.dunlin.model.Update;
import dev.dunlin.model.Write;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Puts and deletes that travel together and are applied in order. One thread fills it. A call copies it, so it may be
 * cleared and filled again as soon as the call returns.
 */
public final class WriteBatch {
    private static final int RECORD_BYTES = WriteEncoder.RecordsEncoder.sbeBlockLength() + 2 * Wire.DATA_BYTES;

    /** A frame, less room for its header and the index's name. */
    private static final int MAX_BYTES = Wire.MAX_FRAME_BYTES - 4096;

    private static final byte[] NO_JSON = {};

    private final List<Entry> entries = new ArrayList<>();
    private int bytes;

    /** Creates an empty batch. */
    public WriteBatch() {}

    /**
     * Adds a document, which replaces any other with its id.
     *
     * @param json one JSON object of fields
     * @throws ClientException if the batch has no room for it, or a string is not Unicode; the batch is unchanged
     */
    public WriteBatch put(String id, String json) {
        return add(Operation.PUT, id, Arguments.utf8("the document", json));
    }

    /** As {@link #put(String, String)}, from UTF-8 bytes, which are copied. */
    public WriteBatch put(String id, byte[] json) {
        return add(Operation.PUT, id, json.clone());
    }

    /** Deletes the document with the id, if there is one. */
    public WriteBatch delete(String id) {
        return add(Operation.DELETE, id, NO_JSON);
    }

    /** Adds a document. The record is rejected with {@code CONFLICT} if a document has the id. */
    public WriteBatch create(String id, String json) {
        return add(Operation.PUT_IF, id, Arguments.utf8("the document", json), 0);
    }

    /** Replaces a document. The record is rejected with {@code CONFLICT} unless the id has this version. */
    public WriteBatch replace(String id, String json, long version) {
        return add(Operation.PUT_IF, id, Arguments.utf8("the document", json), positive(version));
    }

    /** Deletes a document. The record is rejected with {@code CONFLICT} unless the id has this version. */
    public WriteBatch delete(String id, long version) {
        return add(Operation.DELETE_IF, id, NO_JSON, positive(version));
    }

    /**
     * Merges fields into a document: objects are merged, null removes a field, and any other value replaces it. The
     * record is rejected with {@code CONFLICT} if no document has the id. {@link #add} takes conditions and options.
     */
    public WriteBatch update(String id, String changes) {
        return add(Write.update(updateOf(id, changes)));
    }

    /** Does the same, but makes a document of the fields if none has the id. */
    public WriteBatch upsert(String id, String changes) {
        return add(Write.update(updateOf(id, changes).orCreate()));
    }

    private static Update updateOf(String id, String changes) {
        return Update.of(Document.wrap(Arguments.text("the id", id), Arguments.utf8("the changes", changes)));
    }

    /** Adds a put, an update or a delete of the embedded API, with its condition. */
    public WriteBatch add(Write write) {
        String id = write.id()
                .orElseThrow(() -> ClientException.refused(ErrorKind.BAD_REQUEST, "a batch takes no delete by query"));
        long[] condition = write.requiredVersion().stream().toArray();
        boolean plain = condition.length == 0;
        if (write.update().isPresent()) {
            byte[] update = UpdateCodec.encode(write.update().get());
            return add(plain ? Operation.UPDATE : Operation.UPDATE_IF, id, update, condition);
        }
        if (write.document().isPresent()) {
            return add(
                    plain ? Operation.PUT : Operation.PUT_IF,
                    id,
                    write.document().get().jsonBytes(),
                    condition);
        }
        return add(plain ? Operation.DELETE : Operation.DELETE_IF, id, NO_JSON, condition);
    }

    private static long positive(long version) {
        if (version <= 0) {
            throw ClientException.refused(ErrorKind.BAD_REQUEST, "a version is positive, unlike " + version);
        }
        return version;
    }

    /** Returns the number of records. */
    public int size() {
        return entries.size();
    }

    /** Returns the bytes that the records take on the wire. About a mebibyte makes a good batch. */
    public int bytes() {
        return bytes;
    }

    public void clear() {
        entries.clear();
        bytes = 0;
    }

    void encode(WriteEncoder encoder, String index) {
        WriteEncoder.RecordsEncoder records = encoder.recordsCount(entries.size());
        for (Entry entry : entries) {
            records.next()
                    .operation(entry.operation)
                    .putId(entry.id, 0, entry.id.length)
                    .putJson(entry.json, 0, entry.json.length);
        }
        byte[] conditions = Wire.numbers(entries.stream()
                .flatMapToLong(entry -> Arrays.stream(entry.condition))
                .toArray());
        encoder.index(index).putConditions(conditions, 0, conditions.length);
    }

    private WriteBatch add(Operation operation, String id, byte[] json, long... condition) {
        Entry entry = new Entry(operation, Arguments.utf8("the id", id), json, condition);
        long total = (long) bytes + RECORD_BYTES + entry.id.length + json.length + (long) condition.length * Long.BYTES;
        if (total > MAX_BYTES) {
            throw ClientException.refused(
                    ErrorKind.LIMIT_EXCEEDED,
                    "the batch would have " + total + " bytes, past the limit of " + MAX_BYTES);
        }
        if (entries.size() == Wire.MAX_BATCH_RECORDS) {
            throw ClientException.refused(
                    ErrorKind.LIMIT_EXCEEDED, "the batch is at its limit of " + Wire.MAX_BATCH_RECORDS + " records");
        }
        entries.add(entry);
        bytes = (int) total;
        return this;
    }

    @SuppressWarnings("ArrayRecordComponent") // Entries are never compared.
    private record Entry(Operation operation, byte[] id, byte[] json, long[] condition) {}
}
