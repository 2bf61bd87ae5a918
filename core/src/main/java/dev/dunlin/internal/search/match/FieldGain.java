package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.internal.segment.scoring.Saturation;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a word's other fields add to its BM25F score in its main field. BM25F adds up the fields' normalized counts, and
 * saturates the sum once. The main field's BM25 score plus this gain is exactly that score, so the word is an ordinary
 * union of two clauses, and its longest list is skipped through as if it were the only one.
 */
@SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
public final class FieldGain extends Matcher {
    private static final Scratch.Key<FieldGain> KEY = new Scratch.Key<>(FieldGain::new).holding(5);

    private final double[] sums = new double[Blocks.BUFFER];
    private final int[] kept = new int[Blocks.BUFFER];
    private final int[] inMain = new int[Blocks.BUFFER];
    private final int[] counts = new int[Blocks.BUFFER];
    private Matcher others;
    private @Nullable Postings main;
    private @Nullable FieldScorer mainScorer;
    private MatcherFactory factory;
    private float weight;

    private FieldGain() {}

    /** Takes what scores the sum of the other fields' {@link NormalizedCount}s. */
    public static FieldGain of(Matcher others, float weight, MatcherFactory factory) {
        FieldGain gain = factory.scratch().take(KEY);
        gain.others = others;
        gain.main = null;
        gain.mainScorer = null;
        gain.factory = factory;
        gain.weight = weight;
        gain.cost = others.cost;
        gain.maxScore = weight * Saturation.of(others.maxScore);
        return gain;
    }

    /** Gives it a reader of its own for the main field's list, where the segment has one. */
    public void over(Postings list, FieldScorer scorer) {
        main = list;
        mainScorer = scorer;
    }

    /** Returns the most that a word can score in all its fields. */
    double limit() {
        return weight * Saturation.of(Double.POSITIVE_INFINITY);
    }

    /** Its documents tend to be the word's best, so it goes before the main field. */
    @Override
    double strength() {
        return limit();
    }

    /** A gain is at most what the other fields would score alone. */
    @Override
    public int next(double floor, int[] documents) {
        return floor > maxScore ? 0 : others.next(floor > 0 ? countFor(floor / weight) : 0, documents);
    }

    /** Returns a normalized count that a saturation needs. */
    private static double countFor(double saturation) {
        double needed = Math.clamp(saturation - 2 * Saturation.of(0), 0, 0.999);
        return needed / (1 - needed);
    }

    @Override
    int probe(int[] candidates, int count, int[] target) {
        return others.probe(candidates, count, target);
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        Arrays.fill(sums, 0, count, 0);
        others.addScores(slots, documents, count, sums);
        if (main != null && mainScorer != null && count > 0) {
            // A probe may write past its candidates, where the caller's array can hold more.
            System.arraycopy(documents, 0, inMain, 0, count);
            int found = main.probe(inMain, count, kept);
            if (found > 0) {
                Blocks.compact(inMain, kept, found);
                main.counts(Blocks.ALL_SLOTS, found, counts);
                float[] inverses = mainScorer.inverses(inMain, found, factory.lengthCodes);
                for (int i = 0; i < found; i++) {
                    float own = counts[i] * inverses[factory.lengthCodes[i]];
                    sums[kept[i]] += own;
                    scores[kept[i]] -= Bm25.score(weight, own, 1);
                }
            }
        }
        for (int i = 0; i < count; i++) {
            scores[i] += Bm25.score(weight, (float) sums[i], 1);
        }
    }

    /** The documents of one list. Each scores its count times its inverse norm and its field's weight, without saturation. */
    @SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
    public static final class NormalizedCount extends Matcher {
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

        @Override
        public int next(double floor, int[] documents) {
            factory.deadline.step();
            double count = scorer.saturationFor(floor);
            return postings.next(count / (1 + count), documents);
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
                scores[i] += Math.min(MOST, factory.counts[i] * inverses[factory.lengthCodes[i]] * scorer.weight());
            }
        }
    }
}
