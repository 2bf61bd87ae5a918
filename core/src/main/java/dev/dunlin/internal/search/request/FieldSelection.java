package dev.dunlin.internal.search.request;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.model.Document;
import dev.dunlin.model.SearchOption;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a document down to the fields that a search names. A chosen value is copied as it was written. The objects and
 * arrays around it are kept, and those that hold nothing chosen are left out.
 */
final class FieldSelection {
    private static final JsonFactory JSON = JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private final List<String> names;
    private final byte[] json;
    private final JsonParser parser;

    private FieldSelection(List<String> names, byte[] json, JsonParser parser) {
        this.names = names;
        this.json = json;
        this.parser = parser;
    }

    /** Also takes the fields that the names stand for in an index. */
    static Document apply(Snapshot snapshot, List<String> names, Document document) {
        return names.equals(SearchOption.ALL_FIELDS)
                ? document
                : apply(
                        names.stream()
                                .flatMap(name -> Stream.of(name, snapshot.fieldNamed(name)))
                                .distinct()
                                .toList(),
                        document);
    }

    static Document apply(List<String> names, Document document) {
        if (names.containsAll(SearchOption.ALL_FIELDS)) {
            return document;
        }
        String chosen = names.isEmpty() ? null : select(names, document.jsonBytes());
        return Document.of(document.id(), chosen == null ? "{}" : chosen);
    }

    private static @Nullable String select(List<String> names, byte[] json) {
        try (JsonParser parser = JSON.createParser(json)) {
            parser.nextToken();
            return new FieldSelection(names, json, parser).value("");
        } catch (IOException damaged) {
            throw new UncheckedIOException(damaged);
        }
    }

    /** Reads the value at the parser, which has this dotted name. Returns its chosen parts, or null if it has none. */
    private @Nullable String value(String path) throws IOException {
        if (!path.isEmpty() && names.stream().anyMatch(name -> name.equals(path) || isInside(path, name))) {
            int start = (int) parser.currentTokenLocation().getByteOffset();
            parser.skipChildren().finishToken();
            int end = (int) parser.currentLocation().getByteOffset();
            return new String(json, start, end - start, StandardCharsets.UTF_8);
        }
        if (parser.currentToken().isScalarValue()
                || !(path.isEmpty() || names.stream().anyMatch(name -> isInside(name, path)))) {
            parser.skipChildren();
            return null;
        }
        boolean object = parser.currentToken() == JsonToken.START_OBJECT;
        StringJoiner parts =
                (object ? new StringJoiner(",", "{", "}") : new StringJoiner(",", "[", "]")).setEmptyValue("");
        while (!parser.nextToken().isStructEnd()) {
            String key = object ? parser.currentName() : "";
            if (object) {
                parser.nextToken();
            }
            String part = value(path.isEmpty() || key.isEmpty() ? path + key : path + "." + key);
            if (part != null) {
                parts.add(
                        object
                                ? '"'
                                        + new String(
                                                JsonStringEncoder.getInstance().quoteAsString(key)) + "\":" + part
                                : part);
            }
        }
        return parts.length() == 0 ? null : parts.toString();
    }

    private static boolean isInside(String inner, String outer) {
        return inner.startsWith(outer) && inner.startsWith(".", outer.length());
    }
}
