package dev.dunlin.internal.search.match;

import dev.dunlin.internal.segment.Bitmap;
import dev.dunlin.internal.segment.Postings;
import org.jspecify.annotations.Nullable;

/**
 * A query node at work in one segment. Like {@link Postings}, it leaves a result whose slots can then be scored, so a
 * document that another clause drops is never scored. Matchers are pooled, and one thread owns each.
 *
 * <p>Scores are floats added up as doubles. Such sums are exact, so they do not depend on the order in which the
 * clauses are evaluated, which differs from segment to segment.
 */
public abstract class Matcher {
    /** An upper bound on the number of matches. */
    long cost;

    /** An upper bound on any match's score. */
    double maxScore;

    Matcher() {}

    /**
     * Reads the next matches in order, at most a batch, and returns how many, or 0 at the end. It may leave out those
     * that score under the floor, which must not fall from call to call.
     */
    public abstract int next(double floor, int[] documents);

    /** Writes the indexes of those of one or more ascending candidates that match, and returns how many. */
    abstract int probe(int[] candidates, int count, int[] kept);

    /** Adds to {@code scores[i]} the score of {@code documents[i]}, which is in slot {@code slots[i]} of the result. */
    abstract void addScores(int[] slots, int[] documents, int count, double[] scores);

    /** Adds to each sum an upper bound on the score in the same slot of the result. */
    void addBounds(int count, double[] sums) {
        for (int i = 0; i < count; i++) {
            sums[i] += maxScore;
        }
    }

    /** Returns a score that at least this many matches reach. It may be 0, for not known. */
    double scoreAtRank(long rank) {
        return 0;
    }

    /** Returns the list whose documents are exactly this matcher's, if there is one. */
    @Nullable
    Postings list() {
        return null;
    }

    /** Returns what a saturation of 1 in its {@link #list} would score. */
    double weight() {
        return 0;
    }

    /** Returns whether {@link #addBounds} costs less than its scores, or no more. */
    final boolean hasBounds() {
        return list() != null || this instanceof ConstantScore || this instanceof CombinedWord;
    }

    final @Nullable Bitmap bitmap() {
        return list() instanceof Bitmap bitmap ? bitmap : null;
    }
}
