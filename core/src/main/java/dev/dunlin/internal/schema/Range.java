package dev.dunlin.internal.schema;

/** A reusable range of values. Either end may be open. */
public final class Range {
    private final Value low = new Value();
    private final Value high = new Value();
    private boolean hasLow;
    private boolean hasHigh;
    private boolean includesLow;
    private boolean includesHigh;

    /** Opens both ends, so that the range holds every value. */
    public Range clear() {
        hasLow = false;
        hasHigh = false;
        return this;
    }

    /** Closes the lower end, and returns its value to be set. */
    public Value from(boolean inclusive) {
        hasLow = true;
        includesLow = inclusive;
        return low;
    }

    /** Closes the upper end, and returns its value to be set. */
    public Value to(boolean inclusive) {
        hasHigh = true;
        includesHigh = inclusive;
        return high;
    }

    /** Returns whether a value lies below the range. */
    public boolean startsAfter(Value value) {
        return hasLow && value.compareWith(low) < (includesLow ? 0 : 1);
    }

    /** Returns whether a value lies above the range. */
    public boolean endsBefore(Value value) {
        return hasHigh && value.compareWith(high) > (includesHigh ? 0 : -1);
    }

    /** Returns whether its ends leave no room for a value. */
    public boolean isEmpty() {
        return hasLow && hasHigh && low.compareWith(high) > (includesLow && includesHigh ? 0 : -1);
    }

    public boolean contains(Value value) {
        return !startsAfter(value) && !endsBefore(value);
    }
}
