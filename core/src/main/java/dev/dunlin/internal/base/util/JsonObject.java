package dev.dunlin.internal.base.util;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The members of a JSON object, in order, each with its value as it was spelled, less white space. */
public final class JsonObject {
    /** One member. The text is the meaning of a string or the spelling of a number, and null for anything else. */
    public record Member(String name, String json, @Nullable String text) {}

    private static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private final List<Member> members = new ArrayList<>();

    /** Reads the object that the text starts with. */
    public static JsonObject parse(String json) throws IOException {
        JsonObject object = new JsonObject();
        object.read(json);
        return object;
    }

    /** Returns the names of as many members as can be read from the start of an object. */
    public static List<String> firstNames(String start) {
        List<String> names = new ArrayList<>();
        try (JsonParser parser = JSON.createParser(start)) {
            parser.nextToken();
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                names.add(name);
                parser.nextToken();
                parser.skipChildren();
            }
        } catch (IOException _) {
            // The start ends here, or is no JSON from here on.
        }
        return names;
    }

    private void read(String json) throws IOException {
        try (JsonParser parser = JSON.createParser(json)) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new IOException("expected a JSON object");
            }
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String name = parser.currentName();
                JsonToken kind = parser.nextToken();
                if (kind.isStructStart() || kind == JsonToken.VALUE_STRING) {
                    int start = (int) parser.currentTokenLocation().getCharOffset();
                    String text = kind.isStructStart() ? null : parser.getText();
                    int end = (int) parser.skipChildren().currentLocation().getCharOffset();
                    members.add(new Member(
                            name, text == null ? compact(json, start, end) : json.substring(start, end), text));
                } else {
                    members.add(new Member(name, parser.getText(), kind.isNumeric() ? parser.getText() : null));
                }
            }
        }
    }

    private static String compact(String json, int start, int end) {
        StringBuilder compact = new StringBuilder(end - start);
        boolean inString = false;
        boolean escaped = false;
        for (int at = start; at < end; at++) {
            char next = json.charAt(at);
            if (inString || next > ' ') {
                compact.append(next);
            }
            inString ^= next == '"' && !escaped;
            escaped = next == '\\' && !escaped;
        }
        return compact.toString();
    }

    public List<Member> members() {
        return Collections.unmodifiableList(members);
    }

    public @Nullable Member get(String name) {
        return members.stream()
                .filter(member -> member.name().equals(name))
                .findFirst()
                .orElse(null);
    }

    /** Returns the member's value if that is an object. */
    public @Nullable JsonObject object(String name) throws IOException {
        Member member = get(name);
        return member == null || !member.json().startsWith("{") ? null : parse(member.json());
    }

    /** Removes every member of this name, and returns how many there were. */
    public int remove(String name) {
        int before = members.size();
        members.removeIf(member -> member.name().equals(name));
        return before - members.size();
    }

    /** Adds a string, or several as an array. */
    public JsonObject add(String name, List<String> texts) {
        String values = texts.stream().map(JsonObject::quote).collect(Collectors.joining(","));
        members.add(
                texts.size() == 1
                        ? new Member(name, values, texts.getFirst())
                        : new Member(name, "[" + values + "]", null));
        return this;
    }

    /** Adds a value that is JSON already, or several as an array. Its text is not kept. */
    public void addJson(String name, List<String> values) {
        members.add(
                new Member(name, values.size() == 1 ? values.getFirst() : "[" + String.join(",", values) + "]", null));
    }

    public static String quote(String text) {
        return '"' + String.valueOf(JsonStringEncoder.getInstance().quoteAsString(text)) + '"';
    }

    @Override
    public String toString() {
        return members.stream()
                .map(member -> quote(member.name()) + ":" + member.json())
                .collect(Collectors.joining(",", "{", "}"));
    }
}
