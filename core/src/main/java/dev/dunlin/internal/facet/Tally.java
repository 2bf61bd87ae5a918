package dev.dunlin.internal.facet;

import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.util.Scratch;
import dev.dunlin.internal.util.SearchMemory;
import org.agrona.collections.Long2LongHashMap;
import org.jspecify.annotations.Nullable;

/** How many matches have each key of one column. It counts in an array, unless the keys far outnumber the matches. */
final class Tally {
    /** Takes a key and its count, which is not 0. */
    interface Sink {
        void take(long key, long count);
    }

    /** Clearing and reading this many counts of an array costs about as much as one count in a hash table. */
    private static final int COUNTS_PER_MATCH = 16;

    private static final int FEW_COUNTS = 1024;
    private static final int MOST_COUNTS = 1 << 28;

    /** A key and its count, in a table that keeps its old array while it doubles. */
    private static final int SLOT_BYTES = 24;

    final Column column;

    private final long lowest;
    private final int @Nullable [] counts;
    private final Long2LongHashMap sparse = new Long2LongHashMap(0);
    private long heldBytes;

    Tally(Column column, int matchBound) {
        this.column = column;
        lowest = column instanceof KeywordColumn ? 0 : column.lowestKey();
        long span =
                column instanceof KeywordColumn keywords ? keywords.ordinalCount() - 1 : column.highestKey() - lowest;
        long worthCounting = Math.min(column.valueCount() + FEW_COUNTS, (long) COUNTS_PER_MATCH * matchBound);
        boolean dense = span >= 0 && span < Math.min(MOST_COUNTS, worthCounting);
        holdInAll(dense ? (span + 1) * Integer.BYTES : 0);
        counts = dense ? new int[(int) span + 1] : null;
    }

    /** Counts every document from the sizes of the column's lists, if that can be done, and returns whether it was. */
    boolean addAll(Deadline deadline) {
        if (counts == null || !(column instanceof KeywordColumn keywords) || !column.isOrdered()) {
            return false;
        }
        TermCursor terms = keywords.terms().terms();
        for (int ordinal = 0; terms.next(); ordinal++) {
            deadline.step();
            counts[ordinal] = terms.entry().size();
        }
        return true;
    }

    void add(int[] documents, int count, Scratch scratch) {
        int[] dense = counts;
        if (dense == null) {
            column.forEachKey(documents, count, key -> sparse.put(key, sparse.get(key) + 1), scratch);
            holdInAll((long) SLOT_BYTES * sparse.capacity());
        } else if (column instanceof KeywordColumn keywords) {
            keywords.count(documents, count, dense, scratch);
        } else {
            column.forEachKey(documents, count, key -> dense[(int) (key - lowest)]++, scratch);
        }
    }

    /** Says that it will not be used again. */
    void discard() {
        SearchMemory.drop(heldBytes);
    }

    private void holdInAll(long bytes) {
        SearchMemory.hold(bytes - heldBytes);
        heldBytes = bytes;
    }

    void forEach(Sink sink) {
        sparse.forEachLong(sink::take);
        for (int i = 0; counts != null && i < counts.length; i++) {
            if (counts[i] > 0) {
                sink.take(lowest + i, counts[i]);
            }
        }
    }
}
