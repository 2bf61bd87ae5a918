package dev.dunlin.internal.search.match;

import dev.dunlin.internal.segment.Postings;

/** The documents of one list. */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class TermMatcher extends Matcher {
    private Postings postings;
    private FieldScorer scorer;
    private MatcherFactory factory;

    TermMatcher open(Postings list, FieldScorer fieldScorer, MatcherFactory owner) {
        postings = list;
        scorer = fieldScorer;
        factory = owner;
        cost = list.size();
        maxScore = fieldScorer.weight() * list.maxSaturation();
        return this;
    }

    @Override
    public int next(double floor, int[] documents) {
        return factory.read(postings, scorer.saturationFor(floor), documents);
    }

    @Override
    int probe(int[] candidates, int count, int[] kept) {
        factory.deadline.step();
        return postings.probe(candidates, count, kept);
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        postings.counts(slots, count, factory.counts);
        scorer.addScores(documents, factory.counts, count, factory.lengthCodes, scores);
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

    @Override
    double weight() {
        return scorer.weight();
    }
}
