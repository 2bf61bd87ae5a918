package dev.dunlin.internal.match;

import dev.dunlin.internal.util.Blocks;
import dev.dunlin.internal.util.Scratch;
import org.jspecify.annotations.Nullable;

/**
 * A group with required clauses. The cheapest one leads: its block is probed against the others, rarest first, and
 * after each step a candidate is dropped if even the clauses still to come could not lift it to the floor.
 */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class Conjunction extends Matcher {
    /** When the floor asks this share of the lead's best score, its own scores drop most candidates. */
    private static final double DECISIVE_SHARE = 0.75;

    /** From this share, they drop enough to be worth reading before any other clause is probed. */
    private static final double SCORED_FIRST_SHARE = 0.45;

    private static final Scratch.Key<Sieve> SIEVE = new Scratch.Key<>(Sieve::new).holding(9);

    private final Clauses clauses = new Clauses();
    private final LeadReader reader = new LeadReader();

    private final Candidates candidates = new Candidates();
    private final int[] leadKept = new int[Blocks.BUFFER];
    private Matchers excluded;
    private Matcher lead;
    private Candidates.Tally tally;
    private Scratch scratch;
    private boolean sifting;

    /** Taken when it is first needed, as a conjunction that is only probed or counted never sifts. */
    private @Nullable Sieve sieve;

    Conjunction open(Group group, boolean scoring, MatcherFactory factory) {
        clauses.open(group);
        reader.open(clauses, scoring, factory);
        scratch = factory.scratch();
        sieve = null;
        excluded = group.excluded;
        lead = clauses.lead();
        tally = scoring ? Candidates.Tally.SCORES : Candidates.Tally.NOTHING;
        sifting = scoring && clauses.size() > 1 && clauses.areAllLists();
        cost = lead.cost;
        maxScore = clauses.maxFrom(0);
        return this;
    }

    @Override
    public int next(double floor, int[] documents) {
        sifting &= sieve != null || scratch.hasRoomToSpare();
        while (true) {
            boolean decisive = floor - clauses.maxFrom(1) > DECISIVE_SHARE * lead.maxScore;
            boolean sifted = sifting && !sieve().rests(decisive);
            int count = sifted ? sieve().next(floor, candidates.documents) : reader.next(floor, candidates.documents);
            if (count == 0) {
                return 0;
            }
            if ((sifted || reader.isScanning()) && tally == Candidates.Tally.SCORES) {
                lead.probe(candidates.documents, count, leadKept);
            }
            refine(count, floor, sifted || floor - clauses.maxFrom(1) > SCORED_FIRST_SHARE * lead.maxScore);
            if (candidates.count > 0) {
                System.arraycopy(candidates.documents, 0, documents, 0, candidates.count);
                return candidates.count;
            }
        }
    }

    private Sieve sieve() {
        if (sieve == null) {
            sieve = scratch.take(SIEVE);
            sieve.open(clauses, reader);
        }
        return sieve;
    }

    @Override
    int probe(int[] documents, int count, int[] kept) {
        int matches = lead.probe(documents, count, leadKept);
        for (int i = 0; i < matches; i++) {
            candidates.documents[i] = documents[leadKept[i]];
        }
        refine(matches, 0, false);
        for (int i = 0; i < candidates.count; i++) {
            kept[i] = leadKept[candidates.origins[i]];
        }
        return candidates.count;
    }

    /** Narrows and scores candidates that are the lead's result. The lead is scored first, or else last. */
    private void refine(int count, double floor, boolean leadFirst) {
        candidates.start(count, tally);
        if (leadFirst) {
            scoreLead(floor - clauses.maxFrom(1));
        }
        for (int i = 1; i < clauses.size() && candidates.count > 0; i++) {
            if (clauses.isRequired(i)) {
                candidates.require(clauses.get(i));
            } else {
                candidates.reward(clauses.get(i));
            }
            candidates.prune(floor - clauses.maxFrom(i + 1) - (leadFirst ? 0 : lead.maxScore));
        }
        if (!leadFirst) {
            scoreLead(floor);
        }
        for (int i = 0; i < excluded.size() && candidates.count > 0; i++) {
            candidates.exclude(excluded.get(i));
        }
    }

    private void scoreLead(double floor) {
        if (tally == Candidates.Tally.SCORES && candidates.count > 0) {
            lead.addScores(candidates.origins, candidates.documents, candidates.count, candidates.scores);
            candidates.prune(floor);
        }
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        candidates.addScoresTo(slots, count, scores);
    }
}
