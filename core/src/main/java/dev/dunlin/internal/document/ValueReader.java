package dev.dunlin.internal.document;

import dev.dunlin.internal.schema.Numbers;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.schema.ValueParser;
import dev.dunlin.internal.util.Printable;
import dev.dunlin.internal.util.Utf8;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldType;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Reads the values of a document that go to columns, or refuses them by field, type and value. */
final class ValueReader {
    private static final int SHOWN_BYTES = 256;

    private final Value value = new Value();

    /** Reads a value of a declared field. Returns null for an empty string, which is no value. */
    @Nullable
    Value declared(String field, ValueParser parser, byte[] text, int offset, int length, boolean quoted) {
        if (length == 0) {
            return null;
        }
        String problem = parser.parse(text, offset, length, quoted, value);
        if (problem != null) {
            throw misfit(field, parser.type(), shown(text, offset, length, quoted) + " " + problem);
        }
        return value;
    }

    /** Reads a string that had escapes, which may have left half of a character. */
    @Nullable
    Value escaped(String field, ValueParser parser, String text) {
        if (text.codePoints().anyMatch(Utf8::isSurrogate)) {
            throw misfit(field, parser.type(), Printable.quote(text) + " has half a surrogate pair");
        }
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        return declared(field, parser, bytes, 0, bytes.length, true);
    }

    /** Reads a JSON number, true or false in a field that is not declared. */
    Value undeclared(String field, byte[] text, int offset, int length) {
        if (text[offset] == 't' || text[offset] == 'f') {
            return value.setKeyword(text, offset, length);
        }
        Numbers.Fit fit = Numbers.parse(text, offset, length, value);
        if (fit == Numbers.Fit.LOSSY || fit == Numbers.Fit.NONE) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_DOCUMENT,
                    "field " + Printable.quote(field) + " has the number " + shown(text, offset, length, false)
                            + ", which 64 bits cannot hold; quote it, or declare the field as a keyword");
        }
        return value;
    }

    static DunlinException misfit(String field, FieldType type, String problem) {
        return new DunlinException(
                DunlinException.Kind.BAD_DOCUMENT,
                "field " + Printable.quote(field) + " is declared as " + type + ", but " + problem);
    }

    private static String shown(byte[] bytes, int offset, int length, boolean quoted) {
        String text = new String(bytes, offset, Math.min(length, SHOWN_BYTES), StandardCharsets.UTF_8);
        return quoted ? Printable.quote(text) : Printable.of(text, 60);
    }
}
