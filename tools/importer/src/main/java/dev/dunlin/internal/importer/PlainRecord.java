package dev.dunlin.internal.importer;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import dev.dunlin.internal.base.util.ByteSearch;
import dev.dunlin.internal.base.util.ExtendedJson;
import dev.dunlin.internal.base.util.Limits;
import java.io.IOException;
import java.util.Arrays;

/**
 * Reads the usual record as bytes: a sound object whose first member is its key, without escapes, and which has other
 * members, none an object. {@link JsonRecord} gives the same for those, and takes all others. One thread owns it.
 */
final class PlainRecord {
    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CHARSET_DETECTION)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Limits.MAX_DOCUMENT_DEPTH)
                    .maxNameLength(Limits.MAX_FIELD_NAME_BYTES)
                    .build())
            .build();

    private final String keyName;
    private byte[] key = {};
    private byte[] document = {};

    PlainRecord(String keyName) {
        this.keyName = keyName;
    }

    /** Returns whether valid UTF-8 is a plain record. */
    boolean read(byte[] line, int start, int end) {
        try (JsonParser parser = JSON.createParser(line, start, end - start)) {
            if (end - start < 2
                    || line[start] != '{'
                    || line[start + 1] != '"'
                    || parser.nextToken() != JsonToken.START_OBJECT
                    || line[end - 1] != '}'
                    || !keyName.equals(parser.nextFieldName())
                    || parser.nextToken() != JsonToken.VALUE_STRING) {
                return false;
            }
            int keyStart = start + offset(parser) + 1;
            int keyEnd = ByteSearch.either(line, keyStart, end, '"', '\\');
            if (parser.nextToken() != JsonToken.FIELD_NAME || line[keyEnd] != '"') {
                return false;
            }
            int rest = start + offset(parser);
            do {
                if (parser.currentName().equals(keyName)) {
                    return false;
                }
                // This parser remembers names, and a vector has thousands.
                if (parser.nextToken() == JsonToken.START_OBJECT) {
                    return false;
                }
                if (parser.isExpectedStartArrayToken()) {
                    int array = start + offset(parser);
                    if (ExtendedJson.mayBeWrapped(line, array, start + offset(parser.skipChildren()))) {
                        return false;
                    }
                }
            } while (parser.nextToken() == JsonToken.FIELD_NAME);
            if (start + offset(parser) != end - 1) {
                return false;
            }
            key = Arrays.copyOfRange(line, keyStart, keyEnd);
            document = Arrays.copyOfRange(line, rest - 1, end);
            document[0] = '{';
            return true;
        } catch (IOException unsound) {
            return false;
        }
    }

    private static int offset(JsonParser parser) {
        return (int) parser.currentTokenLocation().getByteOffset();
    }

    byte[] key() {
        return key;
    }

    byte[] document() {
        return document;
    }
}
