package dev.dunlin.internal.match;

import dev.dunlin.internal.simd.SetBits;
import dev.dunlin.internal.util.Blocks;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The union of several matchers over one stretch of document numbers: a bit and a sum of scores for each. */
final class Window {
    private static final int WORDS = 32;
    static final int SIZE = WORDS * Long.SIZE;

    private final long[] words = new long[WORDS];
    private final double[] sums = new double[SIZE];

    /** A bit for each word that is not zero, so that a sparse window costs little. */
    private int occupied;

    private int base;

    /** Empties the window. One that was drained is empty already. */
    void clear() {
        if (occupied != 0) {
            occupied = 0;
            Arrays.fill(words, 0);
            Arrays.fill(sums, 0);
        }
    }

    /** Moves an empty window to start at the document. */
    void moveTo(int document) {
        base = document;
    }

    /** Adds documents from an index for as long as they lie in the window, and returns the index of the next. */
    int add(int[] documents, double @Nullable [] scores, int from, int count) {
        int at = from;
        int touched = occupied;
        for (int offset; at < count && (offset = documents[at] - base) < SIZE; at++) {
            words[offset >>> 6] |= 1L << offset;
            touched |= 1 << (offset >>> 6);
            if (scores != null) {
                sums[offset] += scores[at];
            }
        }
        occupied = touched;
        return at;
    }

    /** Moves documents to the end of the block, in order, and returns false if it filled before the window emptied. */
    boolean drain(Candidates block) {
        int from = block.count;
        for (; occupied != 0; occupied &= occupied - 1) {
            int index = Integer.numberOfTrailingZeros(occupied);
            if (block.count + Long.bitCount(words[index]) > Blocks.BATCH) {
                break;
            }
            block.count = SetBits.append(words[index], base + (index << 6), block.documents, block.count);
            words[index] = 0;
        }
        for (int i = from; i < block.count; i++) {
            block.scores[i] = sums[block.documents[i] - base];
            sums[block.documents[i] - base] = 0;
        }
        return occupied == 0;
    }
}
