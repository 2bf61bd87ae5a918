package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.cluster.root.link.Fanout;
import dev.dunlin.internal.node.net.NetworkLimits;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.net.Waits;
import dev.dunlin.internal.node.service.Read;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.internal.search.suggest.Suggester;
import dev.dunlin.model.DunlinException;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.agrona.concurrent.ManyToManyConcurrentArrayQueue;

/** Gives each read a virtual thread, which may wait for shards, and lends it memory within bounds. Thread-safe. */
final class Workers implements AutoCloseable {

    /** Room is counted in hits and values, which take about so much of the heap each. */
    private static final int BYTES_OF_A_HIT = 512;

    private static final int MIN_COST = 64;

    private static final long FIRST_PAUSE_NS = 1_000_000;
    private static final long LONGEST_PAUSE_NS = 50_000_000;

    /** The buffers with which a root runs a request on a snapshot without segments. */
    static final class Planner {
        final Searcher searcher = new Searcher();
        final RequestRunner runner = new RequestRunner(searcher);
        final Suggester suggester = new Suggester();
    }

    private final int capacity =
            Math.clamp(Runtime.getRuntime().maxMemory() / 4 / BYTES_OF_A_HIT, MIN_COST, Integer.MAX_VALUE);
    private final Semaphore room = new Semaphore(capacity);
    private final ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();
    private final Semaphore deepFacets = new Semaphore(1, true);
    private final Queue<Planner> idlePlanners =
            new ManyToManyConcurrentArrayQueue<>(2 * Runtime.getRuntime().availableProcessors());

    /**
     * Describes a request to the shards. Its fanout already covers every write acknowledged before it arrived.
     *
     * @param gathered about how many hits and values it will hold
     */
    <T> Read.Remote<T> read(Fanout fanout, long gathered, Supplier<T> work) {
        return new Task<>(this, fanout, Math.clamp(gathered, MIN_COST, capacity), work);
    }

    private record Task<T>(Workers workers, Fanout fanout, int cost, Supplier<T> work) implements Read.Remote<T> {

        @Override
        public <R> Read<R> then(Function<T, R> step) {
            return new Task<>(workers, fanout, cost, () -> step.apply(work.get()));
        }

        @Override
        public boolean start(BooleanSupplier hungUp, Consumer<T> done, Consumer<Throwable> failed) {
            if (!workers.room.tryAcquire(cost)) {
                return false;
            }
            workers.threads.execute(() -> {
                try {
                    done.accept(run(hungUp));
                } catch (RuntimeException | Error cause) {
                    failed.accept(cause);
                }
            });
            return true;
        }

        @Override
        public T await(NetworkLimits limits, BooleanSupplier hungUp) {
            long leftNs = fanout.deadlineNs() - System.nanoTime();
            long waitNs = Math.min(leftNs, limits.queueTimeout().toNanos());
            if (!acquire(workers.room, cost, waitNs)) {
                throw waitNs < leftNs ? limits.waitedTooLong() : RequestFailure.passedInQueue();
            }
            return run(hungUp);
        }

        private T run(BooleanSupplier hungUp) {
            try {
                fanout.watch(hungUp);
                return runInOneGeneration(hungUp);
            } finally {
                fanout.release();
                workers.room.release(cost);
            }
        }

        /** The shards end a rebuild one after another, within a moment. A request that meets that waits it out. */
        private T runInOneGeneration(BooleanSupplier hungUp) {
            for (long pauseNs = FIRST_PAUSE_NS; ; pauseNs = Math.min(2 * pauseNs, LONGEST_PAUSE_NS)) {
                try {
                    return work.get();
                } catch (Fanout.MixedGenerationsException _) {
                    if (hungUp.getAsBoolean()) {
                        throw RequestFailure.hungUp();
                    }
                    if (fanout.deadlineNs() - System.nanoTime() < 2 * pauseNs) {
                        throw new RequestFailure(
                                ErrorCode.UNAVAILABLE,
                                "the index has been rebuilt, but some shards have yet to switch to that");
                    }
                    LockSupport.parkNanos(pauseNs);
                    fanout.restart();
                }
            }
        }
    }

    /** Lends a planner, which must not be held while shards are awaited. After an unexpected fault, it is not used again. */
    <T> T withPlanner(Function<Planner, T> work) {
        Planner planner = Objects.requireNonNullElseGet(idlePlanners.poll(), Planner::new);
        try {
            T result = work.apply(planner);
            idlePlanners.offer(planner);
            return result;
        } catch (DunlinException expected) {
            idlePlanners.offer(planner);
            throw expected;
        }
    }

    /** Lets one search at a time gather far more facet values than its room allows, until {@link #endDeepFacets}. */
    void beginDeepFacets(long deadlineNs) {
        if (!acquire(deepFacets, 1, deadlineNs - System.nanoTime())) {
            throw new RequestFailure(
                    ErrorCode.DEADLINE_EXCEEDED,
                    "the deadline passed while other searches were gathering facets of very many values");
        }
    }

    void endDeepFacets() {
        deepFacets.release();
    }

    private static boolean acquire(Semaphore semaphore, int permits, long timeoutNs) {
        try {
            return semaphore.tryAcquire(permits, timeoutNs, TimeUnit.NANOSECONDS);
        } catch (InterruptedException _) {
            throw Fanout.interrupted();
        }
    }

    /** Gives what is under way a moment to finish, and then interrupts it. */
    @Override
    public void close() {
        threads.shutdown();
        Waits.uninterruptibly(() -> {
            var _ = threads.awaitTermination(2, TimeUnit.SECONDS);
        });
        threads.shutdownNow();
        threads.close();
    }
}
