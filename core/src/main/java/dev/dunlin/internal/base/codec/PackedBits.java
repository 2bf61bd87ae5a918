package dev.dunlin.internal.base.codec;

import dev.dunlin.internal.base.io.Memory;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** Reads single values, and small runs of them, where a {@link BitWriter} put them. Places are in bits. */
public final class PackedBits {
    /** One 8-byte load holds at least this many bits from any place. */
    private static final int LOAD_BITS = 56;

    /** Eight values of this width fit a load. */
    private static final int SUMMED_BITS = LOAD_BITS / Byte.SIZE;

    /** By width: the lowest bit of each value that fits in a load. */
    private static final long[] LOW_BITS = new long[64];

    /** By width: how many values fit in a load. */
    private static final int[] PER_LOAD = new int[64];

    /** By width up to {@link #SUMMED_BITS}: the bits of every other value, and of every other two, among eight. */
    private static final long[] EVEN_VALUES = new long[SUMMED_BITS + 1];

    private static final long[] EVEN_PAIRS = new long[SUMMED_BITS + 1];

    static {
        for (int width = 1; width <= SUMMED_BITS; width++) {
            EVEN_PAIRS[width] = ~(-1L << (2 * width)) * (1 | 1L << (4 * width));
            EVEN_VALUES[width] = ~(-1L << width) * (1 | 1L << (2 * width)) * (1 | 1L << (4 * width));
        }
        // A damaged file may name any width, and a search among values must still come to an end.
        Arrays.fill(PER_LOAD, 1);
        for (int width = 1; width <= Integer.SIZE; width++) {
            PER_LOAD[width] = LOAD_BITS / width;
            for (int i = 0; i < PER_LOAD[width]; i++) {
                LOW_BITS[width] |= 1L << (i * width);
            }
        }
    }

    private PackedBits() {}

    /** Returns the bytes that packed values take. */
    public static long bytesOf(long count, int width) {
        return (count * width + 7) >>> 3;
    }

    public static int get(MemorySegment memory, long place, int width) {
        return (int) getLong(memory, place, width);
    }

    /** Reads a value of up to 56 bits. */
    public static long getLong(MemorySegment memory, long place, int bits) {
        return Memory.longAt(memory, place >>> 3) >>> (place & 7) & ~(-1L << bits);
    }

    /** Returns the sum of up to 16 values that start at a byte. Narrow ones are added to their neighbours all at once. */
    public static long sumOfFew(MemorySegment memory, long offset, int width, int count) {
        if (width > SUMMED_BITS) {
            return sumOfEach(memory, offset * Byte.SIZE, width, count);
        }
        int inFirst = Math.min(count, Byte.SIZE);
        long fours = sumsOfFour(Memory.longAt(memory, offset) & ~(-1L << (inFirst * width)), width)
                + sumsOfFour(Memory.longAt(memory, offset + width) & ~(-1L << ((count - inFirst) * width)), width);
        return (fours & ~(-1L << (4 * width))) + (fours >>> (4 * width));
    }

    private static long sumsOfFour(long values, int width) {
        long twos = (values & EVEN_VALUES[width]) + (values >>> width & EVEN_VALUES[width]);
        return (twos & EVEN_PAIRS[width]) + (twos >>> (2 * width) & EVEN_PAIRS[width]);
    }

    private static long sumOfEach(MemorySegment memory, long place, int width, int count) {
        long sum = 0;
        for (int i = 0; i < count; i++) {
            sum += get(memory, place + (long) i * width, width);
        }
        return sum;
    }

    /** Returns 1 if one or more ascending values of a width above 0 include the wanted one, else 0. */
    public static int oneIfContains(MemorySegment memory, long place, int width, int count, int wanted) {
        return count <= PER_LOAD[width & 63]
                ? oneIfAmongFew(memory, place, width, count, wanted)
                : oneIfAmongMany(memory, place, width, count, wanted);
    }

    /** Compares all the values of one load at once: a value equal to the wanted one becomes zero, and borrows. */
    private static int oneIfAmongFew(MemorySegment memory, long place, int width, int count, int wanted) {
        long low = LOW_BITS[width & 63];
        long differences = (Memory.longAt(memory, place >>> 3) >>> (place & 7)) ^ (wanted * low);
        long borrows = (differences - low) & ~differences & (low << (width - 1)) & ~(-1L << (count * width));
        long fits = (Integer.toUnsignedLong(wanted) >>> width) - 1;
        return (int) ((-borrows & fits) >>> 63);
    }

    private static int oneIfAmongMany(MemorySegment memory, long place, int width, int count, int wanted) {
        long from = place;
        int left = count;
        while (left > PER_LOAD[width]) {
            int half = left >>> 1;
            long middle = from + (long) half * width;
            from = get(memory, middle, width) <= wanted ? middle : from;
            left -= half;
        }
        return oneIfAmongFew(memory, from, width, left, wanted);
    }

    /** Returns a bit for each of the word's bytes, low first, that is at least a value from 0 to 256. */
    public static int bytesAtLeast(long bytes, int lowest) {
        // Alternate bytes get 16 bits each, where adding 256 - lowest carries into the ninth bit.
        long ones = 0x0001000100010001L;
        long even = ((bytes & ones * 0xFF) + (256 - lowest) * ones) >>> 8 & ones;
        long odd = ((bytes >>> 8 & ones * 0xFF) + (256 - lowest) * ones) & ones << 8;
        return (int) (((even | odd) * 0x0102040810204080L) >>> 56);
    }
}
