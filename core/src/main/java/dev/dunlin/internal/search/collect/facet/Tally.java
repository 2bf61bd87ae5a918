package dev.dunlin.internal.search.collect.facet;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.TermCursor;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.LongStream;
import org.agrona.collections.Long2LongHashMap;
import org.jspecify.annotations.Nullable;

/**
 * How many matches have each key of one column. It counts in an array with a slot for every key, unless the keys far
 * outnumber the matches. Then it counts in a hash table, which {@link #sort} turns into an array of the keys found.
 */
final class Tally {
    /** Takes a key and its count, which is not 0. */
    interface Sink {
        void take(long key, long count);
    }

    /** Clearing and reading this many counts of an array costs about as much as one count in a hash table. */
    private static final int COUNTS_PER_MATCH = 16;

    /** To read the size of a value's list costs about as much as to count so many matches. */
    private static final int VALUE_COST = 4;

    private static final int FEW_COUNTS = 1024;
    private static final int MOST_COUNTS = 1 << 28;

    /** A key and its count, in a table that keeps its old array while it doubles. */
    private static final int SLOT_BYTES = 24;

    private final Column column;
    private final Scratch scratch;
    private final Deadline deadline;
    private final long lowest;
    private final long[] foundKeys = new long[2];
    private final Range sought = new Range();

    /** By slot. There are none while it counts in the table. */
    private int[] counts;

    /** The key of each slot, or null if that is the lowest key plus the slot. */
    private long @Nullable [] keys;

    private Long2LongHashMap table = new Long2LongHashMap(0);
    private long heldBytes;

    Tally(Column column, int matchBound, Scratch scratch, Deadline deadline) {
        this.column = column;
        this.scratch = scratch;
        this.deadline = deadline;
        lowest = column instanceof KeywordColumn ? 0 : column.lowestKey();
        long span =
                column instanceof KeywordColumn keywords ? keywords.ordinalCount() - 1 : column.highestKey() - lowest;
        long worthCounting = Math.min(column.valueCount() + FEW_COUNTS, (long) COUNTS_PER_MATCH * matchBound);
        boolean dense = span >= 0 && span < Math.min(MOST_COUNTS, worthCounting) && canSeek();
        holdInAll(dense ? (span + 1) * Integer.BYTES : 0);
        counts = new int[dense ? (int) span + 1 : 0];
    }

    /** Returns whether keys compare as their values do. */
    boolean isOrdered() {
        return column.isOrdered();
    }

    /** Returns whether {@link #remove} can be used. In a column of numbers without order, a value may have many keys. */
    boolean canSeek() {
        return isOrdered() || column instanceof KeywordColumn;
    }

    /** Returns whether {@link #sort} gives the order of the values. Live keywords are sought instead, which is quicker. */
    boolean canMerge() {
        return isOrdered() || !canSeek();
    }

    /** Returns whether {@link #countAllBut} so many documents costs less than to count so many matches. */
    boolean subtracts(long others, long matches) {
        return counts.length > 0
                && column instanceof KeywordColumn
                && isOrdered()
                && others + (long) VALUE_COST * counts.length < matches;
    }

    /** Counts every document from the sizes of the column's lists, but for these. */
    void countAllBut(Matches others) {
        while (others.next(0)) {
            add(others.documents, others.count());
        }
        TermCursor terms = ((KeywordColumn) column).terms().terms();
        for (int ordinal = 0; terms.next(); ordinal++) {
            deadline.step();
            counts[ordinal] = terms.entry().size() - counts[ordinal];
        }
    }

    void add(int[] documents, int count) {
        deadline.step();
        if (counts.length == 0) {
            column.forEachKey(documents, count, this::addKey, scratch);
        } else if (column instanceof KeywordColumn keywords) {
            keywords.count(documents, count, counts, scratch);
        } else {
            int[] dense = counts;
            column.forEachKey(documents, count, key -> dense[(int) (key - lowest)]++, scratch);
        }
        countMemory();
    }

    void addKey(long key) {
        if (counts.length == 0) {
            table.put(key, table.get(key) + 1);
        } else {
            counts[(int) (key - lowest)]++;
        }
    }

    void countMemory() {
        holdInAll((long) SLOT_BYTES * table.capacity()
                + (long) counts.length * (Integer.BYTES + (keys == null ? 0 : Long.BYTES)));
    }

    private void holdInAll(long bytes) {
        SearchMemory.hold(bytes - heldBytes);
        heldBytes = bytes;
    }

    /** Ends the counting, and gives every key a slot. They are in the order of the values if it {@link #canMerge}. */
    void sort() {
        if (table.isEmpty()) {
            return;
        }
        long[] found = new long[table.size()];
        Long2LongHashMap.KeyIterator unread = table.keySet().iterator();
        Arrays.setAll(found, _ -> unread.nextValue());
        if (canSeek()) {
            Arrays.sort(found);
        } else {
            found = LongStream.of(found)
                    .boxed()
                    .sorted(byValue())
                    .mapToLong(key -> key)
                    .toArray();
        }
        keys = found;
        counts = new int[found.length];
        Arrays.setAll(counts, slot -> (int) table.get(keyAt(slot)));
        table = new Long2LongHashMap(0);
        countMemory();
    }

    private Comparator<Long> byValue() {
        Value left = new Value();
        Value right = new Value();
        return (one, other) -> read(one, left).compareWith(read(other, right));
    }

    /** Returns an upper bound on the number of keys that were counted. */
    int sizeBound() {
        return counts.length + table.size();
    }

    long keyAt(int slot) {
        return keys == null ? lowest + slot : keys[slot];
    }

    int countAt(int slot) {
        return counts[slot];
    }

    Value read(long key, Value out) {
        deadline.step();
        column.read(key, out, scratch);
        return out;
    }

    /** Returns a value's count, and makes it 0. */
    long remove(Value value) {
        deadline.step();
        if (!findKey(value)) {
            return 0;
        }
        long key = foundKeys[0];
        if (counts.length == 0) {
            return table.remove(key);
        }
        int slot = keys == null ? (int) (key - lowest) : Arrays.binarySearch(keys, key);
        if (slot < 0) {
            return 0;
        }
        int count = counts[slot];
        counts[slot] = 0;
        return count;
    }

    private boolean findKey(Value value) {
        if (column instanceof KeywordColumn keywords) {
            ByteRun text = value.keyword();
            foundKeys[0] = value.form() == Value.Form.KEYWORD
                    ? keywords.ordinalOf(text.array(), 0, text.length(), scratch)
                    : -1;
            return foundKeys[0] >= 0;
        }
        sought.from(true).set(value);
        sought.to(true).set(value);
        return column.keysIn(sought, foundKeys, scratch);
    }

    void forEach(Sink sink) {
        table.forEachLong(sink::take);
        for (int slot = 0; slot < counts.length; slot++) {
            if (counts[slot] > 0) {
                sink.take(keyAt(slot), counts[slot]);
            }
        }
    }
}
