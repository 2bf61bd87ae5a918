package dev.dunlin.internal.match;

import dev.dunlin.internal.segment.Bitmap;
import dev.dunlin.internal.simd.WordOperation;
import dev.dunlin.internal.util.Blocks;
import org.jspecify.annotations.Nullable;

/**
 * A group with required clauses. The cheapest one leads: its block is probed against the others, rarest first, and
 * after each step a candidate is dropped if even the clauses still to come could not lift it to the floor. The lead
 * itself is scored first if that will drop most candidates, and otherwise last, its bounds standing in until then.
 */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class Conjunction extends Matcher {
    /** Bitmaps are intersected word by word if that should leave at most this share of the lead's documents. */
    private static final double SCAN_SHARE = 0.25;

    private static final int FEW_CANDIDATES = 48;

    private final Candidates candidates = new Candidates();
    private final int[] leadKept = new int[Blocks.BUFFER];
    private final double[] partBounds = new double[Blocks.PARTS];
    private MatcherFactory factory;
    private Matchers required;
    private Matchers optional;
    private Matchers excluded;
    private Matcher lead;
    private boolean scoring;
    private @Nullable BitmapScan scan;
    private int nextDocument;

    /** The floor from which the lead is scored first. */
    private double leadFirstFloor;

    /** The most that the clauses after each one can add: required clauses first, then optional ones. */
    private double[] stillToCome = new double[8];

    Conjunction open(Group group, boolean withScores, MatcherFactory owner) {
        factory = owner;
        required = group.required;
        optional = group.optional;
        excluded = group.excluded;
        scoring = withScores;
        scan = null;
        nextDocument = 0;
        required.sortCheapestFirst();
        optional.sortHighestScoreFirst();
        lead = required.get(0);
        cost = lead.cost;
        int clauses = required.size() + optional.size();
        if (stillToCome.length < clauses) {
            stillToCome = new double[clauses];
        }
        maxScore = 0;
        for (int i = clauses - 1; i >= 0; i--) {
            stillToCome[i] = maxScore;
            maxScore += clause(i).maxScore;
        }
        leadFirstFloor = stillToCome[0] + lead.maxScore * (clauses == 1 ? 0 : shareWorthScoring(clause(1)));
        return this;
    }

    private Matcher clause(int index) {
        return index < required.size() ? required.get(index) : optional.get(index - required.size());
    }

    /** The dearer the next step, the fewer candidates the lead's scores need to drop to pay for themselves. */
    private double shareWorthScoring(Matcher next) {
        return Costs.probe(lead, next) + Costs.SCORE * density(next) > Costs.SCORE_IN_BLOCK ? 0.45 : 0.7;
    }

    private double density(Matcher matcher) {
        return Math.min(1, matcher.cost / (double) factory.documentCount);
    }

    @Override
    public int next(double floor, int[] documents) {
        while (true) {
            if (scan == null && lead.bitmap() != null) {
                considerScan(floor);
            }
            int count = scan != null
                    ? scan.next(candidates.documents)
                    : lead.next(floor - stillToCome[0], candidates.documents);
            if (count == 0) {
                return 0;
            }
            nextDocument = candidates.documents[count - 1] + 1;
            candidates.start(count, scoring);
            if (scan != null) {
                lead.probe(candidates.documents, count, leadKept);
            }
            refine(floor, scan == null);
            if (candidates.count > 0) {
                System.arraycopy(candidates.documents, 0, documents, 0, candidates.count);
                return candidates.count;
            }
        }
    }

    /** Turns to a scan of the bitmaps that a match needs, which include optional ones once the floor is high. */
    private void considerScan(double floor) {
        int needed = required.size();
        while (needed < required.size() + optional.size() && maxScore - clause(needed).maxScore < floor) {
            needed++;
        }
        double share = 1;
        for (int i = 1; i < needed; i++) {
            share *= clause(i).bitmap() == null ? 1 : density(clause(i));
        }
        if (share < (scoring ? SCAN_SHARE : 1)) {
            scan = factory.scan();
            scan.startAt(nextDocument);
            for (int i = 0; i < needed; i++) {
                Bitmap bitmap = clause(i).bitmap();
                if (bitmap != null) {
                    scan.add(WordOperation.AND, bitmap);
                }
            }
        }
    }

    @Override
    int probe(int[] documents, int count, int[] kept) {
        int matches = lead.probe(documents, count, leadKept);
        for (int i = 0; i < matches; i++) {
            candidates.documents[i] = documents[leadKept[i]];
        }
        candidates.start(matches, scoring);
        refine(0, false);
        for (int i = 0; i < candidates.count; i++) {
            kept[i] = leadKept[candidates.origins[i]];
        }
        return candidates.count;
    }

    private void refine(double floor, boolean inParts) {
        int clauses = required.size() + (scoring ? optional.size() : 0);
        boolean leadScored = !scoring;
        double leadBound = floor > 0 && floor < leadFirstFloor ? boundLead(inParts) : lead.maxScore;
        for (int i = 1; i < clauses && candidates.count > 0; i++) {
            // Once candidates are few, or the next step is dear, the lead's exact scores are worth their price.
            if (!leadScored && floor > 0 && (floor >= leadFirstFloor || (i > 1 && candidates.count < FEW_CANDIDATES))) {
                scoreLead(floor - stillToCome[i - 1]);
                leadScored = true;
                if (candidates.count == 0) {
                    return;
                }
            }
            if (i < required.size()) {
                candidates.require(clause(i));
            } else {
                candidates.reward(clause(i));
            }
            candidates.prune(floor - stillToCome[i] - (leadScored ? 0 : leadBound));
        }
        if (!leadScored && candidates.count > 0) {
            if (inParts && floor > 0 && floor < leadFirstFloor && candidates.count > Blocks.PART) {
                candidates.prune(floor, partBounds);
            }
            scoreLead(floor);
        }
        for (int i = 0; i < excluded.size() && candidates.count > 0; i++) {
            candidates.exclude(excluded.get(i));
        }
    }

    private double boundLead(boolean inParts) {
        double highest = inParts ? 0 : lead.maxScore;
        for (int part = 0; inParts && part * Blocks.PART < candidates.count; part++) {
            partBounds[part] = lead.partMaxScore(part);
            highest = partBounds[part] > highest ? partBounds[part] : highest;
        }
        return highest;
    }

    private void scoreLead(double floor) {
        if (candidates.count > 0) {
            lead.addScores(candidates.origins, candidates.documents, candidates.count, candidates.scores);
            candidates.prune(floor);
        }
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        candidates.addScoresTo(slots, count, scores);
    }
}
