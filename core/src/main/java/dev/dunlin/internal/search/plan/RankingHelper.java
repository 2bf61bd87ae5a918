package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.base.util.SupervisedThread;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.TopHits;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Ranks part of a long search's documents on an idle core. Plans and lists belong to one thread, so it plans the query again.
 * The thread of the search makes it, and must call {@link #finish} or {@link #stop}.
 */
final class RankingHelper {
    private static final int CORES =
            Integer.getInteger("dunlin.search.threads", Runtime.getRuntime().availableProcessors());

    private static final long LOOK_NS = 1_000_000;

    /** The threads that are at work on long searches. Short ones are not counted, since that would slow each. */
    private static final AtomicInteger BUSY = new AtomicInteger();

    private static final ThreadLocal<Searcher> SEARCHER = ThreadLocal.withInitial(Searcher::new);
    private static final ThreadLocal<RankingHelper> CURRENT = new ThreadLocal<>();

    private static final ExecutorService THREADS = Executors.newCachedThreadPool(tasks -> {
        Thread thread = new SupervisedThread(
                tasks, "dunlin-search-helper", _ -> CURRENT.get() != null && CURRENT.get().stopped);
        thread.setDaemon(true);
        return thread;
    });

    final TopHits hits;
    final int first;
    final int end;

    private final Function<Searcher, Evaluation> planner;
    private final boolean counting;
    private final boolean skipping;
    private final long aloneNs;
    private final Thread owner = Thread.currentThread();

    /** By segment. Like the hits, it is read after {@link #ended}, which is set after it. */
    private long @Nullable [] counts;

    private volatile boolean planned;
    private volatile boolean stopped;
    private volatile boolean ended;

    RankingHelper(
            Function<Searcher, Evaluation> planner,
            TopHits hits,
            int first,
            int end,
            boolean counting,
            boolean skipping,
            long aloneNs) {
        this.planner = planner;
        this.hits = hits;
        this.first = first;
        this.end = end;
        this.counting = counting;
        this.skipping = skipping;
        this.aloneNs = aloneNs;
    }

    static void takeCore() {
        BUSY.incrementAndGet();
    }

    /** Two searches may see the same one, and then share it. */
    static boolean hasIdleCore() {
        return BUSY.get() < CORES;
    }

    static void leaveCore() {
        BUSY.decrementAndGet();
    }

    /** Returns a deadline that never passes, and unlike none lets a helper be stopped. */
    static long deadlineNs() {
        return System.nanoTime() + Long.MAX_VALUE / 4;
    }

    /** Only now is a core taken for it, since a search that is refused the memory for its hits would never give that back. */
    void start() {
        takeCore();
        try {
            THREADS.execute(this::run);
        } catch (RejectedExecutionException | OutOfMemoryError noThread) {
            leaveCore();
            ended = true;
        }
    }

    private void run() {
        try {
            CURRENT.set(this);
            rank(SEARCHER.get());
        } catch (RuntimeException | VirtualMachineError failure) {
            // The search's own thread ranks the range instead, and reports what is wrong.
            SEARCHER.remove();
        } finally {
            if (!planned) {
                leaveCore();
            }
            ended = true;
            LockSupport.unpark(owner);
            CURRENT.remove();
            SearchMemory.release();
        }
    }

    private void rank(Searcher searcher) {
        try {
            Evaluation query = planner.apply(searcher);
            var _ = query.plan.skipUnscored(skipping);
            query.counted[query.snapshot().segmentOf(first)] = 0;
            query.ranking.aloneNs = aloneNs;
            query.ranking.busy = true;
            planned = true;
            query.ranking.rank(hits, first, end, counting, skipping);
            counts = query.counted.clone();
        } finally {
            searcher.release();
        }
    }

    /**
     * Waits for its hits, and returns the number of its matches in each segment, or -1 where it did not count them. Returns null
     * if the range is still to be ranked: it does not wait long for one that is still planning.
     */
    long @Nullable [] finish(Deadline deadline) {
        while (!ended) {
            deadline.check();
            LockSupport.parkNanos(LOOK_NS);
            stopped = !planned;
        }
        return counts;
    }

    /** Returns once it reads nothing more. */
    void stop() {
        stopped = true;
        while (!ended) {
            LockSupport.parkNanos(LOOK_NS);
        }
    }
}
