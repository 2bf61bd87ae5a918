package dev.dunlin.internal.match;

import dev.dunlin.internal.util.Blocks;
import org.jspecify.annotations.Nullable;

/**
 * A group with required clauses. The cheapest one leads: its block is probed against the others, rarest first, and
 * after each step a candidate is dropped if even the clauses still to come could not lift it to the floor.
 */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class Conjunction extends Matcher {
    /** Scoring the lead first pays only if the floor asks at least this share of its best score. */
    private static final double USEFUL_SHARE = 0.4;

    private final Candidates candidates = new Candidates();
    private final int[] leadKept = new int[Blocks.BUFFER];
    private Matchers required;
    private Matchers optional;
    private Matchers excluded;
    private boolean scoring;
    private @Nullable BitmapScan scan;

    /** The most that the clauses after each one can add: required clauses first, then optional ones. */
    private double[] stillToCome = new double[8];

    Conjunction open(Group group, boolean withScores, MatcherFactory factory) {
        required = group.required;
        optional = group.optional;
        excluded = group.excluded;
        scoring = withScores;
        required.sortCheapestFirst();
        optional.sortHighestScoreFirst();
        int clauses = required.size() + optional.size();
        if (stillToCome.length < clauses) {
            stillToCome = new double[clauses];
        }
        maxScore = 0;
        for (int i = clauses - 1; i >= 0; i--) {
            stillToCome[i] = maxScore;
            maxScore += (i < required.size() ? required.get(i) : optional.get(i - required.size())).maxScore;
        }
        cost = required.get(0).cost;
        scan = withScores ? null : BitmapScan.ofAll(required, factory);
        return this;
    }

    @Override
    public int next(double floor, int[] documents) {
        while (true) {
            int count = scan != null
                    ? scan.next(candidates.documents)
                    : required.get(0).next(floor - stillToCome[0], candidates.documents);
            if (count == 0) {
                return 0;
            }
            candidates.start(count, scoring);
            refine(floor, scan != null ? required.size() : 1);
            if (candidates.count > 0) {
                System.arraycopy(candidates.documents, 0, documents, 0, candidates.count);
                return candidates.count;
            }
        }
    }

    @Override
    int probe(int[] documents, int count, int[] kept) {
        int matches = required.get(0).probe(documents, count, leadKept);
        for (int i = 0; i < matches; i++) {
            candidates.documents[i] = documents[leadKept[i]];
        }
        candidates.start(matches, scoring);
        refine(0, 1);
        for (int i = 0; i < candidates.count; i++) {
            kept[i] = leadKept[candidates.origins[i]];
        }
        return candidates.count;
    }

    private void refine(double floor, int firstUnchecked) {
        Matcher lead = required.get(0);
        boolean leadFirst = scoring && floor - stillToCome[0] > USEFUL_SHARE * lead.maxScore;
        if (leadFirst) {
            scoreLead(floor - stillToCome[0]);
        }
        for (int i = firstUnchecked; i < required.size() && candidates.count > 0; i++) {
            candidates.require(required.get(i));
            candidates.prune(floor - stillToCome[i] - (leadFirst ? 0 : lead.maxScore));
        }
        if (scoring && !leadFirst) {
            scoreLead(floor - stillToCome[required.size() - 1]);
        }
        for (int i = 0; scoring && i < optional.size() && candidates.count > 0; i++) {
            candidates.reward(optional.get(i));
            candidates.prune(floor - stillToCome[required.size() + i]);
        }
        for (int i = 0; i < excluded.size() && candidates.count > 0; i++) {
            candidates.exclude(excluded.get(i));
        }
    }

    private void scoreLead(double floor) {
        if (candidates.count > 0) {
            required.get(0).addScores(candidates.origins, candidates.documents, candidates.count, candidates.scores);
            candidates.prune(floor);
        }
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        candidates.addScoresTo(slots, count, scores);
    }
}
