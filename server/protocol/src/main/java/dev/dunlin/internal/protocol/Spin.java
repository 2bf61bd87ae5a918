package dev.dunlin.internal.protocol;

import java.io.IOException;
import java.util.function.LongSupplier;

/**
 * Polls for a moment before a thread blocks on a socket, since waking a thread costs more than most searches do. One
 * thread owns it.
 *
 * <p>Polling is wasted when the peer is slow, far away, idle, or waiting for this very core. So each miss in a row doubles
 * the number of waits that do without it, and one that hits starts afresh.
 */
public final class Spin {
    private static final long LONGEST_NS = 50_000;

    /** A slow query among fast ones says little, so this many misses in a row have no consequence. */
    private static final int FREE_MISSES = 2;

    /** At worst, one wait in 256 polls. */
    private static final int MOST_DOUBLINGS = 8;

    /** One look that does not block. */
    @FunctionalInterface
    public interface Poll {
        boolean arrived() throws IOException;
    }

    private final Poll poll;
    private final LongSupplier clockNs;
    private int misses;
    private int waitsToSkip;

    public Spin(Poll poll) {
        this(poll, System::nanoTime);
    }

    Spin(Poll poll, LongSupplier clockNs) {
        this.poll = poll;
        this.clockNs = clockNs;
    }

    /** Returns whether something has arrived. If not, the caller blocks. */
    public boolean catches() throws IOException {
        if (waitsToSkip > 0) {
            waitsToSkip--;
            return false;
        }
        long startNs = clockNs.getAsLong();
        boolean waited = false;
        while (!poll.arrived()) {
            if (clockNs.getAsLong() - startNs >= LONGEST_NS) {
                misses = Math.min(misses + 1, FREE_MISSES + MOST_DOUBLINGS);
                waitsToSkip = (1 << Math.max(0, misses - FREE_MISSES)) - 1;
                return false;
            }
            waited = true;
            Thread.onSpinWait();
        }
        // What is there at the first look may have come from a peer that took this core, which is no reason to poll.
        if (waited) {
            misses = 0;
        }
        return true;
    }
}
