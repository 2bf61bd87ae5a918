package dev.dunlin.internal.base.agent;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/**
 * Has batches consumed on another thread, one at a time and in order, while its owner fills the next. The batches are
 * reused. A failure ends the consuming, and a later call throws it. One thread at a time owns it.
 */
public final class BatchPipeline<B extends BatchPipeline.Batch> implements AutoCloseable {
    /** A depth that bridges a write to a file or a turn of another thread, where the heap has room for it. */
    public static final int DEEP = Math.clamp(Runtime.getRuntime().maxMemory() >> 25, 2, 12);

    public interface Batch {
        /** Does the batch's work, and leaves it empty. */
        void consume() throws IOException;
    }

    private record Sent<B>(B batch, CompletableFuture<?> consumed) {}

    private final Supplier<B> factory;
    private final int depth;
    private final Executor helper;
    private final Queue<Sent<B>> sent = new ArrayDeque<>();
    private CompletableFuture<?> last = CompletableFuture.completedFuture(true);
    private B filling;

    /** The depth is the most batches that it makes, the one being filled included. */
    public BatchPipeline(Supplier<B> factory, int depth, Executor helper) {
        this.factory = factory;
        this.depth = depth;
        this.helper = helper;
        filling = factory.get();
    }

    public B filling() {
        return filling;
    }

    /** Hands over the batch that has been filled, and returns an empty one, for which it may have to wait. */
    public B send() throws IOException {
        B full = filling;
        Runnable task = () -> {
            try {
                full.consume();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        };
        // A thread that is still at work goes on with this batch, and keeps what it has in its cache.
        last = last.isDone() ? last.thenRunAsync(task, helper) : last.thenRun(task);
        sent.add(new Sent<>(full, last));
        if (sent.size() < depth && !sent.element().consumed.isDone()) {
            filling = factory.get();
        } else {
            Futures.rethrowing(sent.element().consumed);
            filling = sent.remove().batch;
        }
        return filling;
    }

    /** Returns once all has been consumed, the batch being filled too. Until the next send, no other thread is at work. */
    public void drain() throws IOException {
        Futures.rethrowing(last);
        filling.consume();
    }

    /** Waits for the other thread, whatever has become of its work, and lets go of the batches that were sent. */
    @Override
    public void close() {
        last.handle((_, _) -> true).join();
        sent.clear();
    }
}
