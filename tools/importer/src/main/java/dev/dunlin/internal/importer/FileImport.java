package dev.dunlin.internal.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.importer.input.Lines;
import dev.dunlin.internal.importer.input.TextInput;
import dev.dunlin.model.FieldOptions;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * The import of one file: what its reader needs to know, and where its records and its complaints go. The reader may have a
 * thread of its own, so it reaches the sink and the listener only through these methods.
 *
 * @param declared the fields that the index declares, with those that this import has added
 * @param noted the notes that are given once in an import, whichever file they are about
 */
record FileImport(
        Source source,
        TextInput input,
        ImportOptions options,
        Set<String> declared,
        Set<String> noted,
        RecordSink sink,
        ImportListener listener,
        ReadAhead calls) {
    static final String TOO_LONG = "the record is longer than the limit of " + Limits.MAX_DOCUMENT_BYTES + " bytes";

    Lines lines() {
        return new Lines(input, Limits.MAX_DOCUMENT_BYTES);
    }

    /** Says that the records which follow were dumped from this index, a JSON string, or from none if it is empty. */
    void from(String index) {
        Source dump = new Source(source.name(), source.id(), source.origin(), source.root(), index);
        calls.post(() -> sink.from(dump));
    }

    void put(String id, String json, long line) {
        put(id.getBytes(UTF_8), json.getBytes(UTF_8), source.name(), line);
    }

    /** Takes over the arrays. */
    void put(byte[] id, byte[] json, String place, long line) {
        ByteRun key = new ByteRun();
        key.set(id, 0, id.length);
        calls.post(id.length + json.length, () -> sink.put(key, json, 0, json.length, place, line));
    }

    void apply(Action action, long line) {
        int size = action.json().length() + StringUtils.length(action.upsert());
        calls.post(size, () -> sink.apply(action, source.name(), line));
    }

    void reject(long line, String reason) {
        reject(source.name(), line, reason);
    }

    void reject(String place, long line, String reason) {
        calls.post(() -> listener.rejected(place, line, reason));
    }

    void note(long line, String note) {
        calls.post(() -> listener.noted(source.name(), line, note));
    }

    void noteOnce(long line, String note) {
        if (noted.add(note)) {
            note(line, note);
        }
    }

    /** Returns whether a record with no key gets a generated id, instead of being rejected. */
    boolean generatesIds() {
        return options.idField() == null && !options.recordsOnly();
    }

    /** Returns null, or why the index refuses. */
    @Nullable
    String declare(String field, FieldOptions type) {
        declared.add(field);
        return calls.ask(() -> Optional.ofNullable(sink.declare(field, type))).orElse(null);
    }
}
