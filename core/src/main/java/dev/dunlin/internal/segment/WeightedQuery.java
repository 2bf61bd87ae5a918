package dev.dunlin.internal.segment;

/**
 * A query's terms in one segment's field of weights. A document's <i>sum</i> is that of each term's weight here times
 * its weight in the list. Sums are exact, and fit in a long whatever the lists hold.
 */
public interface WeightedQuery {
    /** Returns the number of terms: at least one, each distinct and with a list in this segment. */
    int termCount();

    TermEntry entry(int term);

    /** Returns a term's weight, which is positive. */
    long weight(int term);
}
