package dev.dunlin.internal.expand;

import dev.dunlin.internal.util.Scratch;
import java.util.Arrays;

/** A set of one segment's documents, as bits in pages that are borrowed at first need. */
@SuppressWarnings("NullAway.Init") // A pooled object: clear() sets every field before any use.
final class PagedBits {
    static final int PAGE_SHIFT = 15;
    static final int WORD_SHIFT = PAGE_SHIFT - 6;
    static final int PAGE_WORDS = 1 << WORD_SHIFT;

    /** Kernels write whole vectors, so a page has room past its words. */
    private static final Scratch.Key<long[]> PAGE = new Scratch.Key<>(() -> new long[PAGE_WORDS + 16]);

    private static final long[] EMPTY = new long[PAGE_WORDS + 16];

    private long[][] pages = new long[0][];
    private Scratch scratch;

    void clear(int pageCount, Scratch lender) {
        scratch = lender;
        if (pages.length < pageCount) {
            pages = new long[pageCount][];
        }
        Arrays.fill(pages, EMPTY);
    }

    /** Returns a page that must not be changed. */
    long[] page(int index) {
        return pages[index];
    }

    @SuppressWarnings("ReferenceEquality") // All untouched pages are the one array.
    boolean isUntouched(int index) {
        return pages[index] == EMPTY;
    }

    long[] pageToChange(int index) {
        if (isUntouched(index)) {
            pages[index] = scratch.take(PAGE);
            Arrays.fill(pages[index], 0);
        }
        return pages[index];
    }

    void add(int[] documents, int count) {
        for (int i = 0; i < count; i++) {
            int document = documents[i];
            pageToChange(document >>> PAGE_SHIFT)[(document >>> 6) & (PAGE_WORDS - 1)] |= 1L << document;
        }
    }

    long word(int index) {
        return pages[index >>> WORD_SHIFT][index & (PAGE_WORDS - 1)];
    }
}
