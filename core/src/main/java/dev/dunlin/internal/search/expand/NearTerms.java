package dev.dunlin.internal.search.expand;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.search.expand.NearWalk.EditStates;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * The terms most like a fuzzy word, chosen from all of a field's segments together. Those that only deleted documents have
 * are listed too, since their frequencies still count, but they take none of the limited places.
 */
public final class NearTerms {
    /**
     * A term and its similarity to the word: 1 less the edits for each code point of the shorter of the two.
     *
     * @param live whether a document that is not deleted has it
     */
    public record Near(String term, float similarity, boolean live) {}

    /** The order in which terms are chosen. */
    public static final Comparator<Near> BEST_FIRST = (one, other) -> one.similarity == other.similarity
            ? TermSet.compare(one.term, other.term)
            : Float.compare(other.similarity, one.similarity);

    private static final int SHORT_WORD = 5;

    private final TreeSet<Near> best = new TreeSet<>(BEST_FIRST);
    private final EditStates states;
    private final int mostEdits;
    private final Deadline deadline;
    private int liveCount;

    public NearTerms(String word, int edits, Deadline deadline) {
        this.states = new EditStates(word);
        this.mostEdits = edits;
        this.deadline = deadline;
    }

    /**
     * Considers the terms of one segment, given new cursors on them and a test for whether a list has a live document.
     * Those within one edit are quicker to find, and for a short word they often fill all the places.
     */
    public void search(Supplier<TermCursor> dictionary, Predicate<TermEntry> isLive) {
        int first = states.length() > SHORT_WORD ? mostEdits : Math.min(1, mostEdits);
        search(dictionary.get(), 0, first, isLive);
        if (usefulEdits("") > first) {
            search(dictionary.get(), first + 1, mostEdits, isLive);
        }
    }

    private void search(TermCursor terms, int least, int most, Predicate<TermEntry> isLive) {
        NearWalk walk = new NearWalk(states, most, terms, deadline);
        for (int edits = Math.min(most, usefulEdits("")); walk.next(edits); ) {
            if (walk.distance() < least) {
                continue;
            }
            String term = terms.term().toString();
            Near near = new Near(term, similarity(walk.distance(), term.codePointCount(0, term.length())), true);
            Near known = best.ceiling(near);
            if (known == null ? !isFull() : !(known.live && BEST_FIRST.compare(known, near) == 0)) {
                add(isLive.test(terms.entry()) ? near : new Near(term, near.similarity, false));
            }
            edits = Math.min(most, usefulEdits(term));
        }
    }

    /** Takes a term that is not yet known to be live. Nothing is kept beyond the last live term that has a place. */
    private void add(Near near) {
        best.remove(near);
        best.add(near);
        liveCount += near.live ? 1 : 0;
        while (liveCount > Limits.MAX_FUZZY_TERMS || (isFull() && !best.last().live)) {
            liveCount -= best.removeLast().live ? 1 : 0;
        }
    }

    private float similarity(int edits, int termLength) {
        return edits == 0 ? 1 : 1 - edits / (float) Math.max(1, Math.min(termLength, states.length()));
    }

    /** Returns the most edits with which a term from this one on could still be among the best. */
    private int usefulEdits(String from) {
        int edits = mostEdits;
        while (edits > 0
                && isFull()
                && BEST_FIRST.compare(new Near(from, similarity(edits, states.length()), true), best.last()) >= 0) {
            edits--;
        }
        return edits;
    }

    private boolean isFull() {
        return liveCount == Limits.MAX_FUZZY_TERMS;
    }

    /** Returns the terms, the most similar first. */
    public List<Near> terms() {
        return List.copyOf(best);
    }
}
