package dev.dunlin.internal.search.collect.sort;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.search.collect.sort.Key.Cell;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.search.plan.ValueField;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.Segment;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A key without one column whose keys could be compared. A value is read when a comparison gets as far as this key. */
@SuppressWarnings("NullAway.Init") // turnTo() and load() come before any row is used.
abstract sealed class ValueKey extends Key {
    private final Value value = new Value();

    ValueKey(boolean descending) {
        super(descending);
    }

    /** Returns false if the row has no value. */
    abstract boolean read(int row, Value out);

    @Override
    final int compare(int row, Cell cell) {
        boolean missing = !read(row, value);
        return missing || cell.missing
                ? Boolean.compare(missing, cell.missing)
                : directed(value.compareWith(cell.value()));
    }

    @Override
    final int compare(Cell first, Cell second) {
        return first.missing || second.missing
                ? Boolean.compare(first.missing, second.missing)
                : directed(first.value().compareWith(second.value()));
    }

    @Override
    final void copy(int row, Cell cell) {
        cell.missing = !read(row, cell.value());
        cell.countValue();
    }

    @Override
    final void restore(Cursor cursor, @Nullable Object shown, Cell cell) {
        cell.missing = shown == null;
        if (shown != null) {
            ValueField.read(shown, cell.value());
        }
    }

    /** The id. */
    static final class Id extends ValueKey {
        private Segment segment;
        private Matches batch;

        Id(boolean descending) {
            super(descending);
        }

        @Override
        void turnTo(Segment next, int base) {
            segment = next;
        }

        @Override
        void load(Matches rows) {
            batch = rows;
        }

        @Override
        boolean read(int row, Value out) {
            segment.readId(batch.documents[row], out.startKeyword());
            return true;
        }

        @Override
        Object shown(Cell cell) {
            return cell.value().toString();
        }
    }

    /** A field of several columns, such as one of numbers and one of the strings that spell numbers. */
    static final class Mixed extends ValueKey {
        private final ValueField field;
        private final Scratch scratch;
        private final Value rival = new Value();
        private final int[] rows = new int[Blocks.BUFFER];
        private final long[] found = new long[Blocks.BUFFER];
        private final long[] keys = new long[Blocks.BUFFER];

        /** Where each row's key is from, or null if it has none. */
        private final @Nullable Column[] sources = new Column[Blocks.BUFFER];

        private List<Column> columns;

        Mixed(boolean descending, ValueField field, Scratch scratch) {
            super(descending);
            this.field = field;
            this.scratch = scratch;
        }

        @Override
        void turnTo(Segment segment, int base) {
            columns = field.columns(segment);
        }

        @Override
        void load(Matches batch) {
            Arrays.fill(sources, 0, batch.count(), null);
            for (Column column : columns) {
                int count = column.keys(batch.documents, batch.count(), descending, rows, found, scratch);
                for (int i = 0; i < count; i++) {
                    if (!read(rows[i], rival) || comesFirst(column, found[i])) {
                        sources[rows[i]] = column;
                        keys[rows[i]] = found[i];
                    }
                }
            }
        }

        private boolean comesFirst(Column column, long key) {
            column.read(key, super.value, scratch);
            return directed(super.value.compareWith(rival)) < 0;
        }

        @Override
        boolean read(int row, Value out) {
            Column source = sources[row];
            if (source != null) {
                source.read(keys[row], out, scratch);
            }
            return source != null;
        }

        @Override
        @Nullable
        Object shown(Cell cell) {
            return cell.missing ? null : field.shown(cell.value());
        }
    }
}
