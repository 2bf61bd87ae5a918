package dev.dunlin.internal.search.match;

import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.simd.SetBits;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Group.Matchers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Two or more clauses, of which a match satisfies one. To run in document order it pours them into a {@link Window}.
 * Once the weakest clauses together cannot reach the floor they are no longer read, only probed, as in MaxScore.
 */
@SuppressWarnings("NullAway.Init") // A pooled object: open() sets every field before any use.
final class Disjunction extends Matcher {

    private static final Scratch.Key<Window> WINDOW = new Scratch.Key<>(() -> new Window(64)).holding(16);

    /** Each window visits every clause, so many clauses get a larger one. */
    private static final Scratch.Key<Window> LARGE_WINDOW = new Scratch.Key<>(() -> new Window(256)).holding(64);

    private static final int MANY_CLAUSES = 24;

    private final Candidates candidates = new Candidates();

    private final List<Feed> feeds = new ArrayList<>();
    Matchers clauses;
    private MatcherFactory factory;
    private boolean scoring;
    private @Nullable Window window;

    /** The most that the clauses from each one on can add. Those that add least for their cost come last. */
    private double[] fromHereOn = new double[8];

    /** How many clauses are still read. */
    private int essential;

    Disjunction open(Matchers alternatives, boolean withScores, MatcherFactory owner) {
        clauses = alternatives;
        scoring = withScores;
        factory = owner;
        window = null;
        essential = clauses.size();
        clauses.sortBestYieldFirst();
        if (fromHereOn.length <= essential) {
            fromHereOn = new double[essential + 1];
        }
        fromHereOn[essential] = 0;
        for (int i = essential - 1; i >= 0; i--) {
            fromHereOn[i] = fromHereOn[i + 1] + clauses.get(i).maxScore;
        }
        maxScore = fromHereOn[0];
        cost = clauses.totalCost();
        return this;
    }

    @Override
    public int next(double floor, int[] documents) {
        Window open = window != null ? window : startFeeds();
        do {
            candidates.start(0, Candidates.Tally.SCORES);
            gather(open, floor);
            if (candidates.count == 0) {
                return 0;
            }

            for (int i = essential; i < clauses.size() && candidates.count > 0; i++) {
                candidates.reward(clauses.get(i));
                candidates.prune(floor - fromHereOn[i + 1]);
            }
        } while (candidates.count == 0);
        System.arraycopy(candidates.documents, 0, documents, 0, candidates.count);
        return candidates.count;
    }

    private Window startFeeds() {
        feeds.clear();
        for (int i = 0; i < clauses.size(); i++) {
            feeds.add(factory.feed(clauses.get(i), scoring));
        }
        window = factory.scratch()
                .take(clauses.size() >= MANY_CLAUSES && factory.scratch().hasRoomToSpare() ? LARGE_WINDOW : WINDOW);
        window.clear();
        return window;
    }

    /** Fills the block from windows that were all poured from the same clauses. */
    private void gather(Window open, double floor) {
        while (open.drain(candidates, floor - fromHereOn[essential])) {
            // A few candidates wait for more, so that their probes overlap.
            if (candidates.count >= (essential == clauses.size() ? 1 : Blocks.SIZE)) {
                return;
            }
            while (essential > 0 && fromHereOn[essential - 1] < floor) {
                if (candidates.count > 0) {
                    return;
                }
                essential--;
            }
            int first = Feed.END;
            for (int i = 0; i < essential; i++) {
                first = Math.min(first, feeds.get(i).head(floorOf(i, floor)));
            }
            if (first == Feed.END) {
                return;
            }
            open.moveTo(first);
            for (int i = 0; i < essential; i++) {
                feeds.get(i).pour(open, floorOf(i, floor));
            }
            factory.deadline.step();
        }
    }

    /** A document that a clause leaves out for this floor is under ours whatever the others add, so it is pruned. */
    private double floorOf(int clause, double floor) {
        return floor - (maxScore - clauses.get(clause).maxScore);
    }

    @Override
    double scoreAtRank(long rank) {
        return clauses.highestAtRank(rank);
    }

    @Override
    int probe(int[] documents, int count, int[] kept) {

        candidates.start(count, scoring ? Candidates.Tally.SCORES : Candidates.Tally.NOTHING);
        int matches = candidates.probeAny(clauses, documents, count, kept);
        for (int i = 0; i < matches; i++) {
            candidates.scores[i] = candidates.scores[kept[i]];
        }
        return matches;
    }

    @Override
    void addScores(int[] slots, int[] documents, int count, double[] scores) {
        candidates.addScoresTo(slots, count, scores);
    }

    /** The union of several matchers over one stretch of document numbers: a bit and a sum of scores for each. */
    static final class Window {
        private final long[] words;
        private final double[] sums;

        /** The first word that has not been drained. */
        private int at;

        private int base;

        /** Takes a multiple of 64. */
        Window(int wordCount) {
            words = new long[wordCount];
            sums = new double[wordCount * Long.SIZE];
            at = words.length;
        }

        /** Empties the window. One that was drained is empty already. */
        void clear() {
            if (at < words.length) {
                at = words.length;
                Arrays.fill(words, 0);
                Arrays.fill(sums, 0);
            }
        }

        /** Moves an empty window to start at the document. */
        void moveTo(int document) {
            base = document;
            at = 0;
        }

        /** Adds documents from an index for as long as they lie in the window, and returns the index of the next. */
        int add(int[] documents, double @Nullable [] scores, int from, int count) {
            int next = from;
            for (int offset; next < count && (offset = documents[next] - base) < sums.length; next++) {
                words[offset >>> 6] |= 1L << offset;
                if (scores != null) {
                    sums[offset] += scores[next];
                }
            }
            return next;
        }

        /**
         * Moves the documents whose sums reach a floor to the end of the block, in order. Returns false if that filled before the
         * window emptied.
         */
        boolean drain(Candidates block, double floor) {
            for (; at < words.length; at += Long.SIZE) {
                for (long occupied = Kernels.BEST.nonZero(words, at); occupied != 0; ) {
                    int from = block.count;
                    int end = from;
                    for (; occupied != 0; occupied &= occupied - 1) {
                        int index = at + Long.numberOfTrailingZeros(occupied);
                        if (end + Long.bitCount(words[index]) > Blocks.BATCH) {
                            break;
                        }
                        end = SetBits.append(words[index], index << 6, block.documents, end);
                        words[index] = 0;
                    }
                    block.count = keep(block, from, end, floor);
                    if (occupied != 0 && block.count > Blocks.BATCH / 2) {
                        return false;
                    }
                }
            }
            return true;
        }

        private int keep(Candidates block, int from, int end, double floor) {
            int kept = from;
            for (int i = from; i < end; i++) {
                int offset = block.documents[i];
                double sum = sums[offset];
                sums[offset] = 0;
                block.documents[kept] = base + offset;
                block.scores[kept] = sum;
                kept += (int) (Double.doubleToRawLongBits(sum - floor) >>> 63) ^ 1;
            }
            return kept;
        }
    }
}
