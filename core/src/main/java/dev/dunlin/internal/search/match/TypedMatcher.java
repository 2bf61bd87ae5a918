package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Group.Matchers;
import dev.dunlin.internal.search.match.TypedFormula.Need;
import dev.dunlin.internal.search.match.TypedFormula.Source;
import dev.dunlin.internal.search.match.TypedFormula.Word;
import dev.dunlin.internal.segment.SegmentField;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Typed text in one segment. It can be read in order like any matcher, but the best matches are found sooner in turns.
 *
 * <p>A turn reads one source of the rarest word that has any left, and holds the matches that have none of the earlier
 * ones. Each turn lowers the bound on the rest: once the titles with the rarest word are read, no title fits, and once all
 * its sources are, no document has every word. So the long lists of a search are seldom read at all. Where many
 * lists are left, a last turn reads them together.
 */
public final class TypedMatcher extends Matcher {
    private static final Scratch.Key<TypedScorer> SCORER = new Scratch.Key<>(TypedScorer::new).holding(48);

    /** Each turn probes every other list. After so many, or for more words without tiers, one pass costs less. */
    private static final int MOST_TURNS = 32;

    private static final int FEW_WORDS = 4;

    private final TypedBounds bounds;
    private final TypedScorer scorer;
    private final MatcherFactory factory;
    private final Matchers earlier = new Matchers();

    /** What gives the candidates: the source whose turn it is, or else the union of all that are left. */
    private @Nullable Matcher lead;

    private @Nullable Source turn;
    private int turnWord;
    private boolean lastTurn;
    private double beyondUnion;

    private TypedMatcher(TypedBounds bounds, List<@Nullable SegmentField> fitFields, MatcherFactory factory) {
        this.bounds = bounds;
        this.factory = factory;
        scorer = factory.scratch().take(SCORER);
        scorer.open(bounds, fitFields);
        maxScore = bounds.total;
        // The turns mostly end with the rarest word, so a filter leads better only if it is rarer still.
        cost = factory.documentCount;
        for (Word word : bounds.formula.words()) {
            cost = Math.min(cost, word.need() == Need.NONE || word.frequency() == 0 ? cost : word.frequency());
        }
    }

    /**
     * Returns null if nothing in the segment can match.
     *
     * @param parts null where the segment lacks one
     * @param fitFields for each fit its field, or null if its sources are whole values
     */
    public static @Nullable TypedMatcher of(
            TypedFormula formula,
            @Nullable Matcher[] parts,
            List<@Nullable SegmentField> fitFields,
            MatcherFactory factory) {
        TypedBounds bounds = new TypedBounds(formula, parts);
        return bounds.canMatch ? new TypedMatcher(bounds, fitFields, factory) : null;
    }

    /** Has it write what the fit, each word and each pair give the one document that it is probed for. */
    public void recordShares(double[] shares) {
        scorer.shares = shares;
    }

    /** Narrows it to the next turn's matches, which are then read from the start. Returns false if none is left. */
    boolean nextTurn() {
        if (lastTurn) {
            return false;
        }
        if (lead != null && turn != null) {
            earlier.add(lead);
            bounds.parts[turn.part()] = null;
            bounds.update();
            maxScore = bounds.total;
        }
        turn = null;
        lead = null;
        for (List<Word> words = bounds.formula.words(); bounds.canMatch && turnWord < words.size(); turnWord++) {
            for (Source source : words.get(turnWord).sources()) {
                if (words.get(turnWord).need() != Need.NONE && bounds.parts[source.part()] != null) {
                    lastTurn = earlier.size() >= MOST_TURNS
                            || (bounds.isUntiered() && words.size() - turnWord > FEW_WORDS);
                    turn = lastTurn ? null : source;
                    lead = lastTurn ? null : bounds.parts[source.part()];
                    return true;
                }
            }
        }
        return false;
    }

    @Override
    public int next(double floor, int[] documents) {
        if (lead == null) {
            SourceBound.Union union = SourceBound.of(bounds, floor > 0, factory);
            lead = union.matcher();
            beyondUnion = union.rest();
        }
        Matcher reader = lead;
        double needed = turn == null
                ? floor - beyondUnion
                : bounds.countNeeded(bounds.formula.words().get(turnWord), turn, floor);
        Candidates candidates = scorer.candidates;
        for (int count; floor <= maxScore && (count = reader.next(needed, candidates.documents)) > 0; ) {
            factory.deadline.step(bounds.parts.length);
            scorer.score(count, floor, turnWord, earlier);
            if (candidates.count > 0) {
                System.arraycopy(candidates.documents, 0, documents, 0, candidates.count);
                return candidates.count;
            }
        }
        return 0;
    }

    @Override
    int probe(int[] documents, int count, int[] kept) {
        System.arraycopy(documents, 0, scorer.candidates.documents, 0, count);
        scorer.score(count, 0, turnWord, earlier);
        System.arraycopy(scorer.candidates.origins, 0, kept, 0, scorer.candidates.count);
        return scorer.candidates.count;
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        scorer.candidates.addScoresTo(slots, count, scores);
    }
}
