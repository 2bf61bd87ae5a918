package dev.dunlin.internal.match;

import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.util.Blocks;
import dev.dunlin.internal.util.Scratch;
import java.util.Arrays;

/** One term of a {@link VectorMatcher}, with the batch that it has read ahead. */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class WeightedList {
    static final Scratch.Key<WeightedList> KEY = new Scratch.Key<>(WeightedList::new);
    static final int END = Integer.MAX_VALUE;

    Postings postings;

    /** The query's weight for the term. */
    long weight;

    /** The most that the term adds to a sum. */
    long bound;

    /** The bound for each posting that reading the list takes. */
    double boundPerPosting;

    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] weights = new int[Blocks.BUFFER];
    private int at;
    private int count;
    private boolean ended;

    WeightedList open(Postings list, long queryWeight, int highestWeight) {
        postings = list;
        weight = queryWeight;
        bound = queryWeight * highestWeight;
        boundPerPosting = bound / (double) list.size();
        at = 0;
        count = 0;
        ended = false;
        return this;
    }

    /** Returns the first document not yet poured, or {@link #END}. It may pass over those that add less than the floor. */
    int head(long floor) {
        if (at == count && !ended) {
            at = 0;
            count = postings.next(Math.max(0, floor) / (double) bound, documents);
            ended = count == 0;
            if (!ended) {
                postings.counts(Blocks.ALL_SLOTS, count, weights);
            }
        }
        return ended ? END : documents[at];
    }

    /** Adds its products to the sums of a window of documents, which starts at or before its head. */
    void pour(long[] sums, long[] touched, int base, long floor) {
        int end = (int) Math.min(END, (long) base + sums.length);
        long factor = weight;
        while (head(floor) < end) {
            int to = documents[count - 1] < end ? count : Arrays.binarySearch(documents, at, count, end);
            to = to < 0 ? ~to : to;
            for (int i = at; i < to; i++) {
                int offset = documents[i] - base;
                sums[offset] += factor * weights[i];
                touched[offset >>> 6] = 1;
            }
            at = to;
        }
    }
}
