package dev.dunlin.internal.base.simd;

import java.lang.foreign.MemorySegment;

/**
 * The inner loops. They work on whole vectors, so they read up to 64 bytes past their input, and write arrays up to
 * the next multiple of 16 values.
 */
public interface Kernels {
    /** The best kernels for this JVM and processor. Being a constant, it lets the compiler inline them. */
    Kernels BEST = KernelChoice.choose();

    /** Returns the width of the vectors in use, or 0 for the plain twin. */
    int vectorBits();

    /** Reads values of 0 to 32 bits that lie back to back, low bits first, and stores each plus the base. */
    void unpack(MemorySegment memory, long offset, int width, int count, int base, int[] values, int at);

    /**
     * Reads a block of gaps that lie in {@link GapRows}, and writes a whole block of values: in order, or else in rows to be
     * searched. The first gap is from the previous value. Values past the last group repeat its last.
     */
    void unpackRows(
            MemorySegment memory,
            long offset,
            int width,
            int groups,
            int previous,
            boolean ordered,
            int[] values,
            int at);

    /**
     * Looks for ascending candidates among the first so many values of blocks of {@link GapRows}. For each that it finds, it
     * sets a mark and writes the value's index plus {@code first}. Sixteen of {@link Integer#MAX_VALUE} must follow the
     * candidates. It starts from 0 or from what it returned for earlier values. The array of rows must have room for
     * two more values.
     */
    int findInRows(int[] rows, int length, int first, int[] candidates, int from, int to, long[] marks, int[] indexes);

    /** Replaces each value by the start plus the sum of the values up to and including it. */
    void runningSum(int[] values, int count, int start);

    /** Returns the first index from {@code from} at which mapped ascending ints reach the target. One must. */
    int firstAtLeast(MemorySegment memory, long offset, int from, int target);

    /** Returns how many of a block's 128 ascending values are under the limit. */
    int countBelow(int[] block, int limit);

    /** Writes the indexes of the values that reach the floor, at most a batch of them, and returns how many. */
    int selectAtLeast(double[] values, int count, double floor, int[] indexes);

    /** Combines mapped words into the array. */
    void combine(WordOperation operation, MemorySegment memory, long offset, long[] words, int count);

    /** Writes the base plus the index of each of a word's set bits, from an index on. It may write 16 values more. */
    void listBits(long word, int base, int[] values, int at);

    /** Counts the set bits of the first words. */
    int bitCount(long[] words, int count);

    /** Returns a bit for each of 64 bytes from an index that equals the value. */
    long equalBytes(byte[] bytes, int from, byte value);

    /** Returns a bit for each of 64 words from an index that is not zero. */
    long nonZero(long[] words, int from);

    /** Returns a bit for each of 64 places from the first at which the sum reaches the threshold. */
    long reaching(WeightedBytes sum, int first, int threshold);

    /**
     * Sets a bit for each mapped value, 64 values a word, that is at most {@code span} above {@code low}, without sign.
     * The values have 1 to 32 bits, and lie back to back.
     */
    void matchPacked(MemorySegment memory, long offset, int width, int low, int span, long[] words, int at, int count);

    /** Does the same for values of 64 bits. */
    void matchLongs(MemorySegment memory, long offset, long low, long span, long[] words, int at, int count);
}
