package dev.dunlin.internal.simd;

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

    /** Reads values of 0 to 32 bits that lie back to back, low bits first, and adds the base to each. */
    void unpack(MemorySegment memory, long offset, int width, int count, int base, int[] values);

    /** Replaces each value by the start plus the sum of the values up to and including it. */
    void runningSum(int[] values, int count, int start);

    /** Returns the first index from {@code from} at which mapped ascending ints reach the target. One must. */
    int firstAtLeast(MemorySegment memory, long offset, int from, int target);

    /**
     * Writes, for each candidate from {@code from} up to {@code to}, how many of the block's 128 values are lower.
     * The block ascends, and its last value is no lower than any candidate.
     */
    void rank(int[] block, int[] candidates, int from, int to, int[] ranks);

    /** Combines mapped words into the array. */
    void combine(WordOperation operation, MemorySegment memory, long offset, long[] words, int count);

    /** Counts the set bits of the first words. */
    int bitCount(long[] words, int count);
}
