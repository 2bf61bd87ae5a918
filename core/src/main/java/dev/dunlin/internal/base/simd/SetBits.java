package dev.dunlin.internal.base.simd;

/** Turns bitmap words into document numbers. */
public final class SetBits {
    private SetBits() {}

    /** Writes {@code base} plus the index of each set bit from {@code count} on, and up to 16 values more. Returns the new count. */
    public static int append(long word, int base, int[] documents, int count) {
        int bits = Long.bitCount(word);
        if (bits > 4) {
            Kernels.BEST.listBits(word, base, documents, count);
        } else {
            var _ = four(word, base, documents, count);
        }
        return count + bits;
    }

    /** Writes four at a time, needed or not, because a loop that ends at the last bit mispredicts on nearly every word. */
    static void inFours(long word, int base, int[] documents, int from) {
        long left = word;
        for (int at = from; left != 0; at += 4) {
            left = four(left, base, documents, at);
        }
    }

    private static long four(long word, int base, int[] documents, int at) {
        long left = word;
        documents[at] = base + Long.numberOfTrailingZeros(left);
        left &= left - 1;
        documents[at + 1] = base + Long.numberOfTrailingZeros(left);
        left &= left - 1;
        documents[at + 2] = base + Long.numberOfTrailingZeros(left);
        left &= left - 1;
        documents[at + 3] = base + Long.numberOfTrailingZeros(left);
        return left & (left - 1);
    }
}
