package dev.dunlin.internal.format.terms;

import java.lang.ref.SoftReference;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a structure that is computed from a whole field, to make one kind of query faster. Files hold none, so an index that
 * never gets such queries pays nothing. It is made in the background after a few of them, and the collector may take it
 * back. Any thread may call it.
 */
final class Derived<T> {
    /** So many queries without the structure cost about a tenth of making it. */
    private static final int DEMANDS = 8;

    private static final Executor BUILDER = new ThreadPoolExecutor(
            0,
            1,
            1,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Thread.ofPlatform().daemon().name("dunlin-deriver").factory());

    private final Supplier<T> maker;
    private final AtomicInteger demands = new AtomicInteger();
    private volatile SoftReference<@Nullable T> made = new SoftReference<>(null);

    Derived(Supplier<T> maker) {
        this.maker = maker;
    }

    /** Returns null if the query must do without. */
    @Nullable
    T get() {
        T structure = made.get();
        if (structure == null && demands.incrementAndGet() == DEMANDS) {
            BUILDER.execute(this::build);
        }
        return structure;
    }

    private void build() {
        try {
            made = new SoftReference<>(maker.get());
            demands.set(0);
        } catch (RuntimeException | OutOfMemoryError | InternalError e) {
            // The file was unmapped or is damaged, or the heap is full. Queries go on without, and report any damage.
        }
    }
}
