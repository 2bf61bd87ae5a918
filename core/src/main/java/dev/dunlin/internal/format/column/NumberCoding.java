package dev.dunlin.internal.format.column;

import dev.dunlin.internal.base.bits.Codes;
import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.Value;
import java.io.IOException;

/**
 * How one column's numbers become keys. The values decide it, not the schema.
 *
 * <pre>
 * SCALED   the value is (base + key * step) / 10^scale: integers, dates and prices, in as few bits as they span
 * FLOAT    the double's bits, with all but the sign flipped if it is negative, so that they compare as longs
 * MIXED    2 * index + (1 for a double), where a table of the column holds the long, or the double's bits
 * </pre>
 *
 * No 64 bits can order both every long and every double, so a column with fractions beside integers beyond 2^53 is
 * {@code MIXED}: exact, but not ordered.
 */
public record NumberCoding(Kind kind, long base, long step, int scale) {
    /** See {@link NumberCoding}. The file holds the ordinal. */
    public enum Kind {
        SCALED,
        FLOAT,
        MIXED
    }

    public static final NumberCoding INTEGERS = new NumberCoding(Kind.SCALED, 0, 1, 0);
    public static final NumberCoding FLOATS = new NumberCoding(Kind.FLOAT, 0, 1, 0);
    public static final NumberCoding MIXED = new NumberCoding(Kind.MIXED, 0, 1, 0);

    static final int MAX_SCALE = 7;
    private static final long NEGATIVE_ZERO = flip(Double.doubleToRawLongBits(-0.0));
    private static final double[] POWERS = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7};

    static double power(int scale) {
        return POWERS[scale];
    }

    /** Returns the key of a value that fits. In a mixed column its {@link #tableEntry} will be at the index. */
    public long encode(Value value, long index) {
        return switch (kind) {
            case SCALED -> ((scale == 0 ? value.integer() : Math.round(value.toDouble() * power(scale))) - base) / step;
            case FLOAT -> flip(Double.doubleToRawLongBits(value.toDouble()));
            case MIXED -> 2 * index + (value.form() == Value.Form.FLOAT ? 1 : 0);
        };
    }

    public static long tableEntry(Value value) {
        return value.form() == Value.Form.FLOAT ? Double.doubleToRawLongBits(value.toDouble()) : value.integer();
    }

    private static long flip(long bits) {
        return bits ^ (bits >> 63 >>> 1);
    }

    /** Returns the reader of a column. Only a mixed one has anything in its table. */
    public Decoder decoder(Longs table) {
        return new Decoder() {
            @Override
            public void read(long key, Value out, Scratch scratch) {
                decode(key, table, out);
            }

            @Override
            public boolean isOrdered() {
                return kind != Kind.MIXED;
            }

            @Override
            public boolean hasFloats() {
                return kind != Kind.SCALED || scale > 0;
            }
        };
    }

    public Value decode(long key, Longs table, Value out) {
        return switch (kind) {
            case SCALED ->
                scale == 0 ? out.setInteger(base + key * step) : out.setFloat((base + key * step) / power(scale));
            // No value is stored as -0.0. Were its key to read as zero too, a search for the key of zero would find it
            // first.
            case FLOAT -> out.setFloat(key == NEGATIVE_ZERO ? -Double.MIN_VALUE : Double.longBitsToDouble(flip(key)));
            case MIXED ->
                (key & 1) == 0
                        ? out.setInteger(table.get(key >>> 1))
                        : out.setFloat(Double.longBitsToDouble(table.get(key >>> 1)));
        };
    }

    @SuppressWarnings("EnumOrdinal") // The file holds the ordinal.
    void write(Output output) throws IOException {
        output.writeByte(kind.ordinal());
        output.writeLong(base);
        output.writeVarying(step);
        output.writeByte(scale);
    }

    @SuppressWarnings("EnumOrdinal") // As in write.
    static NumberCoding read(Input input) {
        return new NumberCoding(
                Kind.values()[input.readByte()], input.readLong(), input.readVarying(), input.readByte());
    }

    /** Looks at every number of a column, and chooses the narrowest {@link NumberCoding} that is exact for all. */
    static final class Chooser {
        /** Under this, scaling a double and rounding finds the integer that it was divided from. */
        private static final double SAFELY_SCALED = 0x1p50;

        private boolean empty = true;
        private boolean allIntegers = true;
        private boolean allDoubles = true;
        private long lowest = Long.MAX_VALUE;
        private long highest = Long.MIN_VALUE;
        private long divisor;
        private double lowestDouble = Double.POSITIVE_INFINITY;
        private double largestMagnitude;
        private int scale;

        void add(Value value) {
            double number = value.toDouble();
            lowestDouble = Math.min(lowestDouble, number);
            largestMagnitude = Math.max(largestMagnitude, Math.abs(number));
            allDoubles &= value.fitsDouble();
            if (value.form() == Value.Form.FLOAT) {
                allIntegers = false;
                while (scale <= MAX_SCALE && (scale == 0 || !survivesScaling(number))) {
                    scale++;
                }
            } else {
                // A difference overflows only if the span does, and then the divisor is not used.
                divisor = empty ? divisor : Codes.gcd(divisor, Math.abs(value.integer() - lowest));
                lowest = Math.min(lowest, value.integer());
                highest = Math.max(highest, value.integer());
            }
            empty = false;
        }

        private boolean survivesScaling(double number) {
            return Math.rint(number * power(scale)) / power(scale) == number;
        }

        NumberCoding choose() {
            if (allIntegers) {
                return highest - lowest < 0 ? INTEGERS : new NumberCoding(Kind.SCALED, lowest, Math.max(divisor, 1), 0);
            }
            if (scale <= MAX_SCALE && largestMagnitude * power(scale) < SAFELY_SCALED) {
                long base = Math.round(lowestDouble * power(scale));
                return new NumberCoding(Kind.SCALED, base, 1, scale);
            }
            return allDoubles ? FLOATS : MIXED;
        }
    }
}
