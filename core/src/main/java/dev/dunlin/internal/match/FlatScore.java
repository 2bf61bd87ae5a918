package dev.dunlin.internal.match;

import dev.dunlin.internal.util.Scratch;

/** Gives every match of another matcher one score, however many of its clauses match. */
@SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
public final class FlatScore extends ConstantScore {
    private static final Scratch.Key<FlatScore> KEY = new Scratch.Key<>(FlatScore::new);

    private Matcher inner;

    private FlatScore() {}

    public static Matcher of(Group group, float score, MatcherFactory factory) {
        FlatScore matcher = factory.scratch().take(KEY);
        matcher.inner = factory.combine(group, false);
        matcher.open((int) Math.min(matcher.inner.cost, factory.documentCount), 1, score);
        return matcher;
    }

    @Override
    public int next(double floor, int[] documents) {
        return floor > maxScore ? 0 : inner.next(0, documents);
    }

    @Override
    int probe(int[] candidates, int count, int[] kept) {
        return inner.probe(candidates, count, kept);
    }
}
