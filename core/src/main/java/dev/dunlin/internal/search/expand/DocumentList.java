package dev.dunlin.internal.search.expand;

import dev.dunlin.internal.base.simd.WordOperation;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.segment.Selection;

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
        if (from == to) {
            return from;
        }
        // None is negative, so a difference's sign takes the place of a branch that would mispredict.
        int at = from;
        for (int left = to - from; left > 1; left -= left >>> 1) {
            at += (left >>> 1) & ((numbers[at + (left >>> 1) - 1] - least) >> 31);
        }
        return at + ((numbers[at] - least) >>> 31);
    }

    /** It searches the longer of the two arrays for each number of the shorter. */
    @Override
    public int probe(int[] candidates, int count, int[] kept) {
        int from = firstFrom(documents, 0, documents.length, candidates[0]);
        int to = firstFrom(documents, from, documents.length, candidates[count - 1] + 1);
        int matches = 0;
        for (int i = 0; i < Math.min(count, to - from); i++) {
            int candidate = to - from < count ? firstFrom(candidates, 0, count - 1, documents[from + i]) : i;
            int own = to - from < count ? from + i : firstFrom(documents, from, to - 1, candidates[i]);
            kept[matches] = candidate;
            matches += Blocks.oneIfEqual(candidates[candidate], documents[own]);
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
