package dev.dunlin.internal.live;

import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.util.ByteRun;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.agrona.concurrent.UnsafeBuffer;

/** A live field's terms in byte order, which only sealing needs, so they are sorted when it asks. */
final class SortedTerms implements TermCursor {
    private static final int INDEX_BITS = 28;
    private static final long INDEX_MASK = (1L << INDEX_BITS) - 1;
    private static final int KEY_BYTES = 4;

    private final Pages pages;
    private final int documentLimit;
    private final int[] records;

    /** Each is 4 bytes of a term | how many it has left, up to 5 : 3 | its index in the records : 28. */
    private final long[] order;

    private final ByteRun term = new ByteRun();
    private final TermEntry entry = new TermEntry();
    private int next;

    SortedTerms(Pages pages, int newestTerm, int termCount, int documentLimit) {
        this.pages = pages;
        this.documentLimit = documentLimit;
        records = new int[termCount];
        order = new long[termCount];
        int record = newestTerm;
        for (int i = 0; i < termCount; i++) {
            records[i] = record;
            order[i] = i;
            record = pages.buffer(record).getInt(Pages.offset(record) + TermRecord.PREVIOUS);
        }
        sort(0, termCount, 0);
    }

    /** Sorts terms that agree up to a depth by their next bytes, as plain numbers, then each tie by the next. */
    private void sort(int from, int to, int depth) {
        for (int i = from; i < to; i++) {
            long index = order[i] & INDEX_MASK;
            order[i] = key(records[(int) index], depth) << INDEX_BITS | index;
        }
        Arrays.sort(order, from, to);
        for (int start = from, end; start < to; start = end) {
            end = start + 1;
            while (end < to && order[end] >>> INDEX_BITS == order[start] >>> INDEX_BITS) {
                end++;
            }
            if (end - start > 1) {
                sort(start, end, depth + KEY_BYTES);
            }
        }
    }

    private long key(int record, int depth) {
        UnsafeBuffer buffer = pages.buffer(record);
        int at = Pages.offset(record);
        int left = buffer.getShort(at + TermRecord.LENGTH) - depth;
        // A term is padded with zeros to a multiple of eight bytes, so this read stays inside it.
        long bytes = Integer.toUnsignedLong(buffer.getInt(at + TermRecord.TERM + depth, ByteOrder.BIG_ENDIAN));
        return bytes << 3 | Math.min(left, KEY_BYTES + 1);
    }

    @Override
    public boolean next() {
        if (next == order.length) {
            return false;
        }
        int record = records[(int) (order[next++] & INDEX_MASK)];
        TermRecord.readTerm(pages, record, term);
        TermRecord.readEntry(pages, record, documentLimit, entry);
        return true;
    }

    @Override
    public ByteRun term() {
        return term;
    }

    @Override
    public TermEntry entry() {
        return entry;
    }
}
