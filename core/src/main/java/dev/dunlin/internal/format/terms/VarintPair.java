package dev.dunlin.internal.format.terms;

/** Decodes, without a branch on each byte, the two varints with which a little-endian word starts. */
final class VarintPair {
    private static final long TOP_BITS = 0x8080_8080_8080_8080L;

    private VarintPair() {}

    /** Returns how many bits both take, or 0 if either has over 4 bytes, in which case they cannot be read here. */
    static int bits(long word) {
        long ends = ~word & TOP_BITS;
        int first = firstBits(word);
        int both = Long.numberOfTrailingZeros(ends & (ends - 1)) + 1;
        return first > Integer.SIZE || both - first > Integer.SIZE ? 0 : both;
    }

    static int first(long word) {
        int ends = (int) (~word & TOP_BITS);
        int own = (int) word & (ends ^ (ends - 1));
        return (own & 0x7F) | (own >>> 1 & 0x3F80) | (own >>> 2 & 0x1F_C000) | (own >>> 3 & 0xFE0_0000);
    }

    static int second(long word) {
        return first(word >>> firstBits(word));
    }

    private static int firstBits(long word) {
        return Long.numberOfTrailingZeros(~word & TOP_BITS) + 1;
    }
}
