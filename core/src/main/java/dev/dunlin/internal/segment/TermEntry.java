package dev.dunlin.internal.segment;

/** Where a field keeps one term's list. It is reused, and one thread owns it. */
public final class TermEntry {
    private int size;
    private long start;
    private long end;

    /** Sets the number of postings, and a place whose meaning is the tier's own. */
    public void set(int newSize, long newStart, long newEnd) {
        size = newSize;
        start = newStart;
        end = newEnd;
    }

    /** Returns an entry that stays as this one is now. */
    public TermEntry copy() {
        TermEntry copy = new TermEntry();
        copy.set(size, start, end);
        return copy;
    }

    public int size() {
        return size;
    }

    public long start() {
        return start;
    }

    public long end() {
        return end;
    }
}
