package dev.dunlin.internal.importer;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonEOFException;
import dev.dunlin.internal.base.util.JsonObject;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Reasons;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.internal.importer.input.BadRecord;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * One JSON object, as it was written. Jackson checks its syntax and finds its members. The key's member is cut out, and
 * every other character goes to the index unchanged.
 */
final class JsonRecord {
    /** A member starts at its name. */
    private record Member(int start, int valueStart, boolean isKeyable) {}

    /** Names are not remembered, since vectors have thousands. An envelope or a bulk update adds a level of nesting. */
    static final JsonFactory JSON = JsonFactory.builder()
            .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(Limits.MAX_DOCUMENT_DEPTH + 1)
                    .maxNumberLength(Integer.MAX_VALUE)
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build();

    /** The ends of Jackson's messages that speak of its own settings. */
    private static final Pattern ADVICE = Pattern.compile(
            "(?s)(: enable `| \\(for \\w+ starting at| \\(start marker| \\(not recognized as|, from `).*");

    /** The members of a hit, or of a get's reply, whose names have no underscore. */
    private static final Set<String> METADATA =
            Set.of("sort", "fields", "highlight", "matched_queries", "inner_hits", "ignored_field_values", "found");

    final long line;
    final List<String> names = new ArrayList<>();
    private final String text;
    private final boolean isLine;
    private final List<Member> members = new ArrayList<>();

    /** Where the closing brace stands. */
    private final int end;

    /** The member that is cut out, or -1. */
    private int key = -1;

    /** Reads text that starts on this line. Errors give a column if it is the whole line. */
    JsonRecord(String text, long line, boolean isLine) throws BadRecord, IOException {
        this.text = text;
        this.line = line;
        this.isLine = isLine;
        try (JsonParser parser = JSON.createParser(text)) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw badJson(offset(parser), "expected a JSON object");
            }
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                names.add(parser.currentName());
                int start = offset(parser);
                JsonToken value = parser.nextToken();
                members.add(new Member(start, offset(parser), value == JsonToken.VALUE_STRING || value.isNumeric()));
                // Jackson reads a string several times faster than it skips one.
                parser.skipChildren().finishToken();
            }
            end = offset(parser);
            if (parser.nextToken() != null) {
                throw badJson(offset(parser), "expected the end of the line");
            }
        } catch (JsonProcessingException bad) {
            if (bad.getOriginalMessage().contains("nesting depth")) {
                throw new BadRecord(
                        "the document passes the limit of " + Limits.MAX_DOCUMENT_DEPTH + " nested objects and arrays");
            }
            String problem = bad instanceof JsonEOFException
                    ? "the record ends too soon"
                    : Printable.of(ADVICE.matcher(bad.getOriginalMessage()).replaceFirst(""), 200);
            throw badJson(bad.getLocation() == null ? 0 : bad.getLocation().getCharOffset(), problem);
        }
    }

    private static int offset(JsonParser parser) {
        return (int) parser.currentTokenLocation().getCharOffset();
    }

    private BadRecord badJson(long offset, String problem) {
        int at = Math.clamp(offset, 0, text.length());
        long lines = (text.substring(0, at) + " ").lines().count();
        String place = isLine
                ? " at column " + (1 + text.codePointCount(0, at))
                : lines > 1 ? " in line " + (line + lines - 1) : "";
        return new BadRecord("bad JSON" + place + ": " + problem);
    }

    /** Returns where a member's value ends, before the white space and the comma that follow it. */
    private int valueEnd(int member) {
        int at = member + 1 < members.size() ? members.get(member + 1).start() : end;
        while (text.charAt(at - 1) == ',' || text.charAt(at - 1) <= ' ') {
            at--;
        }
        return at;
    }

    /** Returns a member's value as it is spelled, or "" if there is no such member. */
    String json(String name) {
        int at = names.indexOf(name);
        return at < 0 ? "" : text.substring(members.get(at).valueStart(), valueEnd(at));
    }

    /** Returns a member's value if that is an object. */
    @Nullable
    JsonRecord object(String name) throws BadRecord, IOException {
        String json = json(name);
        return json.startsWith("{") ? new JsonRecord(json, line, false) : null;
    }

    /**
     * Returns the document in an envelope, such as <code>{"_id":"7","_source":{...}}</code> from Elasticsearch's dumps and
     * {@code export}, or null if the record has fields of its own.
     */
    @Nullable
    JsonRecord contents() throws BadRecord, IOException {
        for (int at = 0; at < names.size(); at++) {
            String name = names.get(at);
            if (at != key && !name.startsWith("_") && (members.get(at).isKeyable() || !METADATA.contains(name))) {
                return null;
            }
        }
        return object("_source");
    }

    /** Returns the value of the first of these names that is there, and leaves it out of the document unless it is declared. */
    @Nullable
    String takeKey(List<String> candidates, Set<String> declared) throws BadRecord, IOException {
        for (String name : candidates) {
            int at = names.indexOf(name);
            if (at < 0) {
                continue;
            } else if (at != names.lastIndexOf(name)) {
                throw new BadRecord("the key \"" + name + "\" occurs more than once");
            } else if (!members.get(at).isKeyable()) {
                throw new BadRecord(
                        "the key \"" + name + "\" must be a string or a number; --id-field can name another field");
            }
            key = declared.contains(name) ? -1 : at;
            String json = json(name);
            if (json.indexOf('\\') < 0) {
                return StringUtils.unwrap(json, '"');
            }
            try (JsonParser parser = JSON.createParser(json)) {
                String value = parser.nextTextValue();
                if (value.codePoints().anyMatch(Utf8::isSurrogate)) {
                    throw new BadRecord("the key \"" + name + "\" escapes half of a surrogate pair");
                }
                return value;
            }
        }
        return null;
    }

    /** Returns the object as it was written, less its key. */
    String document() {
        if (key < 0) {
            return text.trim();
        }
        // One comma goes with the member: the one after it, or for the last member the one before.
        boolean isLast = key == members.size() - 1;
        int open = text.indexOf('{');
        int from = !isLast ? members.get(key).start() : key == 0 ? open + 1 : valueEnd(key - 1);
        int to = isLast ? valueEnd(key) : members.get(key + 1).start();
        return text.substring(open, from) + text.substring(to, end + 1);
    }

    /** Returns the {@link #document} without white space, and with no needless escapes in its members' names. */
    String compact() throws BadRecord {
        return parse(document()).toString();
    }

    static JsonObject parse(String json) throws BadRecord {
        try {
            return JsonObject.parse(json);
        } catch (IOException bad) {
            throw new BadRecord("bad JSON: " + Printable.of(Reasons.of(bad), 200));
        }
    }
}
