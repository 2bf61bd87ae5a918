package dev.dunlin.internal.match;

/**
 * Finds the documents of a conjunction of lists that may reach the floor, by stored bounds alone. A bound is a byte
 * in a small array, where a score takes a count and a length from two large ones, and few documents need the score.
 */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class Sieve {
    /** Optional clauses that together are worth less than this share of the floor are assumed to match. */
    private static final double NEGLIGIBLE_SHARE = 0.04;

    /** When a batch loses fewer documents than this share, the next few go unsifted. */
    private static final double USEFUL_SHARE = 0.6;

    private static final int RESTING_BATCHES = 4;

    private final Candidates candidates = new Candidates();
    private final Gatherer survivors = new Gatherer();
    private Clauses clauses;
    private LeadReader reader;
    private int resting;

    void open(Clauses lists, LeadReader lead) {
        clauses = lists;
        reader = lead;
        resting = 0;
        survivors.clear();
    }

    /** Returns whether the caller should take its next batch from the lead itself. */
    boolean rests(boolean leadIsDecisive) {
        return survivors.isEmpty() && (leadIsDecisive || resting-- > 0);
    }

    /** Reads the next documents that pass, and returns how many, or 0 at the end. The lead has them all. */
    int next(double floor, int[] documents) {
        for (int count; !survivors.hasEnough() && (count = reader.next(floor, candidates.documents)) > 0; ) {
            sift(count, floor);
            survivors.add(candidates.documents, candidates.count);
            resting = count - candidates.count < USEFUL_SHARE * count ? RESTING_BATCHES : 0;
        }
        return survivors.take(documents);
    }

    private void sift(int count, double floor) {
        int needed = clauses.neededFor(floor);
        candidates.start(count, floor > 0 ? Candidates.Tally.BOUNDS : Candidates.Tally.NOTHING);
        if (reader.isScanning()) {
            candidates.require(clauses.lead());
        } else if (floor > 0) {
            clauses.lead().addBounds(count, candidates.scores);
        }
        for (int i = 1; i < clauses.size() && candidates.count > 0; i++) {
            if (i < needed) {
                candidates.require(clauses.get(i));
            } else if (floor > 0 && clauses.maxFrom(i) > NEGLIGIBLE_SHARE * floor) {
                candidates.reward(clauses.get(i));
            } else {
                return;
            }
            candidates.prune(floor - clauses.maxFrom(i + 1));
        }
    }
}
