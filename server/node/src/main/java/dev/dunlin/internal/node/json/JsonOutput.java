package dev.dunlin.internal.node.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.dunlin.model.Suggestion;
import dev.dunlin.model.Token;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.Collection;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes results as JSON on one line.  */
public final class JsonOutput {

    private static final JsonFactory JSON = new JsonFactory();

    /** A value that is JSON already. */
    public record Raw(String json) {}

    private JsonOutput() {}

    /** Makes an object of names and values, which alternate. A member whose value is null is left out. */
    public static Map<String, Object> object(@Nullable Object... namesAndValues) {
        Map<String, Object> members = new LinkedHashMap<>();
        for (int at = 0; at < namesAndValues.length; at += 2) {
            Object value = namesAndValues[at + 1];
            if (value != null) {
                members.put(String.valueOf(namesAndValues[at]), value);
            }
        }
        return members;
    }

    /** Writes a tree of maps, collections, numbers, booleans and {@link Raw} values. Anything else becomes a string. */
    public static String toJson(Object tree) {
        StringWriter text = new StringWriter();
        try (JsonGenerator json = JSON.createGenerator(text)) {
            write(tree, json);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return text.toString();
    }

    private static void write(@Nullable Object value, JsonGenerator json) throws IOException {
        switch (value) {
            case null -> json.writeNull();
            case Map<?, ?> members -> {
                json.writeStartObject();
                for (Map.Entry<?, ?> member : members.entrySet()) {
                    json.writeFieldName(String.valueOf(member.getKey()));
                    write(member.getValue(), json);
                }
                json.writeEndObject();
            }
            case Collection<?> elements -> {
                json.writeStartArray();
                for (Object element : elements) {
                    write(element, json);
                }
                json.writeEndArray();
            }
            case Raw raw -> json.writeRawValue(raw.json);
            case Number _, Boolean _ -> json.writeObject(value);
            default -> json.writeString(value.toString());
        }
    }

    public static String tokens(List<Token> tokens) {
        var entries = tokens.stream()
                .map(each -> object(
                        "token",
                        each.term(),
                        "position",
                        each.position(),
                        "start_offset",
                        each.start(),
                        "end_offset",
                        each.end()));
        return safe(toJson(object("tokens", entries.toList())));
    }

    public static String suggestions(List<Suggestion> suggestions) {
        var entries = suggestions.stream().map(each -> object("text", each.text(), "documents", each.documents()));
        return safe(toJson(object("suggestions", entries.toList())));
    }

    /** Keeps valid JSON's meaning: a raw tab or line end can only lie between tokens, any other control only in a string. */
    public static String safe(String json) {
        return escapeControls(json.replace('\n', ' ').replace('\r', ' ').replace('\t', ' '));
    }

    /**
     * Replaces each control character with its JSON escape. JSON with no white space but spaces between its tokens
     * therefore keeps its meaning.
     */
    public static String escapeControls(String text) {
        StringBuilder safe = new StringBuilder(text.length());
        for (int at = 0; at < text.length(); at++) {
            char next = text.charAt(at);
            if (next == '\n' || next == '\t' || next == '\r') {
                safe.append(next == '\n' ? "\\n" : next == '\t' ? "\\t" : "\\r");
            } else if (isUnsafe(next)) {
                safe.append("\\u").append(HexFormat.of().toHexDigits(next));
            } else {
                safe.append(next);
            }
        }
        return safe.toString();
    }

    /** Control characters, the separators of lines and paragraphs, and what overrides the direction of text. */
    static boolean isUnsafe(char character) {
        return Character.isISOControl(character)
                || (character >= 0x2028 && character <= 0x202E)
                || (character >= 0x2066 && character <= 0x2069);
    }
}
