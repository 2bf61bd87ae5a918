package dev.dunlin.internal.search.query;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.dunlin.internal.base.util.JsonFaults;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A value in a structured query's JSON, which knows its place for errors. It notes which members have been asked for, so
 * that any other is refused by name and none is ever ignored.
 */
final class JsonValue {
    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .build();

    /** A clause takes up to four levels, as in {@code {"function_score": {"functions": [{"filter": ...}]}}}. */
    private static final int MAX_DEPTH = 4 * Limits.MAX_QUERY_DEPTH + 8;

    /** About what a value takes of the heap, besides its text. */
    private static final int VALUE_BYTES = 100;

    private final @Nullable JsonValue parent;

    /** Null in an array. */
    private final @Nullable String name;

    private final JsonToken token;
    private String text = "";
    private List<JsonValue> elements = List.of();
    private Map<String, JsonValue> members = Map.of();
    private boolean used;

    private JsonValue(@Nullable JsonValue parent, @Nullable String name, JsonToken token) {
        this.parent = parent;
        this.name = name;
        this.token = token;
    }

    static JsonValue parse(byte[] utf8, int offset, int length) {
        if (length > Limits.MAX_STRUCTURED_QUERY_BYTES) {
            throw pastLimit(Limits.MAX_STRUCTURED_QUERY_BYTES + " bytes");
        }
        if (Utf8.skipValid(utf8, offset, offset + length) < offset + length) {
            throw new DunlinException(DunlinException.Kind.BAD_QUERY, "the query is not UTF-8");
        }
        try (JsonParser parser = JSON.createParser(utf8, offset, length)) {
            JsonValue root = new JsonValue(null, null, parser.nextToken());
            int values = root.read(parser, 0, 0);
            if (parser.nextToken() != null) {
                throw root.wrong("goes on after its JSON object");
            }
            SearchMemory.hold((long) values * VALUE_BYTES + length);
            return root;
        } catch (JsonProcessingException bad) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_QUERY, "the query has " + JsonFaults.describe(bad, true), bad);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    /** Takes the number of values read before this one, and returns the number with it. */
    private int read(JsonParser parser, int depth, int before) throws IOException {
        int values = before + 1;
        if (depth > MAX_DEPTH) {
            throw pastLimit(Limits.MAX_QUERY_DEPTH + " nested clauses");
        }
        if (values > Limits.MAX_QUERY_VALUES) {
            throw pastLimit(Limits.MAX_QUERY_VALUES + " values");
        }
        if (token == JsonToken.START_OBJECT) {
            members = new LinkedHashMap<>();
            for (String key; (key = parser.nextFieldName()) != null; ) {
                JsonValue member = new JsonValue(this, whole(key), parser.nextToken());
                if (members.put(key, member) != null) {
                    throw member.wrong("is given more than once");
                }
                values = member.read(parser, depth + 1, values);
            }
        } else if (token == JsonToken.START_ARRAY) {
            elements = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                elements.add(new JsonValue(this, null, parser.currentToken()));
                values = elements.getLast().read(parser, depth + 1, values);
            }
        } else {
            text = whole(parser.getText());
        }
        return values;
    }

    private String whole(String given) {
        for (int at = 0; at < given.length(); at += Character.charCount(given.codePointAt(at))) {
            if (Utf8.isSurrogate(given.codePointAt(at))) {
                throw wrong("escapes half of a surrogate pair");
            }
        }
        return given;
    }

    String name() {
        return name == null ? "" : name;
    }

    boolean isObject() {
        return token == JsonToken.START_OBJECT;
    }

    boolean isArray() {
        return token == JsonToken.START_ARRAY;
    }

    boolean isNull() {
        return token == JsonToken.VALUE_NULL;
    }

    /** Returns a member of an object, or null if it has none of that name. */
    @Nullable
    JsonValue find(String key) {
        requireObject();
        JsonValue member = members.get(key);
        if (member != null) {
            member.used = true;
        }
        return member;
    }

    JsonValue get(String key) {
        JsonValue member = find(key);
        if (member == null) {
            throw wrong("needs " + Printable.quote(key));
        }
        return member;
    }

    <T extends @Nullable Object> T get(String key, Function<JsonValue, T> reader, T otherwise) {
        JsonValue member = find(key);
        return member == null ? otherwise : reader.apply(member);
    }

    /** Returns the one member that has not been asked for, whose name is that of a field or a kind. */
    JsonValue only(String what) {
        requireObject();
        List<String> names = unused();
        if (names.size() != 1) {
            throw wrong("must name one " + what + (names.isEmpty() ? "" : ", not " + listed(names)));
        }
        return get(names.getFirst());
    }

    /** Takes a member out of an object. */
    void forget(String key) {
        members.remove(key);
    }

    /** Refuses the first member that has not been asked for. */
    void refuseRest() {
        List<String> names = unused();
        if (!names.isEmpty()) {
            throw wrong("has the parameter " + Printable.quote(names.getFirst()) + ", which is not supported there");
        }
    }

    private List<String> unused() {
        List<String> names = new ArrayList<>();
        for (JsonValue member : members.values()) {
            if (!member.used) {
                names.add(member.name());
            }
        }
        return names;
    }

    private static String listed(Collection<String> names) {
        return String.join(
                " and ", names.stream().limit(3).map(Printable::quote).toList());
    }

    private void requireObject() {
        if (!isObject()) {
            throw wrong("must be an object");
        }
    }

    /** Returns an array's elements, or else this value alone. */
    List<JsonValue> list() {
        return isArray() ? elements : List.of(this);
    }

    /** Returns a string, or the spelling of a number or a boolean. */
    String text() {
        if (token.isStructStart() || isNull()) {
            throw wrong("must be a string, a number or a boolean");
        }
        return text;
    }

    List<String> texts() {
        return list().stream().map(JsonValue::text).toList();
    }

    boolean flag() {
        if (!text().equals("true") && !text.equals("false")) {
            throw wrong("must be true or false");
        }
        return text.equals("true");
    }

    double number(double least, double most) {
        return number(text(), least, most);
    }

    /** Reads a part of its text as a number. */
    double number(String part, double least, double most) {
        double number;
        try {
            number = Double.parseDouble(part);
        } catch (NumberFormatException _) {
            number = Double.NaN;
        }
        if (!(number >= least && number <= most)) {
            String bounds = least == -Double.MAX_VALUE ? "" : " from " + (long) least + " to " + (long) most;
            throw wrong("must be a number" + bounds + ", not " + Printable.quote(part));
        }
        return number;
    }

    int integer(int least, int most) {
        double number = number(least, most);
        if (number != Math.rint(number)) {
            throw wrong("must be a whole number, not " + Printable.quote(text));
        }
        return (int) number;
    }

    float boost() {
        return (float) number(0, Limits.MAX_QUERY_BOOST);
    }

    /** Returns the choice whose name it is, in either case. */
    <T> T choice(List<T> choices) {
        for (T choice : choices) {
            if (choice.toString().equalsIgnoreCase(text())) {
                return choice;
            }
        }
        String names = choices.toString().toLowerCase(Locale.ROOT);
        throw wrong("must be one of " + names + ", not " + Printable.quote(text));
    }

    DunlinException wrong(String problem) {
        String subject = parent == null ? "the query " : "in the query, " + place() + " ";
        return new DunlinException(DunlinException.Kind.BAD_QUERY, subject + problem);
    }

    private String place() {
        if (parent == null) {
            return "";
        }
        String outer = parent.place();
        return name == null
                ? outer + "[" + parent.elements.indexOf(this) + "]"
                : outer + (outer.isEmpty() ? "" : ".") + Printable.of(name, 60);
    }

    static DunlinException pastLimit(String limit) {
        return new DunlinException(DunlinException.Kind.LIMIT_EXCEEDED, "the query passes the limit of " + limit);
    }
}
