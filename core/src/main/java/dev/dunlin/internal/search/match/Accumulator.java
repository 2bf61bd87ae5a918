package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.SearchMemory;
import java.util.Arrays;
import java.util.function.Consumer;

/** The matches in a range of one segment's documents, with a sum of scores for each. One thread owns it. */
public final class Accumulator {
    /** Probing a list for a document costs about as much as reading past this many of its postings. */
    private static final int PROBE_COST = 4;

    private final boolean scoring;
    private final int documentCount;
    private final int[] documents = new int[Blocks.BUFFER];
    private final int[] slots = new int[Blocks.BUFFER];
    private final double[] scores = new double[Blocks.BUFFER];
    private long[] words = new long[0];

    /** A sum means something only where the document's bit is set. */
    private double[] sums = new double[0];

    int from;
    int to;

    /** Takes the size of the segment. Without scoring it keeps no sums. */
    public Accumulator(boolean scoring, int documentCount) {
        this.scoring = scoring;
        this.documentCount = documentCount;
    }

    /** Empties it, and gives it the range of another. */
    public Accumulator clearLike(Accumulator other) {
        return clear(other.from, other.to);
    }

    Accumulator clear(int first, int end) {
        from = first;
        to = end;
        if (words.length < wordCount()) {
            discard();
            words = new long[wordCount()];
            sums = new double[scoring ? words.length * Long.SIZE : 0];
            SearchMemory.hold(bytes());
        }
        Arrays.fill(words, 0, wordCount(), 0);
        return this;
    }

    /** Says that it will not be used again. */
    public void discard() {
        SearchMemory.drop(bytes());
    }

    private long bytes() {
        return ((long) words.length + sums.length) * Long.BYTES;
    }

    private int wordCount() {
        return Math.ceilDiv(to - from, Long.SIZE);
    }

    /** Adds the matches of a matcher that has not been read yet, and its scores if it has any. */
    public void add(Matcher matcher, boolean withScores) {
        // A matcher cannot seek, so it is read from its start unless too much of it lies before the range.
        if ((double) matcher.cost * from / documentCount > (double) PROBE_COST * (to - from)) {
            for (int start = from; start < to; start += Blocks.BATCH) {
                int count = Math.min(Blocks.BATCH, to - start);
                for (int i = 0; i < count; i++) {
                    documents[i] = start + i;
                }
                count = matcher.probe(documents, count, slots);
                Blocks.compact(documents, slots, count);
                addBatch(matcher, Blocks.ALL_SLOTS, count, withScores);
            }
            return;
        }
        for (int last = -1, count; last < to && (count = matcher.next(0, documents)) > 0; ) {
            last = documents[count - 1];
            int inRange = 0;
            for (int i = 0; last >= from && i < count && documents[i] < to; i++) {
                slots[inRange] = i;
                inRange += documents[i] >= from ? 1 : 0;
            }
            Blocks.compact(documents, slots, inRange);
            addBatch(matcher, slots, inRange, withScores);
        }
    }

    private void addBatch(Matcher matcher, int[] ofResult, int count, boolean withScores) {
        Arrays.fill(scores, 0, count, 0);
        if (withScores && count > 0) {
            matcher.addScores(ofResult, documents, count, scores);
        }
        for (int i = 0; i < count; i++) {
            add(documents[i], scores[i]);
        }
    }

    private void add(int document, double score) {
        if (scoring) {
            sums[document - from] = (contains(document) ? score(document) : 0) + score;
        }
        words[(document - from) >>> 6] |= 1L << (document - from);
    }

    /** Adds the matches of another with the same range, each with its score and a bonus. */
    public void addAll(Accumulator other, float bonus) {
        for (int document = other.next(from); document < to; document = other.next(document + 1)) {
            add(document, other.score(document) + bonus);
        }
    }

    /** Adds the matches of another with the same range. One that both have keeps the higher score. */
    public void raiseTo(Accumulator other) {
        for (int document = other.next(from); document < to; document = other.next(document + 1)) {
            add(document, Math.max(0, other.score(document) - (contains(document) ? score(document) : 0)));
        }
    }

    /** Adds the matches of some alternatives as {@link BestOf} scores them, given their best scores and their sums. */
    public void addBest(Accumulator best, Accumulator all, float tieBreaker) {
        for (int document = best.next(from); document < to; document = best.next(document + 1)) {
            add(document, BestOf.score(best.score(document), all.score(document), tieBreaker));
        }
    }

    /** Keeps the matches that another with the same range has too, or those that it lacks. */
    public void retain(Accumulator other, boolean shared) {
        for (int i = 0; i < wordCount(); i++) {
            words[i] &= shared ? other.words[i] : ~other.words[i];
        }
    }

    /** Adds another's scores to the matches that both have. */
    public void addScores(Accumulator other) {
        for (int document = other.next(from); scoring && document < to; document = other.next(document + 1)) {
            sums[document - from] += other.score(document);
        }
    }

    public boolean isEmpty() {
        return next(from) == to;
    }

    boolean contains(int document) {
        return (words[(document - from) >>> 6] >>> (document - from) & 1) != 0;
    }

    double score(int document) {
        return scoring ? sums[document - from] : 0;
    }

    /** Returns the first match from a document on, or the end of the range. */
    int next(int document) {
        long mask = -1L << (document - from);
        for (int i = (document - from) >>> 6; i < wordCount(); i++, mask = -1) {
            if ((words[i] & mask) != 0) {
                return from + i * Long.SIZE + Long.numberOfTrailingZeros(words[i] & mask);
            }
        }
        return to;
    }

    /** The matches of a query that is run anew for each range of documents. A probe runs it too, so it is slow. */
    public static final class AccumulatedMatcher extends Matcher {
        private final Accumulator range;
        private final Consumer<Accumulator> query;
        private final int documentCount;
        private final int rangeSize;
        private final double[] resultScores = new double[Blocks.BUFFER];
        private int unread;

        /** Takes an accumulator of its own, and what fills that with the matches in its range. */
        public AccumulatedMatcher(Accumulator range, Consumer<Accumulator> query, int documentCount, int rangeSize) {
            this.range = range;
            this.query = query;
            this.documentCount = documentCount;
            this.rangeSize = rangeSize;
            cost = documentCount;
            maxScore = Float.MAX_VALUE;
        }

        @Override
        public int next(double floor, int[] documents) {
            int count = 0;
            while (count < Blocks.BATCH && unread < documentCount) {
                cover(unread, documentCount);
                unread = range.next(unread);
                if (unread < range.to) {
                    resultScores[count] = range.score(unread);
                    documents[count++] = unread++;
                }
            }
            return count;
        }

        @Override
        int probe(int[] candidates, int count, int[] kept) {
            int matches = 0;
            for (int i = 0; i < count; i++) {
                cover(candidates[i], candidates[count - 1] + 1);
                resultScores[matches] = range.score(candidates[i]);
                kept[matches] = i;
                matches += range.contains(candidates[i]) ? 1 : 0;
            }
            return matches;
        }

        private void cover(int document, int end) {
            if (document < range.from || document >= range.to) {
                query.accept(range.clear(document, document + Math.min(rangeSize, end - document)));
            }
        }

        @Override
        void addScores(int[] slots, int[] documents, int count, double[] scores) {
            for (int i = 0; i < count; i++) {
                scores[i] += resultScores[slots[i]];
            }
        }
    }
}
