package dev.dunlin.internal.sort;

import dev.dunlin.internal.match.Matches;
import dev.dunlin.internal.search.ValueField;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.util.ByteRun;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The id. It has no column, so one is read only when a comparison gets as far as this key. */
@SuppressWarnings("NullAway.Init") // turnTo() and load() come before any row is used.
final class IdKey extends Key {
    private final ByteRun id = new ByteRun();
    private Segment segment;
    private Matches batch;

    IdKey(boolean descending) {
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
    int compare(int row, Cell cell) {
        segment.readId(batch.documents[row], id);
        return directed(id.compareBytes(cell.value().keyword()));
    }

    @Override
    int compare(Cell first, Cell second) {
        return directed(first.value().compareWith(second.value()));
    }

    @Override
    void copy(int row, Cell cell) {
        segment.readId(batch.documents[row], cell.value().startKeyword());
        cell.countValue();
    }

    @Override
    Object shown(Cell cell) {
        return cell.value().toString();
    }

    @Override
    void restore(Cursor cursor, @Nullable Object value, Cell cell) {
        ValueField.read(Objects.requireNonNull(value), cell.value());
    }
}
