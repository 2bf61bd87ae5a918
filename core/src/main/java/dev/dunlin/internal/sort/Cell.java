package dev.dunlin.internal.sort;

import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.segment.Column;
import org.jspecify.annotations.Nullable;

/** A kept hit's value for one key. Each kind of {@link Key} uses the fields that it needs. */
final class Cell {
    /** A key of the column, or a rank. */
    long key;

    boolean missing;

    /** Where the key is from, or null if there is only the value. */
    @Nullable
    Column column;

    /** Whether {@link #value()} holds the value. It is read from the column only when two keys cannot be compared. */
    boolean known;

    /** The column among whose keys the value was last placed, as the next four fields say. */
    @Nullable
    Column placedIn;

    boolean anyAtLeast;
    long firstAtLeast;
    boolean anyAbove;
    long firstAbove;

    private @Nullable Value value;

    Value value() {
        if (value == null) {
            value = new Value();
        }
        return value;
    }
}
