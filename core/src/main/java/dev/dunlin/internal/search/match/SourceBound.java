package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.TypedFormula.Need;
import dev.dunlin.internal.search.match.TypedFormula.Source;
import dev.dunlin.internal.search.match.TypedFormula.Word;
import java.util.Arrays;

/**
 * One source of a typed word as a clause of an ordinary union, which then skips as any union does. Its scores are upper
 * bounds: it takes the word's points and half of its pairs, and saturates its own count alone.
 */
final class SourceBound extends Matcher {
    private static final Scratch.Key<double[]> COUNTS = new Scratch.Key<>(() -> new double[Blocks.BUFFER]);

    /** Covers the rounding of scores to floats, as a share of a word's weight. */
    private static final double SLACK = 1e-5;

    /** The union of all sources, and the most that a document can score beyond it. */
    record Union(Matcher matcher, double rest) {}

    private final Matcher part;
    private final Word word;
    private final float fixedCount;
    private final double constant;
    private final double[] counts;

    private SourceBound(Matcher part, Word word, Source source, double pairs, double[] counts) {
        this.part = part;
        this.word = word;
        this.counts = counts;
        fixedCount = source.count();
        constant = (source.trusted() ? word.points() : 0) + pairs + SLACK * word.weight();
        cost = part.cost;
        maxScore = constant + word.score(fixedCount > 0 ? fixedCount : part.maxScore);
    }

    /**
     * Unites the sources that are alive.
     *
     * @param skips whether it will skip most, so that the lists of stop words cost little and tighten the bounds
     */
    static Union of(TypedBounds bounds, boolean skips, MatcherFactory factory) {
        double[] pairs = new double[bounds.words.length];
        for (int i = 0; i < bounds.pairs.length; i++) {
            pairs[bounds.formula.pairs().get(i).first()] += bounds.pairs[i] / 2;
            pairs[bounds.formula.pairs().get(i).second()] += bounds.pairs[i] / 2;
        }
        double[] counts = factory.scratch().take(COUNTS);
        double rest = bounds.bestFit + bounds.allWords;
        Group union = factory.group();
        for (int i = 0; i < pairs.length; i++) {
            Word word = bounds.formula.words().get(i);
            boolean read = skips || word.need() != Need.NONE;
            rest += read ? 0 : bounds.words[i] + pairs[i];
            for (Source source : word.sources()) {
                Matcher part = bounds.parts[source.part()];
                if (part != null && read) {
                    union.optional.add(new SourceBound(part, word, source, pairs[i], counts));
                }
            }
        }
        return new Union(factory.combine(union, true), rest);
    }

    @Override
    public int next(double floor, int[] documents) {
        double saturation = Math.min(0.999, (floor - constant) / word.weight() - SLACK);
        return floor > maxScore
                ? 0
                : part.next(fixedCount > 0 || !(saturation > 0) ? 0 : saturation / (1 - saturation), documents);
    }

    @Override
    int probe(int[] candidates, int count, int[] kept) {
        return part.probe(candidates, count, kept);
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        Arrays.fill(counts, 0, count, fixedCount);
        if (fixedCount == 0) {
            part.addScores(slots, documents, count, counts);
        }
        for (int i = 0; i < count; i++) {
            scores[i] += constant + word.score(counts[i]);
        }
    }
}
