package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.search.match.Disjunction.Window;
import java.util.Arrays;

/** One clause of a union, with the block that it has read ahead. */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class Feed {
    static final int END = Integer.MAX_VALUE;

    private final int[] documents = new int[Blocks.BUFFER];
    private final double[] scores = new double[Blocks.BUFFER];
    private Matcher matcher;
    private boolean scoring;
    private int at;
    private int count;
    private boolean ended;

    Feed open(Matcher clause, boolean withScores) {
        matcher = clause;
        scoring = withScores;
        at = 0;
        count = 0;
        ended = false;
        return this;
    }

    /** Returns the first document not yet poured, or {@link #END}. */
    int head(double floor) {
        if (at == count && !ended) {
            at = 0;
            count = matcher.next(floor, documents);
            ended = count == 0;
            if (scoring && !ended) {
                Arrays.fill(scores, 0, count, 0);
                matcher.addScores(Blocks.ALL_SLOTS, documents, count, scores);
            }
        }
        return ended ? END : documents[at];
    }

    /** Returns the head, having passed over the documents that score under the floor. */
    int headAtLeast(double floor) {
        while (head(floor) != END && floor > 0 && scores[at] < floor) {
            int next = at + 1;
            while (next < count && scores[next] < floor) {
                next++;
            }
            at = next;
        }
        return head(floor);
    }

    /** Moves past the {@link #head}, and returns its score. */
    double take() {
        return scores[at++];
    }

    /** Sets the bit of every document that lies in a bitmap's words, which start at a document not yet poured. */
    void pour(long[] words, int firstWord, int wordCount) {
        int end = (firstWord + wordCount) << 6;
        while (head(0) < end) {
            int to = documents[count - 1] < end ? count : ~Arrays.binarySearch(documents, at, count, end);
            to = to < 0 ? ~to : to;
            for (int i = at; i < to; i++) {
                words[(documents[i] >>> 6) - firstWord] |= 1L << documents[i];
            }
            at = to;
        }
    }

    /** Adds every document that lies in the window. */
    void pour(Window window, double floor) {
        while (head(floor) != END) {
            at = window.add(documents, scoring ? scores : null, at, count);
            if (at < count) {
                return;
            }
        }
    }
}
