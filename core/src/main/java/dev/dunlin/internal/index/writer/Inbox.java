package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.base.agent.Doorbell;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.index.LiveMemory;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.agrona.concurrent.ManyToOneConcurrentArrayQueue;

/** The bounded queue from any thread to the writer. */
final class Inbox {
    /** Something for the writer to do, in its turn. */
    private record Task(int bytes, BooleanSupplier attempt) {}

    /** Batches may fill half of the queue, so that a flood of them cannot crowd out a drop or a merge. */
    private static final int CAPACITY = 1 << 14;

    private final ManyToOneConcurrentArrayQueue<Task> queue = new ManyToOneConcurrentArrayQueue<>(CAPACITY);
    private final AtomicLong bytes = new AtomicLong();
    private final Doorbell doorbell;

    /** An offer raises this before it reads {@link #closed}; the writer reads it after. So no task is stranded. */
    private final AtomicInteger offering = new AtomicInteger();

    private volatile boolean closed;

    Inbox(Doorbell doorbell) {
        this.doorbell = doorbell;
    }

    /**
     * Returns false if the queue is full.
     *
     * @param size the memory that the task holds, which is zero for all but batches
     * @param attempt does the task, or returns false to be asked again after the next seal or merge
     */
    boolean offer(int size, BooleanSupplier attempt) {
        offering.incrementAndGet();
        try {
            if (closed) {
                throw LiveMemory.closedError();
            }
            boolean full = bytes.getAndAdd(size) >= Limits.MAX_QUEUED_WRITE_BYTES || queue.size() >= CAPACITY / 2;
            if ((size > 0 && full) || !queue.offer(new Task(size, attempt))) {
                bytes.addAndGet(-size);
                return false;
            }
            return true;
        } finally {
            offering.decrementAndGet();
            doorbell.ring();
        }
    }

    /** Attempts the first task, and returns whether there was one and it is done. */
    boolean runFirst() {
        Task task = queue.peek();
        if (task == null || !task.attempt.getAsBoolean()) {
            return false;
        }
        bytes.addAndGet(-queue.remove().bytes);
        return true;
    }

    void close() {
        closed = true;
        doorbell.ring();
    }

    /** Returns whether no task is left, and none can come. */
    boolean isExhausted() {
        return closed && offering.get() == 0 && queue.isEmpty();
    }

    long bytes() {
        return bytes.get();
    }
}
