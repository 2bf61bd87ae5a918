package dev.dunlin.internal.build.document;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Merges one JSON object into another, as RFC 7396 says. Members that stay keep their place and their bytes, so no
 * number is rounded and no escape is rewritten. New ones come last. Of a key that the changes repeat, the last counts.
 */
public final class MergePatch {
    private static final Value EMPTY = new Value(new byte[] {'{', '}'}, 0, 2);

    /** The bytes of one JSON value. */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared by equals.
    private record Value(byte[] bytes, int start, int end) {
        boolean isObject() {
            return bytes[start] == '{';
        }

        boolean isNull() {
            return bytes[start] == 'n';
        }

        JsonParser parser() throws IOException {
            return DocumentParser.JSON.createParser(bytes, start, end - start);
        }
    }

    /** A member, whose name and colon start at an offset and reach up to its value. */
    private record Member(String name, int start, Value value) {}

    private final boolean keepsNulls;
    private final ByteRun out;
    private boolean changed;

    private MergePatch(boolean keepsNulls, ByteRun out) {
        this.keepsNulls = keepsNulls;
        this.out = out;
    }

    /**
     * Appends the merged document to {@code out}, and returns whether any value differs from the stored one.
     *
     * @param stored null to start from an empty object
     * @param keepsNulls whether null is a value, and removes nothing
     */
    public static boolean apply(@Nullable ByteRun stored, byte[] changes, boolean keepsNulls, ByteRun out) {
        MergePatch patch = new MergePatch(keepsNulls, out);
        try {
            Value document = stored == null ? EMPTY : new Value(stored.array(), 0, stored.length());
            patch.merge(document, new Value(changes, 0, changes.length));
            return patch.changed;
        } catch (StreamConstraintsException e) {
            throw new DunlinException(
                    Kind.LIMIT_EXCEEDED,
                    "the changes pass the limit of " + Limits.MAX_DOCUMENT_DEPTH + " nested objects and arrays, or of "
                            + Limits.MAX_FIELD_NAME_BYTES + " bytes in a field name");
        } catch (JsonProcessingException e) {
            long at = e.getLocation() == null ? changes.length : e.getLocation().getByteOffset();
            throw new DunlinException(Kind.BAD_DOCUMENT, DocumentParser.describe(e) + ", at byte " + (at + 1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void merge(Value document, Value changes) throws IOException {
        Map<String, Member> byName = new LinkedHashMap<>();
        members(changes).forEach(change -> byName.put(change.name(), change));
        Map<String, Member> left = new LinkedHashMap<>(byName);
        out.append((byte) '{');
        int first = out.length();
        for (Member old : members(document)) {
            Member change = left.remove(old.name());
            if (change != null) {
                write(old, change, first);
            } else if (byName.containsKey(old.name())) {
                // The document repeats a key, whose one new value has been written.
                changed = true;
            } else {
                writeName(old, first);
                append(old.value());
            }
        }
        for (Member change : left.values()) {
            write(null, change, first);
        }
        out.append((byte) '}');
    }

    private void write(@Nullable Member old, Member change, int first) throws IOException {
        Value value = change.value();
        if (value.isNull() && !keepsNulls) {
            changed |= old != null;
            return;
        }
        writeName(Objects.requireNonNullElse(old, change), first);
        if (value.isObject()) {
            Value base = old != null && old.value().isObject() ? old.value() : null;
            changed |= base == null;
            merge(base == null ? EMPTY : base, value);
        } else if (old != null && areEqual(old.value(), value)) {
            append(old.value());
        } else {
            changed = true;
            append(value);
        }
    }

    private void writeName(Member member, int first) {
        if (out.length() > first) {
            out.append((byte) ',');
        }
        out.append(member.value().bytes(), member.start(), member.value().start() - member.start());
    }

    private void append(Value value) {
        out.append(value.bytes(), value.start(), value.end() - value.start());
    }

    private static List<Member> members(Value object) throws IOException {
        List<Member> members = new ArrayList<>();
        try (JsonParser parser = object.parser()) {
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw new DunlinException(Kind.BAD_DOCUMENT, "the changes must be a JSON object");
            }
            for (parser.nextToken(); parser.currentToken() == JsonToken.FIELD_NAME; ) {
                String name = parser.currentName();
                int nameStart = offset(object, parser);
                parser.nextToken();
                int start = offset(object, parser);
                parser.skipChildren().nextToken();
                // The value ends before the white space and the comma that precede the next token.
                int end = offset(object, parser);
                while (",\t\n\r ".indexOf(object.bytes()[end - 1]) >= 0) {
                    end--;
                }
                members.add(new Member(name, nameStart, new Value(object.bytes(), start, end)));
            }
            if (parser.nextToken() != null) {
                throw new DunlinException(Kind.BAD_DOCUMENT, "text follows the closing brace of the changes");
            }
        }
        return members;
    }

    private static int offset(Value object, JsonParser parser) {
        return object.start() + (int) parser.currentTokenLocation().getByteOffset();
    }

    /** White space and escapes make no difference. The spelling of a number does, since it is what a get returns. */
    private static boolean areEqual(Value one, Value other) throws IOException {
        if (Arrays.equals(one.bytes(), one.start(), one.end(), other.bytes(), other.start(), other.end())) {
            return true;
        }
        try (JsonParser first = one.parser();
                JsonParser second = other.parser()) {
            while (first.nextToken() != null) {
                if (second.nextToken() != first.currentToken()
                        || !first.getText().equals(second.getText())) {
                    return false;
                }
            }
            return true;
        }
    }
}
