package dev.dunlin.internal.segment;

/** Collects the best documents of one segment by their sums for a {@link WeightedQuery}. */
public interface WeightedHits {
    /** Returns how many hits the search wants. */
    int limit();

    /** Returns a sum under which no document can enter. It rises with the offers, and earlier segments raise it too. */
    long floor();

    /**
     * Returns a sum under which every document ranks behind one with this sum. It is a little lower, because scores are
     * rounded to floats, and equal ones rank in the order of writing.
     */
    long floorOf(long sum);

    /** Offers a document that is not deleted, with its whole sum. Documents come in any order, each at most once. */
    void offer(int document, long sum);

    /** Throws once the search's deadline has passed. Call it for every few hundred postings. */
    void step();
}
