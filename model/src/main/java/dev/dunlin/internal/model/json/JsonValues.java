package dev.dunlin.internal.model.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Settings in JSON as immutable maps, lists, strings, numbers and booleans. Keys are sorted, so equal settings print alike. */
public final class JsonValues {
    private JsonValues() {}

    /** Reads what {@link #write} wrote. */
    public static Object parse(String json) {
        try (JsonParser parser = new JsonFactory().createParser(json)) {
            parser.nextToken();
            return read(parser);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Reads the value at the parser's current token. It refuses a null and a repeated key. */
    public static Object read(JsonParser parser) throws IOException {
        JsonToken token = parser.currentToken();
        if (token == JsonToken.START_OBJECT) {
            Map<String, Object> members = new TreeMap<>();
            for (String key; (key = parser.nextFieldName()) != null; ) {
                parser.nextToken();
                if (members.put(key, read(parser)) != null) {
                    throw new JsonParseException(parser, write(key) + " is given twice");
                }
            }
            return Collections.unmodifiableMap(members);
        } else if (token == JsonToken.START_ARRAY) {
            List<Object> elements = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                elements.add(read(parser));
            }
            return List.copyOf(elements);
        } else if (token == JsonToken.VALUE_NULL) {
            throw new JsonParseException(parser, "null is no setting");
        }
        return token == JsonToken.VALUE_NUMBER_INT
                ? parser.getBigIntegerValue()
                : token.isBoolean() ? parser.getBooleanValue() : parser.getText();
    }

    public static String write(Object value) {
        if (value instanceof Map<?, ?> members) {
            return members.entrySet().stream()
                    .map(member -> write(member.getKey()) + ":" + write(member.getValue()))
                    .collect(Collectors.joining(",", "{", "}"));
        } else if (value instanceof List<?> elements) {
            return elements.stream().map(JsonValues::write).collect(Collectors.joining(",", "[", "]"));
        } else if (value instanceof String text) {
            return '"' + String.valueOf(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
        }
        return value.toString();
    }
}
