package dev.dunlin.internal.segment;

import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.simd.SetBits;
import dev.dunlin.internal.base.simd.WordOperation;
import dev.dunlin.internal.base.util.Blocks;

/** A fixed set of one segment's documents, on the heap. Any thread may use it. */
public final class DocumentBits {
    private final long[] words;
    private final int size;

    /** Takes over an array from {@link #wordsFor}. */
    public DocumentBits(long[] words) {
        this.words = words;
        size = Kernels.BEST.bitCount(words, words.length);
    }

    /** Returns the words of an empty set, in whole groups of 64, as the kernels read them. */
    public static long[] wordsFor(int documentCount) {
        return new long[Math.ceilDiv(documentCount, Long.SIZE * Long.SIZE) * Long.SIZE];
    }

    public Selection select() {
        return new Reader();
    }

    private final class Reader implements Selection {
        private int nextDocument;

        @Override
        public int sizeBound() {
            return size;
        }

        @Override
        public int size() {
            return size;
        }

        @Override
        public int next(int[] documents) {
            int count = 0;
            int word = nextDocument >>> 6;
            for (long mask = -1L << nextDocument; word < words.length && count <= Blocks.SIZE; word++, mask = -1) {
                count = SetBits.append(words[word] & mask, word << 6, documents, count);
            }
            nextDocument = word << 6;
            return count;
        }

        @Override
        public void moveTo(int document) {
            nextDocument = document;
        }

        @Override
        public int probe(int[] candidates, int count, int[] kept) {
            int matches = 0;
            for (int i = 0; i < count; i++) {
                kept[matches] = i;
                matches += (int) (words[candidates[i] >>> 6] >>> candidates[i]) & 1;
            }
            return matches;
        }

        @Override
        public void combine(WordOperation operation, int firstWord, long[] target, int count) {
            operation.apply(words, firstWord, target, 0, count);
        }
    }
}
