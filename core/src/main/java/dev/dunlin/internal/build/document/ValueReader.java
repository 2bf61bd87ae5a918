package dev.dunlin.internal.build.document;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.internal.schema.FieldKind;
import dev.dunlin.internal.schema.Numbers;
import dev.dunlin.internal.schema.SparseField;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.schema.ValueParser;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldType;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Reads the values of a document that go to columns and sparse fields, or refuses them by field, type and value. */
final class ValueReader {
    private static final int SHOWN_BYTES = 256;

    /** A longer number has more digits than the fast path of {@link Numbers} takes, and a weight needs none of them. */
    private static final int SHORT_NUMBER = 15;

    private final Value value = new Value();
    private final ByteRun term = new ByteRun();
    private final byte[] digits = new byte[SHORT_NUMBER];
    private boolean rounded;

    /** Reads a value of a declared field. Returns null for an empty string, which is no value. */
    @Nullable
    Value declared(String field, ValueParser parser, byte[] text, int offset, int length, boolean quoted) {
        if (length == 0) {
            return null;
        }
        String problem = parser.parse(text, offset, length, quoted, value);
        if (problem != null) {
            boolean tooLong = length > Limits.MAX_KEYWORD_BYTES && parser.type() == FieldType.KEYWORD;
            throw refusal(tooLong, field, parser.type(), shown(text, offset, length, quoted) + " " + problem);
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

    /** Reads a value as {@link #declared} does, but returns null if it does not fit. */
    @Nullable
    Value ifFitting(ValueParser parser, byte[] text, int offset, int length, boolean quoted) {
        return length > 0 && parser.parse(text, offset, length, quoted, value) == null ? value : null;
    }

    /** Reads a string as {@link #escaped} does, but returns null if it does not fit. */
    @Nullable
    Value ifFitting(ValueParser parser, String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        return text.codePoints().anyMatch(Utf8::isSurrogate) ? null : ifFitting(parser, bytes, 0, bytes.length, true);
    }

    /** Returns whether the last undeclared number was beyond 64 bits, so that its value is only the nearest. */
    boolean wasRounded() {
        return rounded;
    }

    /** Reads a JSON number, true or false in a field that is not declared. */
    Value undeclared(byte[] text, int offset, int length) {
        rounded = false;
        if (text[offset] == 't' || text[offset] == 'f') {
            return value.setKeyword(text, offset, length);
        }
        Numbers.Fit fit = Numbers.parse(text, offset, length, value);
        rounded = fit == Numbers.Fit.LOSSY || fit == Numbers.Fit.NONE;
        if (rounded) {
            double nearest = Double.parseDouble(new String(text, offset, length, StandardCharsets.ISO_8859_1));
            value.setFloat(Math.clamp(nearest, -Double.MAX_VALUE, Double.MAX_VALUE));
        }
        return value;
    }

    static DunlinException misfit(String field, FieldType type, String problem) {
        return refusal(false, field, type, problem);
    }

    private static DunlinException refusal(boolean pastLimit, String field, FieldType type, String problem) {
        return new DunlinException(
                pastLimit ? DunlinException.Kind.LIMIT_EXCEEDED : DunlinException.Kind.BAD_DOCUMENT,
                "field " + Printable.quote(field) + " is declared as " + type + ", but " + problem);
    }

    private static String shown(byte[] bytes, int offset, int length, boolean quoted) {
        String text = new String(bytes, offset, Math.min(length, SHOWN_BYTES), StandardCharsets.UTF_8);
        return quoted ? Printable.quote(text) : Printable.of(text, 60);
    }

    /** Reads from an object's opening brace to its closing one, or until it has more members than fit. Returns how many. */
    int readVector(JsonParser parser, SparseField field, ParsedDocument document, int room) throws IOException {
        SparseVector vector = null;
        int members = 0;
        for (String key; members <= room && (key = parser.nextFieldName()) != null; members++) {
            int weight = readWeight(parser, field, key);
            if (weight == 0) {
                continue;
            }
            vector = vector == null ? document.vectorOf(field) : vector;
            if (vector.add(encode(field, key), weight) > Limits.MAX_STORED_WEIGHT) {
                throw refusal(
                        true,
                        field.name(),
                        FieldType.SPARSE,
                        "the weights of the repeated term " + Printable.quote(key) + " add up to " + field.overLimit());
            }
            if (field.kind() == FieldKind.COUNTS && vector.documentLength() > Limits.MAX_STORED_WEIGHT) {
                throw refusal(true, field.name(), FieldType.SPARSE, "its counts add up to " + field.overLimit());
            }
        }
        return members;
    }

    private int readWeight(JsonParser parser, SparseField field, String key) throws IOException {
        JsonToken token = parser.nextToken();
        if (token == JsonToken.VALUE_NULL) {
            return 0;
        }
        if (token.isStructStart()) {
            throw misfit(
                    field.name(),
                    FieldType.SPARSE,
                    "the term " + Printable.quote(key) + " has an object or an array for its weight");
        }
        double weight = token.isNumeric() ? number(parser) : quotedNumber(parser.getText());
        String problem = Double.isNaN(weight) ? "is not a number" : field.problemWith(weight);
        if (problem != null) {
            String shown = token == JsonToken.VALUE_STRING
                    ? Printable.quote(parser.getText())
                    : Printable.of(parser.getText(), 60);
            String message = "the weight " + shown + " of the term " + Printable.quote(key) + " " + problem;
            throw refusal(problem.endsWith(field.overLimit()), field.name(), FieldType.SPARSE, message);
        }
        return field.stored(weight);
    }

    private double number(JsonParser parser) throws IOException {
        int length = parser.getTextLength();
        if (length > SHORT_NUMBER) {
            return Double.parseDouble(parser.getText());
        }
        char[] chars = parser.getTextCharacters();
        for (int i = 0, offset = parser.getTextOffset(); i < length; i++) {
            digits[i] = (byte) chars[offset + i];
        }
        return parse(digits, length);
    }

    private double quotedNumber(String text) {
        byte[] bytes = text.strip().getBytes(StandardCharsets.UTF_8);
        return parse(bytes, bytes.length);
    }

    private double parse(byte[] text, int length) {
        return Numbers.parse(text, 0, length, value) == Numbers.Fit.NONE ? Double.NaN : value.toDouble();
    }

    private ByteRun encode(SparseField field, String key) {
        term.clear();
        for (int index = 0, length = 0; index < key.length(); ) {
            int codePoint = key.codePointAt(index);
            if (Utf8.isSurrogate(codePoint)) {
                throw misfit(
                        field.name(),
                        FieldType.SPARSE,
                        "the term " + Printable.quote(key) + " has half a surrogate pair");
            }
            length = Utf8.encode(codePoint, term.resize(length + Utf8.length(codePoint)), length);
            index += Character.charCount(codePoint);
        }
        if (term.length() > Limits.MAX_TERM_BYTES) {
            throw refusal(
                    true,
                    field.name(),
                    FieldType.SPARSE,
                    "the term " + Printable.quote(key) + " has " + term.length() + " bytes, and the limit is "
                            + Limits.MAX_TERM_BYTES);
        }
        if (key.isEmpty()) {
            term.append(SparseField.EMPTY_TERM);
        }
        return term;
    }
}
