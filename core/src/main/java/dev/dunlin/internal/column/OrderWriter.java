package dev.dunlin.internal.column;

import dev.dunlin.internal.io.SpillBuffers;
import dev.dunlin.internal.util.Blocks;
import java.io.IOException;
import java.util.Arrays;

/** Sorts each chunk of a column's keys as it fills, for a {@link ValueOrder}. */
final class OrderWriter {
    private static final int DIGIT_BITS = 11;
    private static final int DIGITS = 1 << DIGIT_BITS;

    final LongsWriter rows;
    final LongsWriter samples;
    private long[] keys = new long[Blocks.SIZE];
    private int count;

    OrderWriter(SpillBuffers spills) {
        rows = new LongsWriter(spills, "order");
        samples = new LongsWriter(spills, "samples");
    }

    /** Adds the next row's key. */
    void add(long key) throws IOException {
        if (count == keys.length) {
            keys = Arrays.copyOf(keys, 2 * count);
        }
        keys[count++] = key;
        if (count == ValueOrder.CHUNK_ROWS) {
            flush();
        }
    }

    /** Ends a chunk. */
    void flush() throws IOException {
        long firstRow = rows.size();
        int[] order = sort();
        for (int place = 0; place < count; place++) {
            rows.add(firstRow + order[place]);
            if (place % (1 << ValueOrder.SAMPLE_SHIFT) == 0) {
                samples.add(keys[order[place]]);
            }
        }
        count = 0;
    }

    /** A stable radix sort of the rows, which passes over the digits that all keys share. */
    private int[] sort() {
        int[] order = new int[count];
        int[] moved = new int[count];
        long differing = 0;
        for (int row = 0; row < count; row++) {
            order[row] = row;
            differing |= keys[row] ^ keys[0];
        }
        for (int shift = 0; shift < Long.SIZE; shift += DIGIT_BITS) {
            if ((differing >>> shift & (DIGITS - 1)) != 0) {
                sortByDigit(order, moved, shift);
                int[] sorted = moved;
                moved = order;
                order = sorted;
            }
        }
        return order;
    }

    private void sortByDigit(int[] source, int[] target, int shift) {
        int[] next = new int[DIGITS + 1];
        for (int row = 0; row < count; row++) {
            next[digit(row, shift) + 1]++;
        }
        for (int digit = 1; digit < DIGITS; digit++) {
            next[digit] += next[digit - 1];
        }
        for (int row : source) {
            target[next[digit(row, shift)]++] = row;
        }
    }

    private int digit(int row, int shift) {
        return (int) ((keys[row] ^ Long.MIN_VALUE) >>> shift) & (DIGITS - 1);
    }

    void clear() throws IOException {
        count = 0;
        rows.clear();
        samples.clear();
    }
}
