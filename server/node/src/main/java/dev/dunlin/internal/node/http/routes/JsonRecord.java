package dev.dunlin.internal.node.http.routes;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.dunlin.internal.base.util.ExtendedJson;
import dev.dunlin.internal.base.util.GeneratedIds;
import dev.dunlin.internal.base.util.JsonFaults;
import dev.dunlin.internal.base.util.JsonObject;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A document as it is posted, with its key among its members. The rules are those of an import: the key is cut out where
 * it lies, unless it is a declared field, and every other byte is stored as it was sent.
 */
public final class JsonRecord {
    static final List<String> KEY_NAMES = List.of("id", "_id");

    private static final String SOURCE = "_source";
    private static final Pattern ACTION =
            Pattern.compile("\\{\\s*\"(?:index|create|update|delete)\"\\s*:\\s*\\{\\s*(?:}|\"_id\"|\"_index\")");
    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNumberLength(Limits.MAX_DOCUMENT_BYTES)
                    // The factory keeps thousands of names for ever. The index takes none that is longer.
                    .maxNameLength(4 * Limits.MAX_FIELD_NAME_BYTES)
                    .build())
            .build();

    /** A member that may be the key. Its bytes, with one comma, are those from the start up to the end. */
    private record Key(String name, @Nullable String text, int start, int end) {}

    private final byte[] bytes;
    private final List<String> keyNames;
    private final List<Key> keys = new ArrayList<>();
    private int start;
    private int end;

    /** Where the {@code _source} object lies, if there is one. */
    private int sourceStart;

    private int sourceEnd;
    private boolean hasOwnFields;
    private boolean mayBeWrapped;
    private boolean wasRewritten;

    /** Reads the object in the first bytes of the array, which it may change. The preferred name of the key comes first. */
    JsonRecord(byte[] bytes, int length, List<String> keyNames) {
        this.bytes = bytes;
        this.keyNames = keyNames;
        int valid = Utf8.skipValid(bytes, 0, length);
        if (valid < length) {
            throw bad("byte " + (valid + 1) + " is not UTF-8");
        }
        for (int at = skipBlanks(bytes, length) - 1; at >= 0; at--) {
            bytes[at] = bytes[at] == '\n' ? bytes[at] : (byte) ' ';
        }
        try (JsonParser parser = JSON.createParser(bytes, 0, length)) {
            read(parser);
        } catch (JsonProcessingException failure) {
            throw bad(JsonFaults.describe(
                    failure,
                    failure.getLocation() != null && failure.getLocation().getLineNr() > 1));
        } catch (IOException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    /** Reads a line of many, which may be {@link ExtendedJson} unless it is an envelope. */
    static JsonRecord ofLine(byte[] bytes, int length, List<String> keyNames) {
        try {
            JsonRecord record = new JsonRecord(bytes, length, keyNames);
            return record.mayBeWrapped && record.sourceEnd == 0
                    ? Objects.requireNonNullElse(rewritten(bytes, length, keyNames), record)
                    : record;
        } catch (DunlinException fault) {
            JsonRecord plain = Utf8.skipValid(bytes, 0, length) < length ? null : rewritten(bytes, length, keyNames);
            if (plain == null) {
                throw fault;
            }
            return plain;
        }
    }

    private static @Nullable JsonRecord rewritten(byte[] bytes, int length, List<String> keyNames) {
        String line = new String(bytes, 0, length, StandardCharsets.UTF_8).strip();
        String plain = ExtendedJson.toPlain(line);
        if (plain.equals(line)) {
            return null;
        }
        byte[] json = plain.getBytes(StandardCharsets.UTF_8);
        JsonRecord record = new JsonRecord(json, json.length, keyNames);
        record.wasRewritten = true;
        return record;
    }

    boolean wasRewritten() {
        return wasRewritten;
    }

    boolean hasKey() {
        return !keys.isEmpty();
    }

    /** Adds a record that has no key under a generated id. */
    void putInto(WriteBatch batch, GeneratedIds ids, long line) {
        unwrap();
        if (ACTION.matcher(new String(bytes, start, Math.min(end - start, 40), StandardCharsets.ISO_8859_1))
                .lookingAt()) {
            throw bad("this is an action of a bulk file, and no document; dunlin index reads such files");
        }
        if (ids.isSampling()) {
            try {
                ids.sample(JsonObject.parse(new String(bytes, start, end - start, StandardCharsets.UTF_8)));
            } catch (IOException impossible) {
                throw new IllegalStateException(impossible);
            }
        }
        put(batch, ids.next(line));
    }

    /** Returns whether the record is an envelope, and if so leaves only its document. */
    private boolean unwrap() {
        boolean wrapped = sourceEnd > 0 && !hasOwnFields;
        start = wrapped ? sourceStart : start;
        end = wrapped ? sourceEnd : end;
        return wrapped;
    }

    static boolean isBlank(byte[] bytes, int length) {
        return skipBlanks(bytes, length) == length;
    }

    /** Passes white space, the byte-order marks that joined files have anywhere, and the end-of-file mark of DOS. */
    private static int skipBlanks(byte[] bytes, int length) {
        int at = 0;
        while (at < length && " \t\r\n\357\273\277\032".indexOf(bytes[at] & 0xFF) >= 0) {
            at++;
        }
        return at;
    }

    private void read(JsonParser parser) throws IOException {
        if (parser.nextToken() != JsonToken.START_OBJECT) {
            throw bad("expected a JSON object"
                    + (parser.currentToken() == JsonToken.START_ARRAY
                            ? ", found an array; many documents go one on each line, as jq -c '.[]' prints them"
                            : ""));
        }
        start = offset(parser);
        for (JsonToken next = parser.nextToken(); next == JsonToken.FIELD_NAME; ) {
            String name = parser.currentName();
            int memberStart = offset(parser);
            JsonToken kind = parser.nextToken();
            boolean isKey = keyNames.contains(name);
            String text = isKey && (kind == JsonToken.VALUE_STRING || kind.isNumeric()) ? parser.getText() : null;
            int valueStart = offset(parser);
            parser.skipChildren();
            mayBeWrapped |= kind.isStructStart() && ExtendedJson.mayBeWrapped(bytes, valueStart, offset(parser));
            if (name.equals(SOURCE) && kind == JsonToken.START_OBJECT) {
                sourceStart = valueStart;
                sourceEnd = offset(parser) + 1;
            }
            hasOwnFields |= !isKey && !name.startsWith("_") && !name.equals("sort");
            next = parser.nextToken();
            if (isKey) {
                if (keys.stream().anyMatch(key -> key.name.equals(name))) {
                    throw bad("the key " + Printable.quote(name) + " occurs more than once");
                }
                int keyStart = next == JsonToken.FIELD_NAME ? memberStart : commaBefore(memberStart);
                keys.add(new Key(name, text, keyStart, offset(parser)));
            }
        }
        end = offset(parser) + 1;
        if (parser.nextToken() != null) {
            throw bad("the text goes on after its JSON object");
        }
    }

    private static int offset(JsonParser parser) {
        return (int) parser.currentTokenLocation().getByteOffset();
    }

    private int commaBefore(int member) {
        int at = member - 1;
        while (bytes[at] != ',' && bytes[at] != '{') {
            at--;
        }
        return bytes[at] == ',' ? at : member;
    }

    /** Adds the document under its own key. */
    void putInto(WriteBatch batch, Set<String> declared) {
        put(batch, takeKey(declared));
    }

    /** Returns the document under its own key. */
    Document toDocument(Set<String> declared) {
        return Document.wrap(takeKey(declared), Arrays.copyOfRange(bytes, start, end));
    }

    /** A document that is wrapped, as {@code export} may write it, is unwrapped. */
    private String takeKey(Set<String> declared) {
        Key key = keyNames.stream()
                .flatMap(name -> keys.stream().filter(each -> each.name.equals(name)))
                .findFirst()
                .orElseThrow(() -> bad("the record has no \"" + String.join("\" or \"", keyNames)
                        + "\"; name the field that holds its key with the parameter id-field"));
        if (key.text == null || key.text.codePoints().anyMatch(Utf8::isSurrogate)) {
            throw bad("the key " + Printable.quote(key.name) + " must be a string of whole characters, or a number");
        }
        if (!unwrap() && !declared.contains(key.name)) {
            cut(key);
        }
        return key.text;
    }

    /** Adds the document under a given id, without the key that repeats it, so that what a get returns can be put back. */
    void putInto(WriteBatch batch, String id, Set<String> declared) {
        cutRepeated(id, declared);
        put(batch, id);
    }

    /** Makes a document in the same way, from bytes that it may change. */
    public static Document toDocument(String id, byte[] json, Set<String> declared) {
        JsonRecord record = new JsonRecord(json, json.length, KEY_NAMES);
        record.cutRepeated(id, declared);
        return Document.of(id, Arrays.copyOfRange(json, record.start, record.end));
    }

    private void cutRepeated(String id, Set<String> declared) {
        keys.stream()
                .filter(key -> id.equals(key.text) && !declared.contains(key.name))
                .findFirst()
                .ifPresent(this::cut);
    }

    private void cut(Key key) {
        int length = key.end - key.start;
        System.arraycopy(bytes, start, bytes, start + length, key.start - start);
        start += length;
    }

    private void put(WriteBatch batch, String id) {
        byte[] key = id.getBytes(StandardCharsets.UTF_8);
        batch.put(key, 0, key.length, bytes, start, end - start);
    }

    private static DunlinException bad(String problem) {
        return new DunlinException(DunlinException.Kind.BAD_DOCUMENT, problem);
    }
}
