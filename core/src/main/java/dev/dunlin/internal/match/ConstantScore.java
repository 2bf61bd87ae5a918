package dev.dunlin.internal.match;

/** A set of documents that all get one score. Probing one is cheap, and it has no bounds to skip by. */
public abstract class ConstantScore extends Matcher {
    /** An upper bound on the number of documents. */
    int size;

    ConstantScore() {}

    /**
     * Another clause leads better than a set of the same size does, as it can skip by score or is quicker to read. So
     * the set claims a higher cost, by a handicap.
     */
    final void open(int documents, int handicap, float score) {
        size = documents;
        cost = (long) documents * handicap;
        maxScore = score;
    }

    @Override
    final void addScores(int[] slots, int[] documents, int count, double[] scores) {
        addBounds(count, scores);
    }
}
