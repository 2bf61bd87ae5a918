package dev.dunlin.internal.search.expand;

import dev.dunlin.internal.base.simd.WordOperation;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.segment.Selection;
import java.util.Arrays;

/** A few documents of one segment, such as those of a list of ids. */
public final class DocumentList implements Selection {
    private final int[] documents;
    private int next;

    /** Takes distinct documents in order. */
    public DocumentList(int[] documents) {
        this.documents = documents;
    }

    @Override
    public int sizeBound() {
        return documents.length;
    }

    @Override
    public int size() {
        return documents.length;
    }

    @Override
    public int next(int[] target) {
        int count = Math.min(Blocks.SIZE, documents.length - next);
        System.arraycopy(documents, next, target, 0, count);
        next += count;
        return count;
    }

    @Override
    public void moveTo(int document) {
        next = firstFrom(documents, 0, documents.length, document);
    }

    /** Returns the index of the first of some ascending numbers that is not below one. */
    static int firstFrom(int[] numbers, int from, int to, int least) {
        int found = Arrays.binarySearch(numbers, from, to, least);
        return found < 0 ? ~found : found;
    }

    /** It searches the longer of the two arrays for each number of the shorter. */
    @Override
    public int probe(int[] candidates, int count, int[] kept) {
        int from = firstFrom(documents, 0, documents.length, candidates[0]);
        int to = firstFrom(documents, from, documents.length, candidates[count - 1] + 1);
        int matches = 0;
        for (int i = 0; i < Math.min(count, to - from); i++) {
            int found = to - from < count
                    ? Arrays.binarySearch(candidates, 0, count, documents[from + i])
                    : Arrays.binarySearch(documents, from, to, candidates[i]) >> 31 | i;
            kept[matches] = found;
            matches += ~found >>> 31;
        }
        return matches;
    }

    @Override
    public void combine(WordOperation operation, int firstWord, long[] words, int count) {
        long[] own = new long[count];
        int at = firstFrom(documents, 0, documents.length, firstWord << 6);
        for (; at < documents.length && documents[at] >>> 6 < firstWord + count; at++) {
            own[(documents[at] >>> 6) - firstWord] |= 1L << documents[at];
        }
        operation.apply(own, 0, words, 0, count);
    }
}
