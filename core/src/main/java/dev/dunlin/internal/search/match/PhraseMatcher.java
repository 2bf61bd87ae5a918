package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.Bitmap;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.scoring.Saturation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A phrase. It intersects the words' documents first, and reads positions only where all of them meet. */
@SuppressWarnings("NullAway.Init") // A pooled object: clear() and open() set every field before any use.
public final class PhraseMatcher extends Matcher {
    private static final Scratch.Key<PhraseStarts> STARTS = new Scratch.Key<>(PhraseStarts::new);
    private static final Scratch.Key<SloppyPhrase> SLOPPY = new Scratch.Key<>(SloppyPhrase::new);

    private final PhraseWords phrase = new PhraseWords();
    private final Gatherer survivors = new Gatherer();
    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] origins = new int[Blocks.BUFFER];
    private final int[] kept = new int[Blocks.BUFFER];
    private final double[] bounds = new double[Blocks.BUFFER];
    final float[] frequencies = new float[Blocks.BUFFER];
    private final float[] selected = new float[Blocks.BUFFER];
    private MatcherFactory factory;
    private FieldScorer scorer;
    private @Nullable BitmapReader scan;
    private int slop;

    PhraseMatcher() {}

    PhraseMatcher clear(MatcherFactory owner) {
        factory = owner;
        phrase.clear();
        survivors.clear();
        return this;
    }

    /** Adds the next word, at its position in the phrase. */
    public void add(Postings postings, int offset) {
        phrase.add(postings, offset, factory.scratch());
    }

    /** Adds a word with the same term as an earlier one. */
    public void repeat(int earlierWord, int offset) {
        phrase.repeat(earlierWord, offset);
    }

    /** Ends a phrase of two or more words. */
    public Matcher open(FieldScorer fieldScorer, int moves) {
        scorer = fieldScorer;
        slop = moves;
        cost = phrase.terms.getFirst().postings.size();
        // An exact phrase occurs no more often than any of its words. One with slop can.
        double saturation = Saturation.of(Double.POSITIVE_INFINITY);
        for (int i = 0; moves == 0 && i < phrase.terms.size(); i++) {
            saturation = Math.min(saturation, phrase.terms.get(i).postings.maxSaturation());
        }
        maxScore = fieldScorer.weight() * saturation;
        scan = phrase.terms.getFirst().postings instanceof Bitmap rarest ? intersectBitmaps(rarest) : null;
        return this;
    }

    private BitmapReader intersectBitmaps(Bitmap rarest) {
        BitmapReader reader = factory.bitmapReader();
        reader.bounds.clear(scorer.weight());
        reader.bounds.add(rarest, scorer.weight());
        for (int i = 0; i < phrase.terms.size(); i++) {
            if (phrase.terms.get(i).postings instanceof Bitmap bitmap) {
                reader.add(bitmap);
            }
        }
        return reader;
    }

    @Override
    public int next(double floor, int[] target) {
        double exactFloor = slop == 0 ? floor : 0;
        for (int count; floor <= maxScore && (count = nextWithAllWords(exactFloor)) > 0; ) {
            int matches = verify(count, exactFloor);
            if (matches > 0) {
                System.arraycopy(documents, 0, target, 0, matches);
                return matches;
            }
        }
        return 0;
    }

    private int readRarest(double floor) {
        factory.deadline.step();
        return scan != null
                ? scan.next(floor, documents)
                : factory.read(phrase.terms.getFirst().postings, scorer.saturationFor(floor), documents);
    }

    /** Reads the next documents that hold every word, and leaves them as each term's result. */
    private int nextWithAllWords(double floor) {
        for (int read; !survivors.hasEnough() && (read = readRarest(floor)) > 0; ) {
            int count = intersect(read, scan != null ? 0 : 1);
            if (survivors.isEmpty() && count > 0 && (count >= Gatherer.ENOUGH / 2 || cost <= Blocks.SIZE)) {
                return count;
            }
            survivors.add(documents, count);
        }
        return intersect(survivors.take(documents), 0);
    }

    @Override
    int probe(int[] candidates, int count, int[] target) {
        System.arraycopy(candidates, 0, documents, 0, count);
        int matches = verify(intersect(count, 0), 0);
        System.arraycopy(origins, 0, target, 0, matches);
        return matches;
    }

    /** Narrows the documents to those with every word. Terms before {@code firstToProbe} have them as their result. */
    private int intersect(int candidates, int firstToProbe) {
        int count = candidates;
        System.arraycopy(Blocks.ALL_SLOTS, 0, origins, 0, count);
        System.arraycopy(Blocks.ALL_SLOTS, 0, phrase.terms.getFirst().slots, 0, count);
        for (int i = firstToProbe; i < phrase.terms.size() && count > 0; i++) {
            factory.deadline.step();
            PhraseWords.Term term = phrase.terms.get(i);
            count = keep(count, term.postings.probe(documents, count, kept), i);
            System.arraycopy(Blocks.ALL_SLOTS, 0, term.slots, 0, count);
        }
        return count;
    }

    /** Narrows documents with every word to those with the phrase, and finds its frequency in each. */
    private int verify(int candidates, double floor) {
        int count = candidates;
        if (floor > 0 && count > 0) {
            count = keep(count, competitive(count, floor), phrase.terms.size());
        }
        if (count == 0) {
            return 0;
        }
        factory.scratch().shared(STARTS).count(phrase, count, slop, frequencies, factory.deadline);
        if (slop > 0 && (count = keepFound(count, phrase.terms.size())) > 0) {
            factory.scratch().shared(SLOPPY).count(phrase, count, slop, frequencies, factory.deadline);
        }
        return keepFound(count, 0);
    }

    private int keepFound(int count, int termsWithSlots) {
        int matches = 0;
        for (int i = 0; i < count; i++) {
            int found = -Float.floatToRawIntBits(frequencies[i]) >>> 31;
            kept[matches] = i;
            frequencies[matches] = frequencies[i];
            matches += found;
        }
        return keep(count, matches, termsWithSlots);
    }

    /** Finds the documents that would reach the floor if every occurrence of the rarest word were a match. */
    private int competitive(int count, double floor) {
        PhraseWords.Term rarest = phrase.terms.getFirst();
        rarest.postings.counts(rarest.slots, count, factory.counts);
        Arrays.fill(bounds, 0, count, 0);
        scorer.addScores(documents, factory.counts, count, factory.lengthCodes, bounds);
        return Kernels.BEST.selectAtLeast(bounds, count, floor, kept);
    }

    private int keep(int before, int count, int termsWithSlots) {
        if (count < before) {
            Blocks.compact(documents, kept, count);
            Blocks.compact(origins, kept, count);
            for (int i = 0; i < termsWithSlots; i++) {
                Blocks.compact(phrase.terms.get(i).slots, kept, count);
            }
        }
        return count;
    }

    @Override
    void addScores(int[] slots, int[] matches, int count, double[] scores) {
        for (int i = 0; i < count; i++) {
            selected[i] = frequencies[slots[i]];
        }
        scorer.addScores(matches, selected, count, factory.lengthCodes, scores);
    }

    /**
     * The words of a phrase in one segment, and where the current block of candidates lies in each list. A term that the
     * phrase repeats has one list for all its words.
     */
    static final class PhraseWords {
        /** One distinct term. */
        @SuppressWarnings("NullAway.Init") // A pooled object: add() sets the list before any use.
        static final class Term {
            final int[] slots = new int[Blocks.BUFFER];
            final PositionRuns runs = new PositionRuns();
            Postings postings;
        }

        private static final Scratch.Key<Term> TERM = new Scratch.Key<>(Term::new).holding(5);

        /** The distinct terms, rarest first once sorted. */
        final List<Term> terms = new ArrayList<>();

        /** The term of each word, in the phrase's order. */
        final List<Term> words = new ArrayList<>();

        /** Each word's position in the phrase. */
        int[] offsets = new int[8];

        void clear() {
            terms.clear();
            words.clear();
        }

        void add(Postings postings, int offset, Scratch scratch) {
            Term term = scratch.take(TERM);
            term.postings = postings;
            int at = terms.size();
            while (at > 0 && terms.get(at - 1).postings.size() > postings.size()) {
                at--;
            }
            terms.add(at, term);
            addWord(term, offset);
        }

        void repeat(int earlierWord, int offset) {
            addWord(words.get(earlierWord), offset);
        }

        private void addWord(Term term, int offset) {
            if (words.size() == offsets.length) {
                offsets = Arrays.copyOf(offsets, offsets.length * 2);
            }
            offsets[words.size()] = offset;
            words.add(term);
        }
    }
}
