package dev.dunlin.internal.search.collect.sort;

import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.search.collect.sort.Key.Cell;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.Selection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/** The first hits so far in the order of some keys, over all segments. The last key is the order of writing. */
final class SortedHits {
    /** A hit, or a cursor. */
    static final class Entry {
        final Cell[] cells;
        int document;
        float score;

        Entry(int keyCount) {
            cells = new Cell[keyCount];
            Arrays.setAll(cells, _ -> new Cell());
        }
    }

    private static final int MANY_TIES = 4;

    /** About what a hit takes until it has been shown, and what each key adds. A cell counts its own value. */
    private static final int ENTRY_BYTES = 140;

    private static final int CELL_BYTES = 60;

    private final Key[] keys;

    /** How many keys come before the score, or are needed to reach the order of writing, which leaves no ties. */
    private final int unscoredKeys;

    private final int limit;
    private final @Nullable Entry after;
    private final int[] rows;

    /** The hit that comes last is on top. */
    private final PriorityQueue<Entry> heap;

    private @Nullable Entry last;
    private int base;

    SortedHits(Key[] keys, int limit, @Nullable Entry after, int[] rows) {
        this.keys = keys;
        this.limit = limit;
        this.after = after;
        this.rows = rows;
        heap = new PriorityQueue<>((one, other) -> compare(other, one, keys.length));
        int first = 0;
        while (!(keys[first] instanceof RankKey)) {
            first++;
        }
        unscoredKeys = keys[first] instanceof RankKey.Score ? first : first + 1;
    }

    Key firstKey() {
        return keys[0];
    }

    int limit() {
        return limit;
    }

    /** Returns the cursor that every hit must come after, if there is one. */
    @Nullable
    Entry after() {
        return after;
    }

    /** Returns the hit that a new one must come before, or null while there is room. */
    @Nullable
    Entry last() {
        return last;
    }

    /** Returns whether a tie with the last hit in the first key is sure to lose, from a document of the segment on. */
    boolean losesTiesFrom(int document) {
        return last != null
                && keys[1] instanceof RankKey.Written written
                && !written.descending
                && base + document > last.document;
    }

    /** Returns a superset of the matches that could still be hits, or null if that is not quick to find. */
    @Nullable
    Selection rivals() {
        if (last == null || !(keys[0] instanceof FieldKey first)) {
            return null;
        }
        // Once the hits all have the first value that there is, the second key decides.
        return keys[1] instanceof FieldKey second && first.isFirstPossible(last.cells[0])
                ? second.rivals(last.cells[1])
                : first.rivals(last.cells[0]);
    }

    /** Returns whether the first key leaves most of the order to a second field. */
    boolean isLeftToSecondField(int matches) {
        return keys[0] instanceof FieldKey first && keys[1] instanceof FieldKey && first.tiesOften(matches, limit);
    }

    void turnTo(Segment segment, int firstDocument) {
        base = firstDocument;
        for (Key key : keys) {
            key.turnTo(segment, firstDocument);
        }
    }

    /** Drops from the batch what the leading fields rule out. It needs no scores unless they are the first key. */
    void sift(Matches batch) {
        if (last == null || batch.count() == 0) {
            return;
        }
        keys[0].load(batch);
        int left = keys[0].notAfter(last.cells[0], batch.count(), rows);
        if (left >= MANY_TIES && keys[1] instanceof FieldKey second && areTies(left, last.cells[0])) {
            batch.retain(rows, left);
            second.load(batch);
            left = second.notAfter(last.cells[1], left, rows);
        }
        batch.retain(rows, left);
    }

    private boolean areTies(int count, Cell cell) {
        for (int i = 0; i < count; i++) {
            if (keys[0].compare(rows[i], cell) != 0) {
                return false;
            }
        }
        return true;
    }

    /** Offers those of the proposed documents that match. */
    void offerProposed(Matches batch) {
        sift(batch);
        batch.confirm();
        offer(batch);
    }

    /** Makes a batch's indexes the rows. */
    void load(Matches batch) {
        for (int key = 0; batch.count() > 0 && key < keys.length; key++) {
            keys[key].load(batch);
        }
    }

    /** Offers a batch of matches. Values often rise as documents do, so a descending sort starts from its end. */
    void offer(Matches batch) {
        int count = batch.count();
        load(batch);
        for (int i = 0; i < count; i++) {
            int row = keys[0].descending ? count - 1 - i : i;
            if ((last == null || compare(row, last, keys.length) < 0) && (after == null || isAfter(row, after))) {
                add(row, batch);
            }
        }
    }

    private void add(int row, Matches batch) {
        Entry entry = last == null ? newEntry() : heap.remove();
        entry.document = base + batch.documents[row];
        entry.score = (float) batch.scores[row];
        heap.add(copy(row, entry));
        last = heap.size() == limit ? heap.peek() : null;
    }

    /** Gives an entry the values of a row. */
    Entry copy(int row, Entry entry) {
        for (int key = 0; key < keys.length; key++) {
            keys[key].copy(row, entry.cells[key]);
        }
        return entry;
    }

    Entry newEntry() {
        SearchMemory.hold(entryBytes());
        return new Entry(keys.length);
    }

    private long entryBytes() {
        return ENTRY_BYTES + (long) CELL_BYTES * keys.length;
    }

    /** Drops the current segment's hits, because all of its matches will be offered again. */
    void forget(int documentCount) {
        int before = heap.size();
        heap.removeIf(entry -> entry.document >= base && entry.document - base < documentCount);
        SearchMemory.drop((before - heap.size()) * entryBytes());
        last = heap.size() == limit ? heap.peek() : null;
    }

    /** The order of writing leaves no ties. A shard's cursor may have another shard's values for the keys after it. */
    private boolean isAfter(int row, Entry cursor) {
        for (int key = 0; ; key++) {
            int order = keys[key].compare(row, cursor.cells[key]);
            if (order != 0 || keys[key] instanceof RankKey.Written) {
                return order > 0;
            }
        }
    }

    /** Compares a document of the segment with an entry, as far as that needs no score. It replaces the batch. */
    int compareUnscored(Matches batch, int document, Entry entry) {
        batch.propose(document, document + 1);
        load(batch);
        return compare(0, entry, unscoredKeys);
    }

    int compareUnscored(Entry first, Entry second) {
        return compare(first, second, unscoredKeys);
    }

    private int compare(int row, Entry entry, int keyCount) {
        int order = 0;
        for (int key = 0; order == 0 && key < keyCount; key++) {
            order = keys[key].compare(row, entry.cells[key]);
        }
        return order;
    }

    private int compare(Entry first, Entry second, int keyCount) {
        int order = 0;
        for (int key = 0; order == 0 && key < keyCount; key++) {
            order = keys[key].compare(first.cells[key], second.cells[key]);
        }
        return order;
    }

    /** Empties it, and returns the hits in order. */
    List<Entry> finish(Deadline deadline) {
        List<Entry> entries = new ArrayList<>();
        while (!heap.isEmpty()) {
            deadline.step();
            entries.add(heap.remove());
        }
        return entries.reversed();
    }
}
