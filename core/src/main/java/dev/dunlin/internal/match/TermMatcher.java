package dev.dunlin.internal.match;

import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.util.Blocks;

/** The documents of one list. */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class TermMatcher extends Matcher {
    private final int[] counts = new int[Blocks.BUFFER];
    private Postings postings;
    private FieldScorer scorer;
    private Deadline deadline;

    TermMatcher open(Postings list, FieldScorer fieldScorer, Deadline queryDeadline) {
        postings = list;
        scorer = fieldScorer;
        deadline = queryDeadline;
        cost = list.size();
        maxScore = fieldScorer.weight() * list.maxSaturation();
        return this;
    }

    @Override
    public int next(double floor, int[] documents) {
        deadline.step();
        return postings.next(scorer.saturationFor(floor), documents);
    }

    @Override
    int probe(int[] candidates, int count, int[] kept) {
        deadline.step();
        return postings.probe(candidates, count, kept);
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        postings.counts(slots, count, counts);
        scorer.addScores(documents, counts, count, scores);
    }

    @Override
    void addBounds(int count, double[] sums) {
        postings.addSaturations(count, scorer.weight(), sums);
    }

    @Override
    double scoreAtRank(long rank) {
        return scorer.weight() * postings.saturationAtRank(rank);
    }

    @Override
    Postings list() {
        return postings;
    }
}
