package dev.dunlin.model;

import static dev.dunlin.model.SchemaJson.quote;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An id and one JSON object of fields, which does not repeat the id. Immutable. The JSON is checked when the document
 * is written, and is stored byte for byte.
 */
public final class Document {
    private final String id;
    private final byte[] json;

    private final long version;

    private Document(String id, byte[] json) {
        this(id, json, 0);
    }

    private Document(String id, byte[] json, long version) {
        this.id = requireUnicode(id, "the id");
        this.json = json;
        this.version = version;
    }

    /** Makes a document from the text of a JSON object. */
    public static Document of(String id, String json) {
        return new Document(id, requireUnicode(json, "the JSON").getBytes(StandardCharsets.UTF_8));
    }

    /** Makes a document with a random id, which no other has. */
    public static Document withNewId(String json) {
        return of(UUID.randomUUID().toString(), json);
    }

    /** Makes a document from a copy of a JSON object in UTF-8. */
    public static Document of(String id, byte[] json) {
        return new Document(id, json.clone());
    }

    /** Makes a document that takes over a JSON object in UTF-8. Nobody may change the array afterwards. */
    public static Document wrap(String id, byte[] json) {
        return new Document(id, json);
    }

    /** Starts a document from its values. */
    public static Builder builder(String id) {
        return new Builder(id);
    }

    public String id() {
        return id;
    }

    /**
     * Returns the version that {@code Index.get} found, or 0 for a document from elsewhere. Every put gives its id a
     * new one. It is no part of the document's equality, and a put ignores it: see {@link Write#ifVersion}.
     */
    public long version() {
        return version;
    }

    public Document withVersion(long found) {
        return new Document(id, json, found);
    }

    /** Returns the fields as a JSON object, which is empty when read from an index that stores no text. */
    public String json() {
        return new String(json, StandardCharsets.UTF_8);
    }

    /** Returns a copy of the JSON in UTF-8. */
    public byte[] jsonBytes() {
        return json.clone();
    }

    /** Returns a read-only view of the JSON in UTF-8. */
    public ByteBuffer jsonBuffer() {
        return ByteBuffer.wrap(json).asReadOnlyBuffer();
    }

    /** Returns the first string of a field. A nested field has a dotted name, such as {@code author.name}. */
    public Optional<String> text(String field) {
        return texts().getOrDefault(field, List.of()).stream().findFirst();
    }

    /** Returns every string of the document under its field's dotted name, in the order of the JSON. */
    public Map<String, List<String>> texts() {
        Map<String, List<String>> texts = new LinkedHashMap<>();
        try (JsonParser parser = Json.FACTORY.createParser(json)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token == JsonToken.VALUE_STRING) {
                    texts.computeIfAbsent(dottedName(parser.getParsingContext()), name -> new ArrayList<>())
                            .add(parser.getText());
                }
            }
        } catch (IOException e) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_DOCUMENT, "the document is not JSON: " + e.getMessage(), e);
        }
        return texts;
    }

    private static String dottedName(JsonStreamContext innermost) {
        ArrayDeque<String> names = new ArrayDeque<>();
        for (JsonStreamContext context = innermost; context != null; context = context.getParent()) {
            if (context.inObject() && !context.getCurrentName().isEmpty()) {
                names.addFirst(context.getCurrentName());
            }
        }
        return String.join(".", names);
    }

    /** Refuses half a surrogate pair, which UTF-8 would quietly turn into a question mark. */
    static String requireUnicode(String text, String what) {
        for (int at = 0; at < text.length(); at++) {
            if (Character.isSurrogate(text.charAt(at))) {
                if (!Character.isSupplementaryCodePoint(text.codePointAt(at))) {
                    throw new DunlinException(
                            DunlinException.Kind.BAD_DOCUMENT, what + " has half a surrogate pair at character " + at);
                }
                at++;
            }
        }
        return text;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Document document && id.equals(document.id) && Arrays.equals(json, document.json);
    }

    @Override
    public int hashCode() {
        return 31 * id.hashCode() + Arrays.hashCode(json);
    }

    @Override
    public String toString() {
        return id + " " + json();
    }

    /** Collects fields. One that is given several values becomes an array. */
    public static final class Builder {
        private final String id;
        private final Map<String, List<String>> fields = new LinkedHashMap<>();

        private Builder(String id) {
            this.id = id;
        }

        /** Adds a string, which is text unless the field is declared as something else. */
        public Builder text(String field, String value) {
            return add(field, quote(value));
        }

        public Builder number(String field, long value) {
            return add(field, Long.toString(value));
        }

        /** Adds a number, which must be finite. */
        public Builder number(String field, double value) {
            if (!Double.isFinite(value)) {
                throw new DunlinException(
                        DunlinException.Kind.BAD_DOCUMENT, "field " + quote(field) + " cannot hold " + value);
            }
            return add(field, Double.toString(value));
        }

        public Builder bool(String field, boolean value) {
            return add(field, Boolean.toString(value));
        }

        /** Adds the terms and weights of a sparse field. */
        public Builder weights(String field, Map<String, ? extends Number> weights) {
            StringJoiner json = new StringJoiner(",", "{", "}");
            weights.forEach((term, weight) -> {
                if (!Double.isFinite(weight.doubleValue())) {
                    throw new DunlinException(
                            DunlinException.Kind.BAD_DOCUMENT,
                            "term " + quote(term) + " of field " + quote(field) + " cannot weigh " + weight);
                }
                json.add(quote(term) + ":" + weight);
            });
            return add(field, json.toString());
        }

        private Builder add(String field, String json) {
            fields.computeIfAbsent(field, name -> new ArrayList<>(1)).add(json);
            return this;
        }

        public Document build() {
            StringJoiner json = new StringJoiner(",", "{", "}");
            fields.forEach((field, values) -> json.add(
                    quote(field) + ":" + (values.size() == 1 ? values.get(0) : "[" + String.join(",", values) + "]")));
            return of(id, json.toString());
        }
    }

    /** Loads the JSON parser only for callers that read fields. */
    private static final class Json {
        static final JsonFactory FACTORY = JsonFactory.builder()
                .streamReadConstraints(StreamReadConstraints.builder()
                        .maxStringLength(Integer.MAX_VALUE)
                        .maxNumberLength(Integer.MAX_VALUE)
                        .build())
                .build();
    }
}
