package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Group.Matchers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Two or more clauses, of which a match satisfies one. It gets the best clause's score, and a share of the others'. */
@SuppressWarnings("NullAway.Init") // A pooled object: of() sets every field before any use.
public final class BestOf extends Matcher {
    private static final Scratch.Key<BestOf> KEY = new Scratch.Key<>(BestOf::new).holding(18);

    /** Covers the rounding of a score to a float. */
    private static final double SLACK = 1 + 1e-6;

    private final List<Feed> feeds = new ArrayList<>();
    private final double[] results = new double[Blocks.BUFFER];
    private final double[] sums = new double[Blocks.BUFFER];
    private final double[] ofClause = new double[Blocks.BUFFER];
    private final int[] probed = new int[Blocks.BUFFER];
    private final int[] indexes = new int[Blocks.BUFFER];
    private double[] floors = {};
    Matchers clauses;
    private MatcherFactory factory;
    private float tieBreaker;
    private double sumOfBounds;

    private BestOf() {}

    /** Takes the share, from 0 to 1, that the clauses other than the best add. */
    public static Matcher of(Matchers clauses, float tieBreaker, MatcherFactory factory) {
        if (clauses.size() == 1) {
            return clauses.get(0);
        }
        BestOf best = factory.scratch().take(KEY);
        best.clauses = clauses;
        best.tieBreaker = tieBreaker;
        best.factory = factory;
        best.feeds.clear();
        best.cost = clauses.totalCost();
        best.sumOfBounds = 0;
        double highest = 0;
        for (int i = 0; i < clauses.size(); i++) {
            highest = Math.max(highest, clauses.get(i).maxScore);
            best.sumOfBounds += clauses.get(i).maxScore;
        }
        best.maxScore = tieBreaker == 0 ? highest : score(highest, best.sumOfBounds, tieBreaker) * SLACK;
        return best;
    }

    /** Returns a match's score, given the best of its clauses' scores and their sum. */
    public static double score(double best, double sum, float tieBreaker) {
        return best + (float) (tieBreaker * (sum - best));
    }

    @Override
    public int next(double floor, int[] documents) {
        for (int i = feeds.size(); i < clauses.size(); i++) {
            feeds.add(factory.feed(clauses.get(i), true));
        }
        if (floors.length < feeds.size()) {
            floors = new double[feeds.size()];
        }
        for (int i = 0; i < feeds.size(); i++) {
            floors[i] = floorOf(i, floor);
        }
        int count = merge(documents);
        // The clauses that were under their floors still add their share.
        return count > 0 && tieBreaker > 0 && floor > 0 ? probe(documents, count, indexes) : count;
    }

    /** Reads the next documents for which a clause reaches its floor, and scores them by those clauses. */
    private int merge(int[] documents) {
        int document = Feed.END;
        for (int i = 0; i < feeds.size(); i++) {
            document = Math.min(document, feeds.get(i).headAtLeast(floors[i]));
        }
        int count = 0;
        while (document != Feed.END && count < Blocks.SIZE) {
            double best = 0;
            double sum = 0;
            int following = Feed.END;
            for (int i = 0; i < feeds.size(); i++) {
                Feed feed = feeds.get(i);
                int head = feed.head(floors[i]);
                if (head == document) {
                    double score = feed.take();
                    best = Math.max(best, score);
                    sum += score;
                    head = feed.headAtLeast(floors[i]);
                }
                following = Math.min(following, head);
            }
            documents[count] = document;
            results[count++] = score(best, sum, tieBreaker);
            document = following;
        }
        return count;
    }

    /** Returns the score that a clause needs to be the best of a document that reaches the floor. */
    private double floorOf(int clause, double floor) {
        if (tieBreaker == 0) {
            return floor;
        }
        double others = sumOfBounds - clauses.get(clause).maxScore;
        return Math.max(floor / SLACK - tieBreaker * others, floor / SLACK / (1 + tieBreaker * (clauses.size() - 1.0)));
    }

    @Override
    double scoreAtRank(long rank) {
        return clauses.highestAtRank(rank);
    }

    @Override
    int probe(int[] candidates, int count, int[] kept) {
        Arrays.fill(results, 0, count, -1);
        Arrays.fill(sums, 0, count, 0);
        for (int clause = 0; clause < clauses.size(); clause++) {
            int matches = clauses.get(clause).probe(candidates, count, kept);
            for (int i = 0; i < matches; i++) {
                probed[i] = candidates[kept[i]];
                ofClause[i] = 0;
            }
            if (matches > 0) {
                clauses.get(clause).addScores(Blocks.ALL_SLOTS, probed, matches, ofClause);
            }
            for (int i = 0; i < matches; i++) {
                results[kept[i]] = Math.max(results[kept[i]], ofClause[i]);
                sums[kept[i]] += ofClause[i];
            }
        }
        int matches = 0;
        for (int i = 0; i < count; i++) {
            if (results[i] >= 0) {
                results[matches] = score(results[i], sums[i], tieBreaker);
                kept[matches++] = i;
            }
        }
        return matches;
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        for (int i = 0; i < count; i++) {
            scores[i] += results[slots[i]];
        }
    }
}
