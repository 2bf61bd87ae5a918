package dev.dunlin.internal.format.column;

/** An array of longs, wherever its tier keeps it. A column is a handful of these. Any thread may read it. */
public abstract class Longs {
    private final long size;

    protected Longs(long size) {
        this.size = size;
    }

    /** Returns the numbers 0, 1, 2 and so on, which take no memory. */
    public static Longs identity(long size) {
        return new Identity(size);
    }

    public final long size() {
        return size;
    }

    /** Returns whether each element is known to be its own index. */
    public final boolean isIdentity() {
        return this instanceof Identity;
    }

    public abstract long get(long index);

    /** Replaces each of the first indexes by its element. */
    public abstract void gather(long[] indexes, int count);

    /** Adds 1 to the count of each element at the first so many indexes. */
    public void tally(int[] indexes, int count, int[] counts) {
        for (int i = 0; i < count; i++) {
            counts[(int) get(indexes[i])]++;
        }
    }

    /**
     * Writes a bit for each of some elements, which start at a multiple of 64: set if it lies from {@code low} to
     * {@code high}. The last word's other bits are cleared.
     */
    public final void match(long from, int count, long low, long high, long[] words, int at) {
        int whole = count >>> 6;
        matchWords(from, whole, low, high, words, at);
        if ((count & 63) != 0) {
            words[at + whole] = matchFew(from + (count & ~63), count & 63, low, high);
        }
    }

    /** Does as {@link #match} for whole words. */
    protected void matchWords(long from, int count, long low, long high, long[] words, int at) {
        for (int word = 0; word < count; word++) {
            words[at + word] = matchFew(from + (long) word * Long.SIZE, Long.SIZE, low, high);
        }
    }

    /** Returns the bits of up to 64 elements. The range is not empty. */
    protected long matchFew(long from, int count, long low, long high) {
        long passed = 0;
        for (int i = 0; i < count; i++) {
            passed |= (long) oneIfWithin(get(from + i), low, high) << i;
        }
        return passed;
    }

    /** Tests a range that is not empty, without a branch that real data would mispredict. */
    protected static int oneIfWithin(long value, long low, long high) {
        return ~Long.compareUnsigned(high - low, value - low) >>> 31;
    }

    /** Returns the first index of an ascending stretch whose element reaches the target, or the stretch's end. */
    public final long firstAtLeast(long from, long to, long target) {
        if (from == to) {
            return to;
        }
        long index = from;
        for (long left = to - from; left > 1; left -= left >>> 1) {
            index += get(index + (left >>> 1) - 1) < target ? left >>> 1 : 0;
        }
        return get(index) < target ? index + 1 : index;
    }

    private static final class Identity extends Longs {
        Identity(long size) {
            super(size);
        }

        @Override
        public long get(long index) {
            return index;
        }

        @Override
        public void gather(long[] indexes, int count) {
            // Each is its own element already.
        }
    }
}
