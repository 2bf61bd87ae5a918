package dev.dunlin.internal.schema;

import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;

/** Reads decimal numbers: JSON's, and also those with a plus sign, leading zeros, or no digit beside the point. */
public final class Numbers {
    /** How well a {@link Value} holds what was written. */
    public enum Fit {
        /** A long or a double holds it exactly, or it is the usual spelling of a double. */
        EXACT,
        /** It has a fraction or an exponent, and became the nearest double, as such a number is expected to. */
        NEAREST,
        /** It is a whole number that would lose digits, or it is out of a double's range. The value is the nearest. */
        LOSSY,
        /** It is no number, and the value is unchanged. */
        NONE
    }

    /** No double needs more, and reading a number takes time that grows with the square of its length. */
    private static final int LONGEST = 1100;

    private static final Pattern NUMBER = Pattern.compile("[+-]?+(\\d++\\.?+\\d*+|\\.\\d++)([eE][+-]?+\\d{1,9})?");
    private static final double[] POWERS = {
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
    };

    private Numbers() {}

    /** Reads a number. The usual ones, of up to 18 digits or 15 with a point, allocate nothing. */
    public static Fit parse(byte[] text, int offset, int length, Value out) {
        int sign = length > 0 && text[offset] == '-' ? 1 : 0;
        int end = offset + length;
        long digits = 0;
        int point = -1;
        for (int at = offset + sign; at < end; at++) {
            if (text[at] >= '0' && text[at] <= '9') {
                digits = 10 * digits + (text[at] - '0');
            } else if (text[at] == '.' && point < 0) {
                point = at;
            } else {
                return parseAny(text, offset, length, out);
            }
        }
        int count = length - sign - (point < 0 ? 0 : 1);
        if (count == 0 || count > (point < 0 ? 18 : 15)) {
            return parseAny(text, offset, length, out);
        }
        long signed = sign == 0 ? digits : -digits;
        if (point < 0) {
            out.setInteger(signed);
        } else {
            // Both operands are exact, so the one rounding of the division gives the nearest double.
            out.setFloat(signed / POWERS[end - point - 1]);
        }
        return Fit.EXACT;
    }

    private static Fit parseAny(byte[] bytes, int offset, int length, Value out) {
        String text = length > LONGEST ? "" : new String(bytes, offset, length, StandardCharsets.ISO_8859_1);
        if (!NUMBER.matcher(text).matches()) {
            return Fit.NONE;
        }
        BigDecimal exact = new BigDecimal(text).stripTrailingZeros();
        if (exact.scale() <= 0
                && exact.precision() - exact.scale() <= 19
                && exact.toBigInteger().bitLength() < Long.SIZE) {
            out.setInteger(exact.longValue());
            return Fit.EXACT;
        }
        double nearest = Double.parseDouble(text);
        out.setFloat(nearest);
        if (nearest == 0 || Double.isInfinite(nearest)) {
            return Fit.LOSSY;
        }
        if (text.chars().anyMatch(letter -> letter == '.' || letter == 'e' || letter == 'E')) {
            return Fit.NEAREST;
        }
        return spells(exact, nearest) ? Fit.EXACT : Fit.LOSSY;
    }

    /** Returns whether a number is a double's exact value or its shortest spelling. */
    static boolean spells(BigDecimal number, double value) {
        return number.compareTo(new BigDecimal(value)) == 0 || number.compareTo(BigDecimal.valueOf(value)) == 0;
    }
}
