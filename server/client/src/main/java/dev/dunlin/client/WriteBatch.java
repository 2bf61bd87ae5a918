package dev.dunlin.client;

import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.Operation;
import dev.dunlin.internal.protocol.messages.WriteEncoder;
import java.util.ArrayList;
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

    void encode(WriteEncoder encoder) {
        WriteEncoder.RecordsEncoder records = encoder.recordsCount(entries.size());
        for (Entry entry : entries) {
            records.next()
                    .operation(entry.operation)
                    .putId(entry.id, 0, entry.id.length)
                    .putJson(entry.json, 0, entry.json.length);
        }
    }

    private WriteBatch add(Operation operation, String id, byte[] json) {
        Entry entry = new Entry(operation, Arguments.utf8("the id", id), json);
        long total = (long) bytes + RECORD_BYTES + entry.id.length + json.length;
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

    private static final class Entry {
        final Operation operation;
        final byte[] id;
        final byte[] json;

        Entry(Operation operation, byte[] id, byte[] json) {
            this.operation = operation;
            this.id = id;
            this.json = json;
        }
    }
}
