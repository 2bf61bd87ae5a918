package dev.dunlin.internal.skips;

import dev.dunlin.internal.bits.Codes;

/** What a {@link SkipWriter} has spent on skips, and what two other codes would have spent on the pointer skips. */
public final class SkipTally {
    /** The bits of all towers and block headers. */
    public long bits;

    /** What the quanta's first documents would take as gaps, did the towers not give them. */
    public long omittedPointerBits;

    public long entries;
    public long pointerBits;
    public long gammaPointerBits;
    public long deltaPointerBits;

    void addPointerSkip(long folded, int modulus) {
        entries++;
        pointerBits += Codes.golombBits(folded, modulus);
        gammaPointerBits += Codes.gammaBits(folded);
        deltaPointerBits += Codes.deltaBits(folded);
    }
}
