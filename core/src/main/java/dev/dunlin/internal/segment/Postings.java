package dev.dunlin.internal.segment;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.segment.scoring.Saturation;

/**
 * One term's documents in one segment, handed over a batch at a time. One thread owns it.
 *
 * <p>{@link #next} and {@link #probe} each leave a <i>result</i> of at most {@link Blocks#BATCH} postings, whose
 * <i>slots</i> are numbered from 0. Counts and positions are read by slot, so they cost nothing for the postings that
 * a query drops. Arrays passed in are {@link Blocks#BUFFER} long, and may be overwritten past the count.
 */
public interface Postings {
    /** Returns the number of documents. */
    int size();

    /** Returns an upper bound on the {@link Saturation} of every posting. */
    double maxSaturation();

    /** Returns a saturation that at least this many postings reach. It may be 0, for not known. */
    default double saturationAtRank(long rank) {
        return 0;
    }

    /** Adds to each sum the weight times an upper bound on the saturation in the same slot of the result. */
    default void addSaturations(int count, double weight, double[] sums) {
        double bound = weight * maxSaturation();
        for (int i = 0; i < count; i++) {
            sums[i] += bound;
        }
    }

    /**
     * Reads the next batch of documents and returns how many, or 0 at the end. It may pass over postings whose
     * saturation is under the floor.
     */
    int next(double floor, int[] documents);

    /** Lets {@link #next} pass over the documents before this one. It need not. */
    default void skipTo(int document) {}

    /**
     * Looks for each of one or more ascending candidates, writes the indexes of those present to {@code kept}, and
     * returns how many. Calls may come in any order, and do not move {@link #next}.
     */
    int probe(int[] candidates, int count, int[] kept);

    /** Reads how often the term occurs at each of the ascending slots. */
    void counts(int[] slots, int count, int[] counts);

    /** Finds the positions of each of the ascending slots: run {@code i} is that of {@code slots[i]}. */
    void locate(int[] slots, int count, PositionRuns runs);

    /** Returns a run's count, or throws if the list cannot hold so many positions. Ask before growing a buffer by it. */
    default int credible(int count) {
        return count;
    }

    /** Reads one located run into the array from an offset. */
    void positions(PositionRuns runs, int run, int[] positions, int offset);

    /** Reads the located runs from one up to another, back to back. It may overwrite the 16 values after them. */
    default void positions(PositionRuns runs, int from, int to, int[] positions, int offset) {
        for (int run = from, at = offset; run < to; at += runs.counts[run++]) {
            positions(runs, run, positions, at);
        }
    }

    /**
     * Keeps each pair of a located run and a start for which the run holds {@code start + shift}, moving the pairs
     * kept to the front, and returns how many. Pairs are ordered by run, then start.
     */
    int keepStarts(PositionRuns runs, int[] pairRuns, int[] starts, int count, int shift);
}
