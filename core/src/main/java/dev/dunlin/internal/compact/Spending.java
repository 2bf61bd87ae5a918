package dev.dunlin.internal.compact;

import dev.dunlin.internal.bits.BitOutput;
import dev.dunlin.internal.skips.SkipTally;
import java.util.Arrays;
import java.util.List;

/** Counts the bits that a writer spends on each {@link Purpose}. */
final class Spending {
    final SkipTally skips = new SkipTally();

    private final long[] bits = new long[Purpose.values().length];
    private long mark;

    void startAt(BitOutput output) {
        mark = output.length();
    }

    /** Charges what was written since the start, or the last charge. */
    void charge(Purpose purpose, BitOutput output) {
        bits[purpose.index()] += output.length() - mark;
        mark = output.length();
    }

    List<Long> totals() {
        bits[Purpose.SKIPS.index()] = skips.bits;
        return Arrays.stream(bits).boxed().toList();
    }
}
