package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.search.match.Accumulator.AccumulatedMatcher;
import dev.dunlin.internal.search.match.Group.Matchers;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.Selection;
import java.util.Arrays;
import java.util.Objects;

/** One segment's live matches, a batch at a time, for those that collect them. It is reused, and one thread owns it. */
@SuppressWarnings("NullAway.Init") // open() sets every field before any use.
public final class Matches {
    /** The batch, ascending. */
    public final int[] documents = new int[Blocks.BUFFER];

    /** Each document's score, or 0 if the search does not score. */
    public final double[] scores = new double[Blocks.BUFFER];

    private final int[] kept = new int[Blocks.BUFFER];
    private Matcher matcher;
    private Deletions deletions;
    private boolean scoring;
    private int documentCount;
    private int count;
    private long documentsRead;

    public Matches open(Matcher source, Deletions deleted, boolean withScores, MatcherFactory factory) {
        matcher = source;
        deletions = deleted;
        scoring = withScores;
        documentCount = factory.documentCount;
        Arrays.fill(scores, 0);
        return this;
    }

    /** Returns the size of the batch. */
    public int count() {
        return count;
    }

    /** Returns how many documents all its batches have had, which measures a collector's work. */
    public long documentsRead() {
        return documentsRead;
    }

    /** Returns an upper bound on the number of matches. */
    public int bound() {
        return matcher instanceof ConstantScore set ? set.size : (int) Math.min(matcher.cost, documentCount);
    }

    /** Returns whether to {@link #confirm} a few documents costs much less than to read all the matches. */
    public boolean probesCheaply() {
        return !(matcher instanceof AccumulatedMatcher);
    }

    /** Returns how many documents at most are no live match, if those are cheap to find, and otherwise all. */
    public long othersBound() {
        long least = matcher instanceof ConstantMatcher && matcher.cost == documentCount
                ? documentCount
                : leastMatches(matcher);
        return least < documentCount / 2
                ? documentCount
                : Math.min(documentCount, documentCount - least + deletions.count());
    }

    private static long leastMatches(Matcher clause) {
        Matchers members = DenseUnion.membersOf(clause);
        long least = clause.list() != null ? clause.list().size() : 0;
        for (int i = 0; members != null && i < members.size(); i++) {
            least = Math.max(least, leastMatches(members.get(i)));
        }
        return least;
    }

    /** Reads the next batch, which may be empty, or returns false at the end. See {@link Matcher#next}. */
    public boolean next(double floor) {
        count = matcher.next(floor, documents);
        documentsRead += count;
        if (count == 0) {
            return false;
        }
        if (!scoring) {
            count = deletions.removeFrom(documents, count);
            return true;
        }
        score();
        int left = 0;
        for (int i = 0; i < count; i++) {
            kept[left] = i;
            left += deletions.contains(documents[i]) ? 0 : 1;
        }
        retain(kept, left);
        return true;
    }

    /** Makes the batch the documents from one up to another, matches or not. There are at most a batch of them. */
    public void propose(int from, int to) {
        count = to - from;
        for (int i = 0; i < count; i++) {
            documents[i] = from + i;
        }
        documentsRead += count;
    }

    /** Makes the batch the first documents of the array, which the caller has filled in any order. */
    public void proposeUnsorted(int filled) {
        count = filled;
        Arrays.sort(documents, 0, count);
        documentsRead += count;
    }

    /** Makes the batch a selection's next documents, or returns false at its end. */
    public boolean propose(Selection selection) {
        count = selection.next(documents);
        documentsRead += count;
        return count > 0;
    }

    /** Narrows what was proposed to the live matches, and scores them. It does not move {@link #next}. */
    public void confirm() {
        count = deletions.removeFrom(documents, count);
        if (count > 0) {
            retain(kept, matcher.probe(documents, count, kept));
        }
        if (scoring && count > 0) {
            score();
        }
    }

    private void score() {
        Arrays.fill(scores, 0, count, 0);
        matcher.addScores(Blocks.ALL_SLOTS, documents, count, scores);
    }

    /** Narrows the batch to these ascending indexes. */
    public void retain(int[] indexes, int left) {
        if (left < count) {
            Blocks.compact(documents, indexes, left);
            for (int i = 0; scoring && i < left; i++) {
                scores[i] = scores[indexes[i]];
            }
        }
        count = left;
    }

    /** Returns how often the word or phrase that this is made of occurs in the first document confirmed. */
    public float frequency() {
        return matcher instanceof PhraseMatcher phrase ? phrase.frequencies[0] : occurrences();
    }

    /** Returns the count, or the stored weight, of the one term that this is made of in the first document confirmed. */
    public int occurrences() {
        Objects.requireNonNull(matcher.list()).counts(Blocks.ALL_SLOTS, 1, kept);
        return kept[0];
    }
}
