package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A query whose scores are combined with those of functions. A bound on the functions turns the floor into one for the
 * query, which then skips as usual.
 */
@SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
public final class FunctionMatcher extends Matcher {
    /**
     * The score of a document for which a function fails. It cannot be refused here, since it may be deleted or fail
     * another clause. So it comes first, and is refused if it turns out to be a hit.
     */
    private static final float FAILED = 1e35f;

    private static final float HIGHEST_SCORE = 1e25f;

    /** Covers the rounding of a score to a float, and of a function's result. */
    private static final double SLACK = 1 + 1e-6;

    private static final Scratch.Key<FunctionMatcher> KEY = new Scratch.Key<>(FunctionMatcher::new).holding(14);

    /** How two scores are combined. {@code FIRST} is only for functions, and {@code REPLACE} only for the query. */
    public enum Mode {
        MULTIPLY,
        SUM,
        AVG,
        MAX,
        MIN,
        FIRST,
        REPLACE;

        private double apply(double one, double other) {
            return switch (this) {
                case MULTIPLY -> one * other;
                case SUM, AVG -> one + other;
                case MAX -> Math.max(one, other);
                case MIN -> Math.min(one, other);
                case FIRST -> one;
                case REPLACE -> other;
            };
        }
    }

    /** A weight, times a column's function if there is one, for the documents of a filter or for all. */
    public record Function(
            @Nullable Matcher filter,
            float weight,
            @Nullable ColumnFunction source) {
        double bound() {
            return source == null ? weight : weight * source.bound;
        }
    }

    private final List<Function> functions = new ArrayList<>();
    private final double[] scores = new double[Blocks.BUFFER];
    private final double[] factors = new double[Blocks.BUFFER];

    /** The sum of the weights of the functions that apply to each document, or -1 if none does. */
    private final double[] weights = new double[Blocks.BUFFER];

    private final double[] results = new double[Blocks.BUFFER];
    private final int[] kept = new int[Blocks.BUFFER];
    private final int[] filtered = new int[Blocks.BUFFER];
    private final int[] probed = new int[Blocks.BUFFER];
    private Matcher query;
    private Mode scoreMode;
    private Mode boostMode;
    private float maxBoost;

    /** An upper bound on what the functions give together, or NaN if they may fail. */
    private double highestFactor;

    private FunctionMatcher() {}

    public static Matcher of(
            Matcher query,
            List<Function> functions,
            Mode scoreMode,
            Mode boostMode,
            float maxBoost,
            MatcherFactory factory) {
        FunctionMatcher matcher = factory.scratch().take(KEY);
        matcher.query = query;
        matcher.functions.clear();
        matcher.functions.addAll(functions);
        matcher.scoreMode = scoreMode;
        matcher.boostMode = boostMode;
        matcher.maxBoost = maxBoost;
        matcher.highestFactor = matcher.boundFactors() * SLACK;
        matcher.cost = query.cost;
        matcher.maxScore = matcher.score(query.maxScore, matcher.highestFactor);
        return matcher;
    }

    /** Returns whether a hit's score stands for a function that has failed. */
    public static boolean hasFailed(float score) {
        return score > HIGHEST_SCORE;
    }

    private double boundFactors() {
        double bound = scoreMode == Mode.MULTIPLY ? 1 : 0;
        boolean always = false;
        for (Function function : functions) {
            always |= function.filter == null && function.weight > 0;
            bound = switch (scoreMode) {
                case MULTIPLY -> bound * (function.filter == null ? function.bound() : Math.max(1, function.bound()));
                case SUM -> bound + function.bound();
                case AVG -> Math.max(bound, function.source == null ? 1 : function.source.bound);
                default -> Math.max(bound, function.bound());
            };
        }
        return always ? bound : Math.max(1, bound);
    }

    private float score(double ofQuery, double factor) {
        double score = boostMode.apply((float) ofQuery, Math.min(factor, maxBoost)) / (boostMode == Mode.AVG ? 2 : 1);
        return score <= HIGHEST_SCORE ? (float) score : FAILED;
    }

    /** Returns a score that the query must give a document which is to reach the floor. */
    private double floorOfQuery(double floor) {
        // A sum of bounds is rounded by its largest term, so a floor that was worked out from one may be too high.
        double needed = floor / SLACK - maxScore * 1e-12;
        double factor = Math.min(highestFactor, maxBoost);
        if (needed <= 0 || maxScore == FAILED) {
            return 0;
        }
        return Math.max(
                0,
                switch (boostMode) {
                    case MULTIPLY -> needed / factor;
                    case SUM -> needed - factor;
                    case AVG -> 2 * needed - factor;
                    case MIN -> needed;
                    case MAX -> factor < needed ? needed : 0;
                    default -> 0;
                });
    }

    @Override
    public int next(double floor, int[] documents) {
        double needed = floorOfQuery(floor);
        for (int read; floor <= maxScore * SLACK && (read = query.next(needed, documents)) > 0; ) {
            scoreQuery(documents, read);
            int count = 0;
            for (int i = 0; i < read; i++) {
                documents[count] = documents[i];
                scores[count] = scores[i];
                count += scores[i] >= needed ? 1 : 0;
            }
            if (count > 0) {
                applyFunctions(documents, count);
                return count;
            }
        }
        return 0;
    }

    @Override
    int probe(int[] candidates, int count, int[] target) {
        int matches = query.probe(candidates, count, target);
        for (int i = 0; i < matches; i++) {
            probed[i] = candidates[target[i]];
        }
        if (matches > 0) {
            scoreQuery(probed, matches);
            applyFunctions(probed, matches);
        }
        return matches;
    }

    private void scoreQuery(int[] documents, int count) {
        Arrays.fill(scores, 0, count, 0);
        query.addScores(Blocks.ALL_SLOTS, documents, count, scores);
    }

    private void applyFunctions(int[] documents, int count) {
        Arrays.fill(weights, 0, count, -1);
        for (Function function : functions) {
            apply(function, documents, count);
        }
        boolean weighed = scoreMode == Mode.SUM || scoreMode == Mode.AVG;
        for (int i = 0; i < count; i++) {
            boolean none = weights[i] < 0 || (weighed && weights[i] == 0);
            scores[i] = score(scores[i], none ? 1 : scoreMode == Mode.AVG ? factors[i] / weights[i] : factors[i]);
        }
    }

    private void apply(Function function, int[] documents, int count) {
        int matches = function.filter == null ? count : function.filter.probe(documents, count, kept);
        int[] indexes = function.filter == null ? Blocks.ALL_SLOTS : kept;
        if (function.source == null) {
            Arrays.fill(results, 0, matches, 1);
        } else if (matches > 0) {
            for (int i = 0; i < matches; i++) {
                filtered[i] = documents[indexes[i]];
            }
            function.source.apply(filtered, matches, results);
        }
        for (int i = 0; i < matches; i++) {
            int at = indexes[i];
            double result = results[i] * function.weight;
            factors[at] = weights[at] < 0 ? result : scoreMode.apply(factors[at], result);
            weights[at] = Math.max(0, weights[at]) + function.weight;
        }
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] sums) {
        for (int i = 0; i < count; i++) {
            sums[i] += scores[slots[i]];
        }
    }
}
