package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.Postings;

/** The documents of one list. Each scores its count times its inverse norm and its field's weight, without saturation. */
@SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
public final class NormalizedCount extends Matcher {
    private static final Scratch.Key<NormalizedCount> KEY = new Scratch.Key<>(NormalizedCount::new).holding(0);

    /** Saturates as infinity does, which a count reaches when k1 is 0, and unlike that can be added up and subtracted. */
    private static final float MOST = 0x1p30f;

    private Postings postings;
    private FieldScorer scorer;
    private MatcherFactory factory;

    private NormalizedCount() {}

    /** The scorer's weight is the field's. */
    public static Matcher of(Postings list, FieldScorer scorer, MatcherFactory factory) {
        NormalizedCount matcher = factory.scratch().take(KEY);
        matcher.postings = list;
        matcher.scorer = scorer;
        matcher.factory = factory;
        matcher.cost = list.size();
        double saturation = list.maxSaturation();
        matcher.maxScore = saturation < 1 ? Math.min(MOST, scorer.weight() * saturation / (1 - saturation)) : MOST;
        return matcher;
    }

    static float of(int count, float inverseNorm, float fieldWeight) {
        float normalized = count * inverseNorm * fieldWeight;
        return normalized < MOST ? normalized : MOST;
    }

    @Override
    public int next(double floor, int[] documents) {
        return factory.read(postings, 0, documents);
    }

    @Override
    int probe(int[] candidates, int count, int[] kept) {
        factory.deadline.step();
        return postings.probe(candidates, count, kept);
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        postings.counts(slots, count, factory.counts);
        float[] inverses = scorer.inverses(documents, count, factory.lengthCodes);
        for (int i = 0; i < count; i++) {
            scores[i] += of(factory.counts[i], inverses[factory.lengthCodes[i]], scorer.weight());
        }
    }
}
