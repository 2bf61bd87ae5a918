package dev.dunlin.internal.cli.bench;

import java.time.Duration;

/**
 * How requests are sent.
 *
 * @param rate the requests due each second over all connections, or 0 for a closed loop
 * @param pipeline the requests that one connection may have in flight
 * @param writePercent the share of the requests that are writes
 * @param timeout how long a request may wait to be sent, and then how long for its reply
 */
public record Load(double rate, int connections, int pipeline, double writePercent, Duration timeout) {
    boolean isOpenLoop() {
        return rate > 0;
    }

    /** Returns how many of the first requests are writes. They are spread evenly. */
    long writesAmong(long requests) {
        return (long) (requests * writePercent / 100);
    }
}
