package dev.dunlin.internal.segment;

/** Collects the best documents of one segment by their sums for a {@link WeightedQuery}. */
public interface WeightedHits {
    /** Returns a sum under which no document can enter. It rises with the offers, and earlier segments raise it too. */
    long floor();

    /** Offers a document that is not deleted, with its whole sum. Documents come in any order, each at most once. */
    void offer(int document, long sum);

    /** Throws once the search's deadline has passed. Call it for every few hundred postings. */
    void step();
}
