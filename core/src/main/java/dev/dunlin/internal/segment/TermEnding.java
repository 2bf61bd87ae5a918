package dev.dunlin.internal.segment;

import java.util.Arrays;

/** What is known of how the wanted terms end. It rules others out by their last bytes alone. */
public final class TermEnding {
    private final boolean[] lastBytes;

    /** Up to 8 bytes with which they all end, the last one lowest, and the bits that those take. */
    private final long suffix;

    private final long suffixBits;

    private TermEnding(boolean[] lastBytes, long suffix, long suffixBits) {
        this.lastBytes = lastBytes;
        this.suffix = suffix;
        this.suffixBits = suffixBits;
    }

    /** Takes, for each value of a byte, whether a wanted term may end with it. */
    public static TermEnding anyOf(boolean[] lastBytes) {
        return new TermEnding(lastBytes, 0, 0);
    }

    public static TermEnding of(byte[] suffix) {
        boolean[] lastBytes = new boolean[1 << Byte.SIZE];
        Arrays.fill(lastBytes, true);
        long packed = 0;
        long bits = 0;
        for (byte next : suffix) {
            packed = packed << Byte.SIZE | (next & 0xFF);
            bits = bits << Byte.SIZE | 0xFF;
        }
        return new TermEnding(lastBytes, packed, bits);
    }

    /** Takes a term's last bytes, the last one lowest, and how many of them are known, which is at least one. */
    public boolean rulesOut(long tail, int known) {
        long knownBits = -1L >>> (Byte.SIZE * Math.max(0, Long.BYTES - known));
        return ((tail ^ suffix) & suffixBits & knownBits) != 0 || !lastBytes[(int) tail & 0xFF];
    }
}
