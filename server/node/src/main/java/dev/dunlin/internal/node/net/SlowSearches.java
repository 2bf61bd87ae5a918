package dev.dunlin.internal.node.net;

import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.util.Limits;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The queues between the readers and the {@link SlowSearcher}s. Thread-safe.
 *
 * <p>A search may run long only with a permit, and there is one thread more than there are permits. So searches that
 * take minutes wait for each other, but one that takes a moment never waits for them.
 */
final class SlowSearches {
    /** How soon a waiting search is answered once its deadline has passed. */
    private static final long SWEEP_MS = 20;

    /** How long the searches that were begun may still take when the server stops. */
    private static final long GRACE_NS = TimeUnit.SECONDS.toNanos(1);

    /** A search to run, and whether it comes with a permit. */
    record Turn(SlowSearch search, boolean permitted) {}

    private final ArrayDeque<SlowSearch> fresh = new ArrayDeque<>();
    private final ArrayDeque<SlowSearch> awaitingPermit = new ArrayDeque<>();
    private int permits;
    private long stopByNs;

    /** Set after {@link #stopByNs}, which {@link #isOverdue} reads after it. */
    private volatile boolean stopping;

    SlowSearches(int permits) {
        this.permits = permits;
    }

    synchronized void add(SlowSearch search) {
        if (fresh.size() + awaitingPermit.size() >= Limits.MAX_WAITING_SEARCHES) {
            throw new RequestFailure(
                    ErrorCode.OVERLOADED,
                    "the server is at its limit of " + Limits.MAX_WAITING_SEARCHES + " slow searches waiting");
        }
        fresh.add(search);
        notifyAll();
    }

    /** Waits for a search. Returns null once the server has stopped and none is left. */
    synchronized @Nullable Turn take() throws InterruptedException {
        while (true) {
            long nowNs = System.nanoTime();
            for (Iterator<SlowSearch> waiting = awaitingPermit.iterator(); waiting.hasNext(); ) {
                SlowSearch search = waiting.next();
                if (search.isMoot(nowNs) || isOverdue(nowNs)) {
                    waiting.remove();
                    return new Turn(search, false);
                }
            }
            if (!awaitingPermit.isEmpty() && permits > 0) {
                permits--;
                return new Turn(awaitingPermit.remove(), true);
            }
            if (!fresh.isEmpty()) {
                return new Turn(fresh.remove(), false);
            }
            if (stopping && awaitingPermit.isEmpty()) {
                return null;
            }
            wait(awaitingPermit.isEmpty() ? 0 : SWEEP_MS);
        }
    }

    /** Gives a running search a permit, unless none is free or others have waited for one. */
    synchronized boolean tryPermit() {
        boolean free = permits > awaitingPermit.size();
        permits -= free ? 1 : 0;
        return free;
    }

    synchronized void returnPermit() {
        permits++;
    }

    synchronized void awaitPermit(SlowSearch search) {
        awaitingPermit.add(search);
        notifyAll();
    }

    /** Call it once nothing more will be added. */
    synchronized void stop() {
        if (!stopping) {
            stopByNs = System.nanoTime() + GRACE_NS;
            stopping = true;
        }
        notifyAll();
    }

    boolean isOverdue(long nowNs) {
        return stopping && nowNs - stopByNs >= 0;
    }
}
