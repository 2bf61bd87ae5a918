package dev.dunlin.internal.search.collect.sort;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.search.collect.sort.ZoneWalk.NodeQueue;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.Selection;

/**
 * Offers one segment's matches to sorted hits. Where matches are dense, it goes through the documents in the order of
 * the sort, and stops early. That may cost about as much as reading every match would. Past that, it reads them.
 */
final class SegmentSorter {
    /** Reading and offering a match costs about as much as asking the query about this many documents in a row. */
    private static final int DOCUMENTS_PER_MATCH = 2;

    /** Finding a scattered document that could be a hit, and asking the query about it, costs this many matches. */
    private static final int MATCHES_PER_RIVAL = 6;

    /** Below this many matches still to read, a search for the rivals costs more than it saves. */
    private static final int FEW_MATCHES = 4096;

    /** A sum this much under a score could still round to it as a float. */
    private static final double ROUNDING = 1 - 2e-7;

    /** To offer this many rows to the heap is about a block's worth of work. */
    private static final int ROWS_PER_STEP = 16;

    private final SortedHits hits;
    private final NodeQueue queue;
    private final Deadline deadline;

    SegmentSorter(SortedHits hits, NodeQueue queue, Deadline deadline) {
        this.hits = hits;
        this.queue = queue;
        this.deadline = deadline;
    }

    /** Returns whether {@link #sort} could cost much less than offering every match. */
    static boolean maySkipMany(Matches matches) {
        return matches.probesCheaply() && matches.bound() >= FEW_MATCHES;
    }

    /** Offers a batch of matches, and may narrow it. */
    void offer(Matches batch) {
        hits.sift(batch);
        deadline.step(batch.count() / ROWS_PER_STEP);
        hits.offer(batch);
    }

    void sort(Matches matches, int base, int documentCount) {
        long budget = (long) DOCUMENTS_PER_MATCH * matches.bound();
        double documentsPerPage = (double) hits.limit() * documentCount / Math.max(1, matches.bound());
        boolean done = matches.probesCheaply()
                && switch (hits.firstKey()) {
                    case RankKey.Written written
                    when written.descending || hits.after() != null ->
                        inOrderOfWriting(matches, base, documentCount, documentsPerPage < budget ? budget : -1);
                    case FieldKey field -> byZones(field, matches, documentCount, documentsPerPage, budget);
                    default -> false;
                };
        if (!done) {
            hits.forget(documentCount);
            readAll(matches, documentCount);
        }
    }

    /** Goes on from the cursor, in either direction. */
    private boolean inOrderOfWriting(Matches matches, int base, int documentCount, long budget) {
        SortedHits.Entry after = hits.after();
        boolean newestFirst = hits.firstKey().descending;
        int start = after == null ? documentCount : Math.clamp(after.cells[0].key / 2 - base, 0, documentCount);
        int ahead = newestFirst ? start : documentCount - start;
        int step = Blocks.SIZE / 4;
        for (int done = 0; done < ahead && hits.last() == null; done += step) {
            if (done > budget) {
                return false;
            }
            step = Math.min(Math.min(2 * step, Blocks.BATCH), ahead - done);
            int from = newestFirst ? start - done - step : start + done;
            matches.propose(from, from + step);
            hits.offerProposed(matches);
        }
        return true;
    }

    private boolean byZones(FieldKey key, Matches matches, int documentCount, double documentsPerPage, long budget) {
        Column column = key.column();
        if (column != null) {
            if (!column.isOrdered() || (hits.isLeftToSecondField(matches.bound()) && !column.isClustered())) {
                return false;
            }
            ZoneWalk walk = new ZoneWalk(hits, key, column, queue);
            if (walk.expectedCost(documentsPerPage) > budget || !walk.run(matches, budget, deadline)) {
                return false;
            }
        }
        SortedHits.Entry last = hits.last();
        return (last != null && !last.cells[0].missing) || (column != null && column.documentCount() == documentCount);
    }

    private void readAll(Matches matches, int documentCount) {
        boolean oldestFirst = hits.firstKey() instanceof RankKey.Written written && !written.descending;
        for (int batches = 1; !(oldestFirst && hits.last() != null) && matches.next(floor()); batches++) {
            int unread = matches.count() == 0 ? 0 : matches.documents[matches.count() - 1] + 1;
            offer(matches);
            if (unread > 0
                    && Integer.bitCount(batches) == 1
                    && finishByRivals(matches, unread, documentCount, batches)) {
                return;
            }
        }
    }

    /** Once few documents have a value that could be a hit, it asks the query about those instead of reading on. */
    private boolean finishByRivals(Matches matches, int unread, int documentCount, int batches) {
        double matchCount = Math.min(matches.bound(), (double) batches * Blocks.BATCH * documentCount / unread);
        Selection rivals = matchCount < FEW_MATCHES || !matches.probesCheaply() ? null : hits.rivals();
        // Reading as many matches again would halve the rivals, so they must also be fewer than those read.
        if (rivals == null
                || (double) MATCHES_PER_RIVAL * rivals.sizeBound()
                        > Math.min(matchCount, 4.0 * batches * Blocks.BATCH)) {
            return false;
        }
        rivals.moveTo(unread);
        while (matches.propose(rivals)) {
            deadline.step();
            hits.offerProposed(matches);
        }
        return true;
    }

    private double floor() {
        SortedHits.Entry last = hits.last();
        return last != null && hits.firstKey() instanceof RankKey.Score score && score.descending
                ? last.score * ROUNDING
                : 0;
    }
}
