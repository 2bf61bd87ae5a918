package dev.dunlin.internal.node.api;

import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.node.http.Refusal;
import dev.dunlin.internal.node.net.NetworkLimits;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.request.RequestRunner;
import dev.dunlin.internal.search.Snapshot;
import dev.dunlin.internal.suggest.Suggester;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.internal.util.SupervisedThread;
import dev.dunlin.model.DunlinException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.LongPredicate;

/**
 * Runs reads on a few platform threads. The system shares the cores among these, whereas a slow query on a virtual
 * thread would keep its core from quick ones, and from the probes. Their number also bounds the queries' memory.
 * Thread-safe.
 *
 * <p>As on the binary port, a read may run long only with a permit, and there are more threads than permits. One that
 * finds none free is stopped, and starts again when it has one.
 */
final class ReadThreads implements AutoCloseable {
    /** What one thread works with. */
    static final class Tools {
        final RequestRunner runner = RequestRunner.forServer();
        final Suggester suggester = new Suggester();

        /** Set by a read that has grown them unusually. */
        boolean spent;

        private LongPredicate mustStop = _ -> false;
    }

    private static final ThreadLocal<Tools> TOOLS = ThreadLocal.withInitial(Tools::new);
    private static final long LONG_NS = Limits.LONG_SEARCH.toNanos();

    private final ExecutorService threads;
    private final Semaphore turns;
    private final Semaphore permits;
    private final NetworkLimits limits;

    ReadThreads(int readers, NetworkLimits limits) {
        this.threads = Executors.newFixedThreadPool(
                readers + 1,
                task -> new SupervisedThread(
                        task,
                        "dunlin-http-reader",
                        nowNs -> TOOLS.get().mustStop.test(nowNs)));
        this.turns = new Semaphore(readers + 1, true);
        this.permits = new Semaphore(readers, true);
        this.limits = limits;
    }

    /** The read may be run twice, and must pass the deadline on to its query. */
    <T> T run(IndexHandle index, Deadline deadline, BiFunction<Snapshot, Tools, T> read) {
        Attempts attempts = new Attempts();
        try {
            while (true) {
                awaitTurn(deadline, attempts.permitted);
                try {
                    return CompletableFuture.supplyAsync(() -> attempts.run(index, read), threads)
                            .join();
                } catch (CompletionException | RejectedExecutionException failure) {
                    if (threads.isShutdown()) {
                        throw Refusal.of(RequestFailure.shuttingDown());
                    } else if (!attempts.needsPermit) {
                        throw isPastServersLimit(failure, deadline) ? Refusal.of(limits.searchTookTooLong()) : failure;
                    }
                } finally {
                    turns.release();
                }
                awaitPermit(deadline);
                attempts.permitted = true;
                attempts.needsPermit = false;
            }
        } finally {
            if (attempts.permitted) {
                permits.release();
            }
        }
    }

    private static boolean isPastServersLimit(Throwable failure, Deadline deadline) {
        return !deadline.isClients()
                && failure.getCause() instanceof DunlinException cause
                && cause.kind() == DunlinException.Kind.DEADLINE_EXCEEDED;
    }

    /** One that has waited for a permit is not shed: it has waited for its like, which says nothing of the load. */
    private void awaitTurn(Deadline deadline, boolean permitted) {
        long leftNs = deadline.leftNs();
        long patienceNs =
                permitted ? leftNs : Math.min(leftNs, limits.queueTimeout().toNanos());
        if (leftNs <= 0 || !acquire(turns, patienceNs)) {
            throw patienceNs < leftNs ? Refusal.of(limits.waitedTooLong()) : outOfTime(deadline);
        }
    }

    private void awaitPermit(Deadline deadline) {
        if (permits.getQueueLength() >= Limits.MAX_WAITING_SEARCHES) {
            throw Refusal.of(
                    ErrorCode.OVERLOADED,
                    "the server is at its limit of " + Limits.MAX_WAITING_SEARCHES + " slow searches waiting");
        }
        if (!acquire(permits, deadline.leftNs())) {
            throw outOfTime(deadline);
        }
    }

    private Refusal outOfTime(Deadline deadline) {
        return deadline.isClients() ? Deadline.passedInQueue() : Refusal.of(limits.searchTookTooLong());
    }

    /** Unlike the semaphore's own try, this never passes those that wait. */
    private static boolean acquire(Semaphore semaphore, long patienceNs) {
        try {
            return semaphore.tryAcquire(patienceNs, TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** Stops the queries that are running, and takes no more. */
    @Override
    public void close() {
        threads.shutdown();
    }

    /** One read's state. It passes between the request's thread and one of ours, by way of the future. */
    private final class Attempts {
        boolean permitted;
        boolean needsPermit;

        <T> T run(IndexHandle index, BiFunction<Snapshot, Tools, T> read) {
            long startNs = System.nanoTime();
            Tools tools = TOOLS.get();
            tools.mustStop = nowNs -> mustStop(nowNs - startNs);
            IndexSnapshot held = index.acquire();
            try {
                return read.apply(held.snapshot(), tools);
            } catch (RuntimeException | Error failure) {
                // A fault may have left the buffers half changed.
                tools.spent |= !(failure instanceof DunlinException || failure instanceof Refusal);
                throw failure;
            } finally {
                held.release();
                if (tools.spent) {
                    TOOLS.remove();
                }
            }
        }

        private boolean mustStop(long runningNs) {
            if (!permitted && !needsPermit && runningNs >= LONG_NS) {
                permitted = acquire(permits, 0);
                needsPermit = !permitted;
            }
            return needsPermit || threads.isShutdown();
        }
    }
}
