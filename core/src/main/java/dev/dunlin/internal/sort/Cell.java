package dev.dunlin.internal.sort;

import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.util.SearchMemory;
import org.jspecify.annotations.Nullable;

/** A kept hit's value for one key. Each kind of {@link Key} uses the fields that it needs. */
final class Cell {
    /** About what a value takes, with the object that shows it. */
    private static final int VALUE_BYTES = 170;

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
    private int countedBytes;

    Value value() {
        if (value == null) {
            value = new Value();
        }
        return value;
    }

    /** Counts the memory of a value that has just been read. A keyword is held as bytes, and later as a string too. */
    void countValue() {
        int bytes = VALUE_BYTES + 2 * value().keyword().length();
        if (bytes > countedBytes) {
            SearchMemory.hold((long) bytes - countedBytes);
            countedBytes = bytes;
        }
    }
}
