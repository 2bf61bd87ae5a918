package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.search.match.TypedFormula.Fit;
import dev.dunlin.internal.search.match.TypedFormula.Link;
import dev.dunlin.internal.search.match.TypedFormula.Need;
import dev.dunlin.internal.search.match.TypedFormula.Pair;
import dev.dunlin.internal.search.match.TypedFormula.Source;
import dev.dunlin.internal.search.match.TypedFormula.Word;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.scoring.LengthCode;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Scores a batch of candidates by a {@link TypedFormula}: first the fit, whose lists are short, then the words, and last the
 * pairs, which read positions. After each step it drops those that the steps to come cannot lift to the floor.
 */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class TypedScorer {
    private static final double DROPPED = -1e9;
    private static final byte PRESENT = 1;
    private static final byte TRUSTED = 3;

    /** The bits of a candidate's state, above those that say which of the first words it has. */
    private static final long MATCHES = 1L << 63;

    private static final long LACKS_A_WORD = 1L << 62;
    private static final int TRACKED_WORDS = 62;

    final Candidates candidates = new Candidates();

    /** If set, it gets what the fit, each word and each pair give the first candidate, in that order. */
    double @Nullable [] shares;

    private final Candidates inField = new Candidates();
    private final long[] states = new long[Blocks.BUFFER];
    private final byte[] levels = new byte[Blocks.BUFFER];
    private final double[] values = new double[Blocks.BUFFER];
    private final double[] gains = new double[Blocks.BUFFER];
    private final int[] chosen = new int[Blocks.BUFFER];
    private final int[] places = new int[Blocks.BUFFER];
    private final int[] kept = new int[Blocks.BUFFER];
    private TypedBounds bounds;
    private TypedFormula formula;
    private List<@Nullable SegmentField> fitFields;

    void open(TypedBounds alive, List<@Nullable SegmentField> fields) {
        bounds = alive;
        formula = alive.formula;
        fitFields = fields;
        shares = null;
    }

    /** Narrows the first candidates to the matches that reach the floor. They are likely to have the last word. */
    void score(int count, double floor, int lastWord, Group.Matchers excluded) {
        candidates.start(count, Candidates.Tally.SCORES);
        Arrays.fill(states, 0, count, 0);
        Arrays.fill(candidates.scores, 0, count, bounds.allWords);
        double toCome = bounds.total - bounds.allWords - bounds.bestFit;
        if (bounds.bestFit > 0) {
            addFit(floor - bounds.allWords - toCome);
            candidates.prune(floor - toCome);
        }
        int wordCount = formula.words().size();
        for (int i = 0; i < wordCount && candidates.count > 0; i++) {
            int word = i == wordCount - 1 ? lastWord : i < lastWord ? i : i + 1;
            if (bounds.words[word] > 0) {
                addWord(word);
                toCome -= bounds.words[word];
                candidates.keepFrom(Math.max(0, floor - toCome));
            }
        }
        dropHopeless(floor);
        for (int i = 0; i < excluded.size() && candidates.count > 0; i++) {
            candidates.exclude(excluded.get(i));
        }
        for (int pair = 0; pair < bounds.pairs.length && candidates.count > 0; pair++) {
            if (bounds.pairs[pair] > 0) {
                addPair(pair);
                toCome -= bounds.pairs[pair];
                candidates.prune(floor - toCome);
            }
        }
    }

    private void addFit(double needed) {
        Arrays.fill(gains, 0, candidates.count, 0);
        for (int i = 0; i < bounds.fits.length; i++) {
            if (bounds.fits[i] > 0 && bounds.fits[i] >= needed) {
                raiseGains(formula.fits().get(i), fitFields.get(i));
            }
        }
        addGains(0);
    }

    private void raiseGains(Fit fit, @Nullable SegmentField field) {
        System.arraycopy(candidates.documents, 0, inField.documents, 0, candidates.count);
        inField.start(candidates.count, Candidates.Tally.SCORES);
        for (int word = 0; word < fit.words().size() && inField.count > 0; word++) {
            Arrays.fill(values, 0, inField.count, DROPPED);
            for (Source source : fit.words().get(word)) {
                Matcher part = bounds.parts[source.part()];
                int found = part == null ? 0 : part.probe(inField.documents, inField.count, kept);
                for (int i = 0; i < found; i++) {
                    values[kept[i]] = Math.max(values[kept[i]], source.quality());
                }
            }
            for (int i = 0; i < inField.count; i++) {
                inField.scores[i] += values[i];
            }
            inField.keepFrom(0);
        }
        if (field != null && inField.count > 0) {
            field.lengthCodes(inField.documents, inField.count, kept);
        }
        for (int i = 0; i < inField.count; i++) {
            float score = fit.score(inField.scores[i], field == null ? 0 : LengthCode.decode(kept[i]));
            gains[inField.origins[i]] = Math.max(gains[inField.origins[i]], score);
        }
    }

    private void addWord(int index) {
        Word word = formula.words().get(index);
        int count = candidates.count;
        Arrays.fill(values, 0, count, 0);
        Arrays.fill(levels, 0, count, (byte) 0);
        for (Source source : word.sources()) {
            Matcher part = bounds.parts[source.part()];
            if (part != null && source.count() == 0) {
                addCounts(part, source.trusted() ? TRUSTED : PRESENT);
            }
        }
        for (Source source : word.sources()) {
            Matcher part = bounds.parts[source.part()];
            if (part != null && source.count() > 0) {
                raiseCounts(part, source.count(), source.trusted() ? TRUSTED : PRESENT);
            }
        }
        long bits = (index < TRACKED_WORDS ? 1L << index : 0) | (word.need() == Need.NONE ? 0 : MATCHES);
        for (int i = 0; i < count; i++) {
            int origin = candidates.origins[i];
            if (levels[i] != 0) {
                states[origin] |= bits;
                gains[i] = (double) (levels[i] == TRUSTED ? word.points() : 0) + word.score(values[i]);
            } else {
                gains[i] = word.need() == Need.REQUIRED ? DROPPED : 0;
            }
            if (levels[i] != TRUSTED && word.need() != Need.NONE) {
                candidates.scores[i] -= (states[origin] & LACKS_A_WORD) == 0 ? bounds.allWords : 0;
                states[origin] |= LACKS_A_WORD;
            }
        }
        addGains(1 + index);
    }

    private void addCounts(Matcher part, byte level) {
        int found = part.probe(candidates.documents, candidates.count, kept);
        for (int i = 0; i < found; i++) {
            chosen[i] = candidates.documents[kept[i]];
            gains[i] = 0;
        }
        if (found > 0) {
            part.addScores(Blocks.ALL_SLOTS, chosen, found, gains);
        }
        for (int i = 0; i < found; i++) {
            values[kept[i]] += gains[i];
            levels[kept[i]] |= level;
        }
    }

    /** Such a part may be a large union that is not read until it is probed, so it is asked only where it can matter. */
    private void raiseCounts(Matcher part, float count, byte level) {
        int asked = 0;
        for (int i = 0; i < candidates.count; i++) {
            chosen[asked] = candidates.documents[i];
            places[asked] = i;
            asked += values[i] < count || levels[i] < level ? 1 : 0;
        }
        int found = asked == 0 ? 0 : part.probe(chosen, asked, kept);
        for (int i = 0; i < found; i++) {
            int place = places[kept[i]];
            values[place] = Math.max(values[place], count);
            levels[place] |= level;
        }
    }

    /** Drops those that are no match, and those that cannot reach the floor with the pairs whose words they have. */
    private void dropHopeless(double floor) {
        for (int i = 0; i < candidates.count; i++) {
            long state = states[candidates.origins[i]];
            double bound = candidates.scores[i];
            for (int pair = 0; pair < bounds.pairs.length && bound < floor; pair++) {
                bound += mayHave(formula.pairs().get(pair), state) ? bounds.pairs[pair] : 0;
            }
            candidates.scores[i] = (state & MATCHES) != 0 && bound >= floor ? candidates.scores[i] : DROPPED;
        }
        candidates.keepFrom(0);
    }

    private static boolean mayHave(Pair pair, long state) {
        return (pair.first() >= TRACKED_WORDS || (state >>> pair.first() & 1) != 0)
                && (pair.second() >= TRACKED_WORDS || (state >>> pair.second() & 1) != 0);
    }

    private void addPair(int index) {
        Pair pair = formula.pairs().get(index);
        Arrays.fill(gains, 0, candidates.count, 0);
        for (Link link : pair.links()) {
            int asked = 0;
            for (int i = 0; bounds.isAlive(link) && i < candidates.count; i++) {
                chosen[asked] = candidates.documents[i];
                places[asked] = i;
                asked += gains[i] < link.weight() && mayHave(pair, states[candidates.origins[i]]) ? 1 : 0;
            }
            if (asked > 0) {
                Matcher part = Objects.requireNonNull(bounds.parts[link.part()]);
                for (int i = part.probe(chosen, asked, kept) - 1; i >= 0; i--) {
                    float frequency = part instanceof PhraseMatcher phrase ? Math.min(1, phrase.frequencies[i]) : 1;
                    gains[places[kept[i]]] = Math.max(gains[places[kept[i]]], link.weight() * frequency);
                }
            }
        }
        addGains(1 + formula.words().size() + index);
    }

    private void addGains(int share) {
        for (int i = 0; i < candidates.count; i++) {
            candidates.scores[i] += gains[i];
        }
        if (shares != null) {
            shares[share] = gains[0];
        }
    }
}
