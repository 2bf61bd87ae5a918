package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Lets one search at a time gather far more values than {@link Workers} made room for. A facet shows only on the way
 * that it needs them. Thread-safe.
 */
final class Turnstile {
    private final Semaphore turn = new Semaphore(1, true);

    /** Waits for the turn, which the caller ends with {@link #leave()}. */
    void enter(long deadlineNs) {
        try {
            if (!turn.tryAcquire(deadlineNs - System.nanoTime(), TimeUnit.NANOSECONDS)) {
                throw new RequestFailure(
                        ErrorCode.DEADLINE_EXCEEDED,
                        "the deadline passed while other searches were gathering facets of very many values");
            }
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
            throw new RequestFailure(ErrorCode.UNAVAILABLE, "the root is shutting down");
        }
    }

    void leave() {
        turn.release();
    }
}
