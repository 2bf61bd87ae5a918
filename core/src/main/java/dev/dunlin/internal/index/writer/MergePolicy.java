package dev.dunlin.internal.index.writer;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses segments to merge. Equal scores rank by write order, so only neighbours qualify.
 *
 * <p>A run of segments is worth merging when the result is well over twice its largest member, as three of about one
 * size are. A document is thus rewritten about once for each threefold growth of the index, and an index has up to two
 * segments of each such tier. Among those runs, the one that removes a segment at the lowest cost goes first.
 */
record MergePolicy(long floorBytes) {
    /** With more segments than this, runs of any shape are merged. */
    static final int CROWDED = 24;

    /** Between two whole numbers, since segments of one tier differ a little in size, and would just miss a whole one. */
    private static final double GROWTH = 2.5;

    static final int MAX_SOURCES = 32;

    /**
     * What the policy knows of a segment.
     *
     * @param busy whether it is being merged already, or is of another tier. No run reaches across it
     */
    record Size(long bytes, int documents, int deleted, boolean busy) {
        long liveBytes() {
            return (long) (bytes * ((double) (documents - deleted) / documents));
        }
    }

    /** The segments from {@code start} up to {@code end}. */
    record Run(int start, int end) {}

    /** Returns the best run whose live bytes are at least {@code minBytes} and below {@code maxBytes}, if any. */
    @Nullable
    Run choose(List<Size> segments, long minBytes, long maxBytes) {
        return choose(segments, minBytes, maxBytes, false);
    }

    /** Does the same, but may prefer the run of the most segments to the cheapest, among those that grow enough. */
    @Nullable
    Run choose(List<Size> segments, long minBytes, long maxBytes, boolean widest) {
        boolean crowded = segments.stream().filter(size -> !size.busy()).count() > CROWDED;
        Run best = null;
        double bestCost = Double.MAX_VALUE;
        for (int start = 0; start < segments.size(); start++) {
            long bytes = 0;
            long weight = 0;
            long largest = 0;
            int limit = Math.min(segments.size(), start + MAX_SOURCES);
            for (int last = start; last < limit && !segments.get(last).busy(); last++) {
                Size size = segments.get(last);
                bytes += size.liveBytes();
                weight += Math.max(floorBytes, size.liveBytes());
                largest = Math.max(largest, Math.max(floorBytes, size.liveBytes()));
                // The floor also stands for a merge's fixed cost, so it takes four tiny segments.
                boolean grows = weight >= GROWTH * largest + floorBytes;
                boolean worthwhile = last == start ? 3L * size.deleted() >= size.documents() : crowded || grows;
                double cost = widest && grows ? start - last : (double) weight / Math.max(1, last - start);
                if (worthwhile && bytes >= minBytes && bytes < maxBytes && cost < bestCost) {
                    best = new Run(start, last + 1);
                    bestCost = cost;
                }
            }
        }
        return best;
    }
}
