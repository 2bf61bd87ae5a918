package dev.dunlin.internal.query;

/** One end of a range, as bytes of its parser's text. It is pooled with its clause. */
public final class Bound {
    boolean open = true;
    boolean included;
    int offset;
    int length;

    Bound() {}

    void copy(Bound other) {
        open = other.open;
        included = other.included;
        offset = other.offset;
        length = other.length;
    }

    /** Returns whether the range has no limit at this end, in which case the rest means nothing. */
    public boolean isOpen() {
        return open;
    }

    public boolean isIncluded() {
        return included;
    }

    public int offset() {
        return offset;
    }

    public int length() {
        return length;
    }
}
