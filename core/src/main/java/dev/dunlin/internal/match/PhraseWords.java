package dev.dunlin.internal.match;

import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.util.Blocks;
import dev.dunlin.internal.util.Scratch;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The words of a phrase in one segment, and where the current block of candidates lies in each list. A term that the
 * phrase repeats has one list for all its words.
 */
final class PhraseWords {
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
