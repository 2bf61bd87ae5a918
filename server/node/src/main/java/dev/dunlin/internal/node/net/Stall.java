package dev.dunlin.internal.node.net;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Times how long a connection has waited for its client. The connection's thread owns it. */
final class Stall {
    /** A client must move this much to count as alive, or a byte now and then would hold a buffer for ever. */
    private static final int PROGRESS_BYTES = 64 << 10;

    private final long timeoutNs;
    private boolean waiting;
    private long deadlineNs;
    private long moved;

    Stall(Duration timeout) {
        this.timeoutNs = timeout.toNanos();
    }

    void moved(int bytes) {
        moved += bytes;
        if (moved >= PROGRESS_BYTES) {
            reset();
        }
    }

    /** Notes that the client has made progress, or is not being waited for. */
    void reset() {
        waiting = false;
    }

    /** Starts waiting, unless that has begun already, and returns when to give up. */
    long deadlineNs(long nowNs) {
        if (!waiting) {
            waiting = true;
            moved = 0;
            deadlineNs = nowNs + timeoutNs;
        }
        return deadlineNs;
    }

    boolean hasExpired(long nowNs) {
        return waiting && nowNs - deadlineNs >= 0;
    }

    long timeoutMs() {
        return TimeUnit.NANOSECONDS.toMillis(timeoutNs);
    }
}
