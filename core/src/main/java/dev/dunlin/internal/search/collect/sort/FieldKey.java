package dev.dunlin.internal.search.collect.sort;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.search.collect.sort.Key.Cell;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.search.plan.ValueField;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.Selection;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A field. Within an ordered column it compares keys. A value from elsewhere is placed among the column's keys once,
 * and so is compared by key too.
 */
@SuppressWarnings("ReferenceEquality") // Keys can be compared exactly when they are of the one column.
final class FieldKey extends Key {
    /** Room for a batch's keys. */
    private static final class Buffers {
        final long[] keys = new long[Blocks.BUFFER];
        final int[] rows = new int[Blocks.BUFFER];
        final boolean[] present = new boolean[Blocks.BUFFER];
    }

    private static final Scratch.Key<Buffers> BUFFERS = new Scratch.Key<>(Buffers::new);

    private final ValueField field;
    private final @Nullable Range required;
    private final Scratch scratch;
    private final long[] keys;
    private final int[] rows;
    private final boolean[] present;
    private final long[] ends = new long[2];
    private final Value value = new Value();
    private final Range range = new Range();
    private @Nullable Column column;
    private boolean ordered;
    private boolean allPresent;

    /** Takes a range in which every match has a value, if there is one. */
    FieldKey(boolean descending, ValueField field, @Nullable Range required, Scratch scratch) {
        super(descending);
        this.required = required;
        this.field = field;
        this.scratch = scratch;
        Buffers buffers = scratch.take(BUFFERS);
        keys = buffers.keys;
        rows = buffers.rows;
        present = buffers.present;
    }

    @Nullable
    Column column() {
        return column;
    }

    @Override
    void turnTo(Segment segment, int base) {
        column = field.sortColumn(segment);
        ordered = column != null && column.isOrdered();
    }

    /** Returns the first key of an ordered column, in the order of the sort, that a match can sort by. */
    long firstPossible(Column among) {
        if (required != null && among.valueCount() == among.documentCount() && among.keysIn(required, ends, scratch)) {
            return ends[descending ? 1 : 0];
        }
        return descending ? among.highestKey() : among.lowestKey();
    }

    /** Returns a superset of the matches that do not come after a cell, or null if that is not quick to find. */
    @Nullable
    Selection rivals(Cell cell) {
        Column among = column;
        if (among == null || among instanceof KeywordColumn || !ordered || cell.missing || cell.column != among) {
            return null;
        }
        long first = firstPossible(among);
        return descending ? among.select(cell.key, first, scratch) : among.select(first, cell.key, scratch);
    }

    /** Returns whether no match can come before a cell. */
    boolean isFirstPossible(Cell cell) {
        Column among = column;
        return among != null && ordered && !cell.missing && compareKey(firstPossible(among), cell) >= 0;
    }

    /** Returns whether so many matches would fill a page many times over with each value. */
    boolean tiesOften(int matches, int limit) {
        return column instanceof KeywordColumn keywords && 64L * limit * keywords.ordinalCount() < matches;
    }

    @Override
    void load(Matches batch) {
        int count = batch.count();
        int found = column == null ? 0 : column.keys(batch.documents, count, descending, rows, keys, scratch);
        allPresent = found == count;
        if (!allPresent) {
            Arrays.fill(present, 0, count, false);
            for (int i = found - 1; i >= 0; i--) {
                keys[rows[i]] = keys[i];
                present[rows[i]] = true;
            }
        }
    }

    @Override
    int compare(int row, Cell cell) {
        if (!allPresent && !present[row]) {
            return cell.missing ? 0 : 1;
        }
        return compareKey(keys[row], cell);
    }

    /** Compares a key of the current column. */
    int compareKey(long key, Cell cell) {
        if (cell.missing) {
            return -1;
        }
        if (cell.column == column && (ordered || key == cell.key)) {
            return directed(Long.compare(key, cell.key));
        }
        if (!ordered) {
            Objects.requireNonNull(column).read(key, value, scratch);
            return directed(value.compareWith(valueOf(cell)));
        }
        if (cell.placedIn != column) {
            place(cell, Objects.requireNonNull(column));
        }
        return directed(
                !cell.anyAtLeast || key < cell.firstAtLeast ? -1 : cell.anyAbove && key >= cell.firstAbove ? 1 : 0);
    }

    private void place(Cell cell, Column among) {
        range.from(true).set(valueOf(cell));
        cell.anyAtLeast = among.keysIn(range, ends, scratch);
        cell.firstAtLeast = ends[0];
        range.from(false);
        cell.anyAbove = among.keysIn(range, ends, scratch);
        cell.firstAbove = ends[0];
        cell.placedIn = among;
    }

    @Override
    int notAfter(Cell cell, int count, int[] kept) {
        if (!allPresent || !ordered || cell.column != column || cell.missing) {
            return super.notAfter(cell, count, kept);
        }
        long flip = descending ? -1 : 0;
        long limit = cell.key ^ flip;
        int left = 0;
        for (int row = 0; row < count; row++) {
            kept[left] = row;
            left += 1 - oneIfBelow(limit, keys[row] ^ flip);
        }
        return left;
    }

    /** Has no branch, which the ties of a field with few values would mispredict, and allows for overflow. */
    private static int oneIfBelow(long first, long second) {
        long difference = first - second;
        return (int) ((difference ^ ((first ^ second) & (difference ^ first))) >>> 63);
    }

    @Override
    int compare(Cell first, Cell second) {
        if (first.missing || second.missing) {
            return Boolean.compare(first.missing, second.missing);
        }
        return directed(
                first.column == second.column && first.column != null && first.column.isOrdered()
                        ? Long.compare(first.key, second.key)
                        : valueOf(first).compareWith(valueOf(second)));
    }

    private Value valueOf(Cell cell) {
        if (!cell.known) {
            Objects.requireNonNull(cell.column).read(cell.key, cell.value(), scratch);
            cell.countValue();
            cell.known = true;
        }
        return cell.value();
    }

    @Override
    void copy(int row, Cell cell) {
        cell.missing = !allPresent && !present[row];
        cell.key = keys[row];
        cell.column = column;
        cell.known = false;
        cell.placedIn = null;
    }

    @Override
    @Nullable
    Object shown(Cell cell) {
        return cell.missing ? null : field.shown(valueOf(cell));
    }

    @Override
    void restore(Cursor cursor, @Nullable Object shown, Cell cell) {
        cell.missing = shown == null;
        cell.known = true;
        if (shown != null) {
            ValueField.read(shown, cell.value());
        }
    }
}
