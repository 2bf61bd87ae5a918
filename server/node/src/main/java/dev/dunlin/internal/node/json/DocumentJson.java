package dev.dunlin.internal.node.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.dunlin.internal.base.util.ExtendedJson;
import dev.dunlin.internal.base.util.JsonObject;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;

/** Writes a stored document with its id. The fields keep their spelling, so that no number changes. */
public final class DocumentJson {
    /** About what a document's id and the punctuation around it take. */
    static final int FRAMING_BYTES = 64;

    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNumberLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private DocumentJson() {}

    /** Puts the id back among the fields, under a name that none of them has. */
    public static void document(String id, byte[] fields, JsonWriter out) {
        Set<String> names = namesLikeKeys(fields);
        String key = "id";
        while (names.contains(key)) {
            key = "_" + key;
        }
        withKey(key, id, fields, false, out);
    }

    /**
     * Writes a document so that an import gives it back. If one of its fields would be taken for the key, for an
     * envelope or for a wrapped value, it goes into an envelope itself.
     */
    public static void record(String id, byte[] fields, JsonWriter out) {
        Set<String> names = namesLikeKeys(fields);
        if (names.contains("id") || names.contains("_source") || ExtendedJson.mayBeWrapped(fields, 0, fields.length)) {
            out.write("{\"_id\":" + JsonObject.quote(id) + ",\"_source\":");
            out.write(ByteBuffer.wrap(fields), afterBlanks(fields, 0), end(fields))
                    .write("}");
        } else {
            withKey("id", id, fields, true, out);
        }
    }

    private static void withKey(String key, String id, byte[] fields, boolean trimmed, JsonWriter out) {
        int inside = afterBlanks(fields, 0) + 1;
        int first = afterBlanks(fields, inside);
        boolean isEmpty = fields[first] == '}';
        out.expect(fields.length + id.length() + FRAMING_BYTES);
        out.write("{\"" + key + "\":" + JsonObject.quote(id) + (isEmpty ? "" : ","));
        out.write(ByteBuffer.wrap(fields), trimmed || isEmpty ? first : inside, end(fields));
    }

    /** Passes white space and a byte-order mark. */
    private static int afterBlanks(byte[] json, int start) {
        int at = start;
        while (json[at] <= ' ') {
            at++;
        }
        return at;
    }

    private static int end(byte[] object) {
        int end = object.length;
        while (object[end - 1] != '}') {
            end--;
        }
        return end;
    }

    /** Returns an object's own names, or none if it cannot have one that ends in "id" or "_source". */
    private static Set<String> namesLikeKeys(byte[] object) {
        Set<String> names = new HashSet<>();
        if (mayHaveKey(object)) {
            int start = afterBlanks(object, 0);
            try (JsonParser parser = JSON.createParser(object, start, object.length - start)) {
                parser.nextToken();
                for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                    names.add(name);
                    parser.nextToken();
                    parser.skipChildren();
                }
            } catch (IOException damaged) {
                throw new UncheckedIOException(damaged);
            }
        }
        return names;
    }

    /** A name's closing quote follows its last letter, or the last digit of that letter's escape. */
    private static boolean mayHaveKey(byte[] object) {
        for (int at = JsonWriter.indexOf(object, '"', 0, object.length);
                at < object.length;
                at = JsonWriter.indexOf(object, '"', at + 1, object.length)) {
            byte last = object[at - 1];
            byte before = at < 2 ? 0 : object[at - 2];
            // The escapes of i, d, c and e end in 69, 64, 63 and 65.
            if ((last == 'd' && (before == 'i' || before == '9'))
                    || (last == 'e' && (before == 'c' || before == '3'))
                    || (before == '6' && (last == '4' || last == '5'))) {
                return true;
            }
        }
        return false;
    }
}
