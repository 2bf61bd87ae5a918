package dev.dunlin.internal.cluster.root;

import java.util.concurrent.atomic.AtomicLong;

/** Stamps documents with the time in microseconds, and never twice with the same. Thread-safe. */
final class Stamps {
    private final AtomicLong last = new AtomicLong();

    long next() {
        return last.accumulateAndGet(1000 * System.currentTimeMillis(), (previous, now) -> Math.max(previous + 1, now));
    }
}
