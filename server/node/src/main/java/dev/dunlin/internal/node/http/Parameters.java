package dev.dunlin.internal.node.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.dunlin.internal.base.util.JsonFaults;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.internal.node.net.RequestFailure;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A request's options, from its URL or from the members of a JSON body, which have the same names. An unknown one is
 * refused, since to ignore it would be to answer another question. The request's thread owns this.
 */
public final class Parameters {
    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    private static final char REPLACEMENT = '\uFFFD';

    private enum Form {
        PLAIN,
        /** Of a JSON array. It is never split at commas. */
        ELEMENT,
        STRUCTURE
    }

    private record Value(String text, Form form) {}

    private final Set<String> known;
    private final Map<String, List<Value>> values = new LinkedHashMap<>();
    private int count;

    Parameters(@Nullable String query, Set<String> known) {
        this.known = known;
        for (String pair : query == null
                ? List.<String>of()
                : List.of(query.replace('+', ' ').split("&"))) {
            if (!pair.isEmpty()) {
                String[] parts = pair.split("=", 2);
                String name = decodeUrl(parts[0], "a parameter's name");
                String place = "the parameter " + Printable.quote(name);
                add(name, parts.length == 1 ? "" : decodeUrl(parts[1], place), Form.PLAIN);
            }
        }
    }

    /** Reads the members of an object that was itself a parameter's value. */
    public static Parameters of(String json, Set<String> known) {
        Parameters parameters = new Parameters(null, known);
        parameters.addJson(json);
        return parameters;
    }

    /** Adds the members of an object. A null is no value, and an object within is kept as its JSON. */
    void addJson(String json) {
        try (JsonParser parser = JSON.createParser(json)) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw RequestFailure.badRequest("the body must be a JSON object");
            }
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                if (parser.nextToken() != JsonToken.START_ARRAY) {
                    addValue(name, parser, json, Form.PLAIN);
                    continue;
                }
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    addValue(name, parser, json, Form.ELEMENT);
                }
            }
            if (parser.nextToken() != null) {
                throw RequestFailure.badRequest("the body goes on after its JSON object");
            }
        } catch (JsonProcessingException failure) {
            throw RequestFailure.badRequest("the body has " + JsonFaults.describe(failure, true));
        } catch (IOException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private void addValue(String name, JsonParser parser, String json, Form form) throws IOException {
        if (parser.currentToken().isStructStart()) {
            int start = (int) parser.currentTokenLocation().getCharOffset();
            int end = (int) parser.skipChildren().currentLocation().getCharOffset();
            add(name, json.substring(start, end), Form.STRUCTURE);
        } else if (parser.currentToken() != JsonToken.VALUE_NULL) {
            if (parser.getText().codePoints().anyMatch(Utf8::isSurrogate)) {
                throw wrong(name, "escapes half of a surrogate pair");
            }
            add(name, parser.getText(), form);
        }
    }

    private void add(String name, String text, Form form) {
        if (!known.contains(name)) {
            String names = known.isEmpty() ? "none" : String.join(", ", new TreeSet<>(known));
            throw wrong(name, "is not known; this route takes " + names);
        }
        if (++count > Limits.MAX_HTTP_PARAMETERS) {
            throw RequestFailure.pastLimit(
                    "the request's parameters are past the limit of " + Limits.MAX_HTTP_PARAMETERS + " values");
        }
        values.computeIfAbsent(name, _ -> new ArrayList<>()).add(new Value(text, form));
    }

    public boolean has(String name) {
        return values.containsKey(name);
    }

    private List<Value> scalars(String name) {
        List<Value> given = values.getOrDefault(name, List.of());
        if (given.stream().anyMatch(value -> value.form == Form.STRUCTURE)) {
            throw wrong(name, "takes strings, numbers or booleans");
        }
        return given;
    }

    /** Returns the text of a value that is JSON itself. */
    public String json(String name, String otherwise) {
        List<Value> given = values.getOrDefault(name, List.of());
        return given.size() == 1 ? given.getFirst().text : text(name, otherwise);
    }

    /** Returns each value as it is, or what a function makes of the JSON of an object or an array. */
    public List<String> textsOrJson(String name, UnaryOperator<String> ofJson) {
        return values.getOrDefault(name, List.of()).stream()
                .map(value -> value.form == Form.STRUCTURE ? ofJson.apply(value.text) : value.text)
                .toList();
    }

    /** Returns the JSON of each of one or more objects. */
    public List<String> objects(String name) {
        List<String> given =
                values.getOrDefault(name, List.of()).stream().map(Value::text).toList();
        if (given.isEmpty() || !given.stream().allMatch(text -> text.startsWith("{"))) {
            throw wrong(name, "takes an array of one or more objects");
        }
        return given;
    }

    public List<String> all(String name) {
        return scalars(name).stream().map(Value::text).toList();
    }

    /** Returns names, which may also be given with commas between them. */
    public List<String> names(String name) {
        return scalars(name).stream()
                .flatMap(value -> value.form == Form.ELEMENT
                        ? Stream.of(value.text)
                        : Arrays.stream(value.text.split(",", Limits.MAX_HTTP_PARAMETERS))
                                .map(String::strip))
                .limit(Limits.MAX_HTTP_PARAMETERS)
                .toList();
    }

    public String text(String name) {
        List<String> all = all(name);
        if (all.size() != 1) {
            throw wrong(name, all.isEmpty() ? "is missing" : "is given more than once");
        }
        return all.getFirst();
    }

    public String text(String name, String otherwise) {
        return has(name) ? text(name) : otherwise;
    }

    public int count(String name, int otherwise) {
        return has(name) ? parse(name, Parameters::count, "a whole number from 0 to " + Integer.MAX_VALUE) : otherwise;
    }

    private static int count(String text) {
        int number = Integer.parseInt(text);
        if (number < 0) {
            throw new NumberFormatException();
        }
        return number;
    }

    public float number(String name, float otherwise) {
        return has(name) ? parse(name, Float::parseFloat, "a number") : otherwise;
    }

    /** A name with no value means true. */
    public boolean flag(String name, boolean otherwise) {
        return switch (text(name, String.valueOf(otherwise))) {
            case "", "true", "1" -> true;
            case "false", "0" -> false;
            default -> throw wrong(name, "must be true or false");
        };
    }

    private <T> T parse(String name, Function<String, T> parser, String expected) {
        try {
            return parser.apply(text(name));
        } catch (NumberFormatException _) {
            throw wrong(name, "must be " + expected + ", not " + Printable.quote(text(name)));
        }
    }

    private static RequestFailure wrong(String name, String problem) {
        return RequestFailure.badRequest("the parameter " + Printable.quote(name) + " " + problem);
    }

    /**
     * Decodes a part of a URL. The usual decoders replace what is not UTF-8, which would search for or write another text.
     * The message names the place and never quotes the text, since a careless client may have put a secret there.
     */
    static String decodeUrl(String encoded, String place) {
        byte[] bytes = encoded.getBytes(UTF_8);
        int length = 0;
        for (int at = 0; at < bytes.length; at++) {
            if (bytes[at] != '%') {
                bytes[length++] = bytes[at];
            } else if (at + 2 < bytes.length
                    && HexFormat.isHexDigit(bytes[at + 1])
                    && HexFormat.isHexDigit(bytes[at + 2])) {
                bytes[length++] =
                        (byte) (HexFormat.fromHexDigit(bytes[at + 1]) << 4 | HexFormat.fromHexDigit(bytes[at + 2]));
                at += 2;
            } else {
                throw RequestFailure.badRequest(
                        place + " has a % without two hexadecimal digits; write a percent sign as %25");
            }
        }
        // Bytes that were sent unescaped have been decoded already, and the bad ones replaced.
        if (Utf8.skipValid(bytes, 0, length) < length || encoded.indexOf(REPLACEMENT) >= 0) {
            throw RequestFailure.badRequest(place + " is not UTF-8");
        }
        return new String(bytes, 0, length, UTF_8);
    }
}
