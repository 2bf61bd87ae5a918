package dev.dunlin.internal.protocol;

import dev.dunlin.internal.protocol.messages.ValueKind;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A sort value or a facet's value as it travels: a kind, and either 64 bits or a keyword. */
public record WireValue(ValueKind kind, long number, String keyword) {
    /** Takes a String, Long, Double, Instant, Boolean, a Float for a score, or null for none. */
    public static WireValue of(@Nullable Object value) {
        if (value == null) {
            return new WireValue(ValueKind.NONE, 0, "");
        } else if (value instanceof Long integer) {
            return new WireValue(ValueKind.INTEGER, integer, "");
        } else if (value instanceof Double floating) {
            return new WireValue(ValueKind.FLOAT, Double.doubleToLongBits(floating), "");
        } else if (value instanceof Float score) {
            return new WireValue(ValueKind.SCORE, Double.doubleToLongBits(score), "");
        } else if (value instanceof Instant date) {
            return new WireValue(ValueKind.DATE, date.toEpochMilli(), "");
        } else if (value instanceof Boolean truth) {
            return new WireValue(ValueKind.BOOLEAN, truth ? 1 : 0, "");
        }
        return new WireValue(ValueKind.KEYWORD, 0, (String) value);
    }

    /** Returns what {@link #of} took. */
    public @Nullable Object value() {
        return switch (kind) {
            case NONE -> null;
            case KEYWORD -> keyword;
            case INTEGER -> Long.valueOf(number);
            case FLOAT -> Double.valueOf(Double.longBitsToDouble(number));
            case SCORE -> Float.valueOf((float) Double.longBitsToDouble(number));
            case DATE -> Instant.ofEpochMilli(number);
            case BOOLEAN -> Boolean.valueOf(number != 0);
            default -> throw new MalformedFrameException("a value is of a kind that this version does not know");
        };
    }
}
