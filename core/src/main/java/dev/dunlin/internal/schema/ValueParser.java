package dev.dunlin.internal.schema;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * Reads the values of one field that is not text, in documents and queries alike. Any thread may use it. Each method
 * returns null once it has set the value, or else why the text does not fit, to follow the text in a message.
 */
public final class ValueParser {
    private static final String EPOCH_SECOND = "epoch_second";
    private static final String EPOCH_MILLIS = "epoch_millis";
    private static final byte[] TRUE = "true".getBytes(StandardCharsets.UTF_8);
    private static final byte[] FALSE = "false".getBytes(StandardCharsets.UTF_8);

    /** Fewer digits in a string could be a year, a day or seconds. This many are milliseconds from 1973 on. */
    private static final int MILLISECOND_DIGITS = 12;

    private final FieldType type;
    private final boolean seconds;
    private final boolean milliseconds;
    private final Dates.@Nullable Format pattern;

    /** Throws {@link IllegalArgumentException} for a date format that cannot be used. */
    public ValueParser(FieldOptions options) {
        type = options.type();
        seconds = options.format().filter(EPOCH_SECOND::equals).isPresent();
        milliseconds = options.format().filter(EPOCH_MILLIS::equals).isPresent();
        pattern = seconds || milliseconds
                ? null
                : options.format().map(Dates.Format::new).orElse(null);
    }

    public FieldType type() {
        return type;
    }

    /** Reads a document's value: a JSON string's content if it is quoted, else a number, true or false. */
    public @Nullable String parse(byte[] text, int offset, int length, boolean quoted, Value out) {
        if (type == FieldType.TEXT || type == FieldType.KEYWORD) {
            if (length > Limits.MAX_KEYWORD_BYTES) {
                return "has " + length + " bytes, and the limit is " + Limits.MAX_KEYWORD_BYTES;
            }
            out.setKeyword(text, offset, length);
            return null;
        }
        if (length > 0 && (text[offset] == ' ' || text[offset + length - 1] == ' ')) {
            byte[] bare = string(text, offset, length).strip().getBytes(StandardCharsets.UTF_8);
            return parse(bare, 0, bare.length, quoted, out);
        }
        return switch (type) {
            case INTEGER -> integer(text, offset, length, out);
            case FLOAT -> floating(text, offset, length, out);
            case DATE -> date(text, offset, length, quoted, false, out);
            case SPARSE -> "is not an object of terms and weights, such as {\"tea\": 1.5}";
            case NESTED -> "is not an object";
            default -> truth(string(text, offset, length), out);
        };
    }

    /**
     * Reads a query's value or bound. Any number can bound a numeric field. A date gives the first millisecond that it
     * covers, or the last: ask for that in an upper bound that is included, or a lower one that is not.
     */
    public @Nullable String parseBound(byte[] text, int offset, int length, boolean last, Value out) {
        return switch (type) {
            case TEXT, KEYWORD, SPARSE -> {
                out.setKeyword(text, offset, length);
                yield null;
            }
            case INTEGER -> Numbers.parse(text, offset, length, out) == Numbers.Fit.NONE ? "is not a number" : null;
            case FLOAT ->
                floating(text, offset, length, out) == null
                                || Numbers.parse(text, offset, length, out) != Numbers.Fit.NONE
                        ? null
                        : "is not a number";
            case DATE -> date(text, offset, length, true, last, out);
            case NESTED -> "is no object; name a field within it";
            case BOOLEAN -> truth(string(text, offset, length), out);
        };
    }

    private static @Nullable String integer(byte[] text, int offset, int length, Value out) {
        Numbers.Fit fit = Numbers.parse(text, offset, length, out);
        if (fit == Numbers.Fit.EXACT && out.form() == Value.Form.INTEGER) {
            return null;
        }
        if (fit == Numbers.Fit.NONE) {
            return "is not a number";
        }
        return Math.abs(out.toDouble()) >= 0x1p63 ? "needs more than 64 bits" : "is not a whole number";
    }

    private static @Nullable String floating(byte[] text, int offset, int length, Value out) {
        Numbers.Fit fit = Numbers.parse(text, offset, length, out);
        if (fit == Numbers.Fit.NONE) {
            return "is not a number";
        }
        if (fit == Numbers.Fit.LOSSY
                || (!out.fitsDouble() && !Numbers.spells(BigDecimal.valueOf(out.integer()), out.toDouble()))) {
            return "would become " + out.toDouble();
        }
        out.setFloat(out.toDouble());
        return null;
    }

    private static @Nullable String truth(String text, Value out) {
        boolean yes = text.equalsIgnoreCase("true") || text.equals("1");
        if (!yes && !text.equalsIgnoreCase("false") && !text.equals("0")) {
            return "is neither true nor false";
        }
        out.setKeyword(yes ? TRUE : FALSE, 0, yes ? TRUE.length : FALSE.length);
        return null;
    }

    private @Nullable String date(byte[] bytes, int offset, int length, boolean quoted, boolean last, Value out) {
        Dates.Span span =
                pattern == null ? Dates.parseIso(bytes, offset, length) : pattern.parse(string(bytes, offset, length));
        if (span == null && seconds && Numbers.parse(bytes, offset, length, out) != Numbers.Fit.NONE) {
            if (Math.abs(out.toDouble()) >= 1e11) {
                return "is too large for seconds since 1970";
            }
            out.setInteger(Math.round(out.toDouble() * 1000));
            return null;
        }
        boolean numeric = milliseconds || !quoted || length >= MILLISECOND_DIGITS;
        if (span == null && numeric && integer(bytes, offset, length, out) == null) {
            boolean ambiguous = !milliseconds && bytes[offset] != '-' && (length == 4 || length == 8 || length == 10);
            return ambiguous
                    ? "could be a year, a day or seconds as well as milliseconds; quote a year or a day, or give the"
                            + " field the \"format\" epoch_second or epoch_millis"
                    : null;
        }
        span = span == null && quoted ? Dates.parse(string(bytes, offset, length)) : span;
        if (span != null) {
            out.setInteger(last ? span.last() : span.first());
            return null;
        }
        return pattern == null && Dates.hasEitherOrder(string(bytes, offset, length))
                ? "could have the day or the month first; give the field a \"format\" such as d/M/yyyy or M/d/yyyy"
                : "is not a date such as 2024-05-17 or 2024-05-17T09:30:00Z"
                        + (pattern == null ? "" : ", nor in the field's format");
    }

    private static String string(byte[] text, int offset, int length) {
        return new String(text, offset, length, StandardCharsets.UTF_8);
    }
}
