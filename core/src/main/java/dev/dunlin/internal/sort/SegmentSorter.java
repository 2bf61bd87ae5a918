package dev.dunlin.internal.sort;

import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.match.Matches;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.util.Blocks;

/**
 * Offers one segment's matches to sorted hits. Where matches are dense, it goes through the documents in the order of
 * the sort, and stops early. That may cost about as much as reading every match would. Past that, it reads them all.
 */
final class SegmentSorter {
    /** Reading and offering a match costs about as much as asking the query about this many documents. */
    private static final int DOCUMENTS_PER_MATCH = 2;

    /** A sum this much under a score could still round to it as a float. */
    private static final double ROUNDING = 1 - 2e-7;

    private final SortedHits hits;
    private final NodeQueue queue;
    private final Deadline deadline;

    SegmentSorter(SortedHits hits, NodeQueue queue, Deadline deadline) {
        this.hits = hits;
        this.queue = queue;
        this.deadline = deadline;
    }

    void sort(Matches matches, int base, int documentCount) {
        long budget = (long) DOCUMENTS_PER_MATCH * matches.bound();
        boolean dense = (double) hits.limit() * documentCount / Math.max(1, matches.bound()) < budget;
        boolean done = switch (hits.firstKey()) {
            case RankKey.Written written
            when written.descending -> dense && newestFirst(matches, base, documentCount, budget);
            case FieldKey field -> byZones(field, matches, documentCount, dense || hits.last() != null ? budget : -1);
            default -> false;
        };
        if (!done) {
            hits.forget(documentCount);
            readAll(matches);
        }
    }

    private boolean newestFirst(Matches matches, int base, int documentCount, long budget) {
        SortedHits.Entry after = hits.after();
        int start = after == null ? documentCount : Math.clamp(after.cells[0].key / 2 - base, 0, documentCount);
        int step = Blocks.SIZE / 4;
        for (int end = start; end > 0 && hits.last() == null; end -= step) {
            if (start - end > budget) {
                return false;
            }
            step = Math.min(2 * step, Blocks.BATCH);
            matches.propose(Math.max(0, end - step), end);
            matches.confirm();
            hits.offer(matches);
        }
        return true;
    }

    private boolean byZones(FieldKey key, Matches matches, int documentCount, long budget) {
        Column column = key.column();
        if (column != null
                && (budget < 0
                        || !column.isOrdered()
                        || !new ZoneWalk(hits, key, column, queue).run(matches, budget, deadline))) {
            return false;
        }
        SortedHits.Entry last = hits.last();
        return (last != null && !last.cells[0].missing) || (column != null && column.documentCount() == documentCount);
    }

    private void readAll(Matches matches) {
        boolean oldestFirst = hits.firstKey() instanceof RankKey.Written written && !written.descending;
        while (!(oldestFirst && hits.last() != null) && matches.next(floor())) {
            hits.sift(matches);
            hits.offer(matches);
        }
    }

    private double floor() {
        SortedHits.Entry last = hits.last();
        return last != null && hits.firstKey() instanceof RankKey.Score score && score.descending
                ? last.score * ROUNDING
                : 0;
    }
}
