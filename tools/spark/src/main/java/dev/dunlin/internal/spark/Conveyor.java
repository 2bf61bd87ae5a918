package dev.dunlin.internal.spark;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import org.apache.spark.TaskContext;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** Lets Spark pull from code that pushes, in bounded memory. The producer runs on a thread that ends with the task. */
final class Conveyor<T> implements Iterator<T> {
    private static final int BATCH_BYTES = 1 << 20;
    private static final int ITEM_BYTES = 128;

    @FunctionalInterface
    interface Producer<T> {
        void produce(Conveyor<T> conveyor) throws IOException;
    }

    private record Batch<T>(
            List<T> items, boolean last, @Nullable Throwable failure) {}

    private final BlockingQueue<Batch<T>> queue = new ArrayBlockingQueue<>(2);

    // The producer's.
    private List<T> filling = new ArrayList<>();
    private long bytes;

    // The task's.
    private Iterator<T> current = Collections.emptyIterator();
    private boolean ended;

    private Conveyor() {}

    static <T> Iterator<T> of(Producer<T> producer) {
        Conveyor<T> conveyor = new Conveyor<>();
        Thread thread = Thread.ofPlatform().daemon().name("dunlin-reader").start(() -> conveyor.run(producer));
        TaskContext.get().addTaskCompletionListener((TaskCompletionListener) _ -> thread.interrupt());
        return conveyor;
    }

    /** Adds an item of about so many bytes. It waits while the task is behind, and throws if the task has ended. */
    void add(T item, long size) {
        filling.add(item);
        bytes += ITEM_BYTES + size;
        if (bytes >= BATCH_BYTES && !send(false, null)) {
            throw new CancellationException();
        }
    }

    private void run(Producer<T> producer) {
        try {
            producer.produce(this);
            send(true, null);
        } catch (IOException | RuntimeException | Error failure) {
            send(true, failure);
        }
    }

    private boolean send(boolean last, @Nullable Throwable failure) {
        try {
            queue.put(new Batch<>(filling, last, failure));
            filling = new ArrayList<>();
            bytes = 0;
            return true;
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    @Override
    public boolean hasNext() {
        while (!current.hasNext() && !ended) {
            Batch<T> batch = take();
            ended = batch.last();
            current = switch (batch.failure()) {
                case null -> batch.items().iterator();
                case IOException failure -> throw new UncheckedIOException(failure);
                case RuntimeException failure -> throw failure;
                case Throwable failure -> throw (Error) failure;
            };
        }
        return current.hasNext();
    }

    private Batch<T> take() {
        try {
            return queue.take();
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new CancellationException();
        }
    }

    @Override
    public T next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        return current.next();
    }
}
