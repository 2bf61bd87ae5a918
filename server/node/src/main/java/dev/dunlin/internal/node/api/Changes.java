package dev.dunlin.internal.node.api;

import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.node.http.Refusal;
import dev.dunlin.internal.node.net.RequestFailure;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;

/** Hands changes to the writer, and waits for them on the request's thread. Thread-safe. */
final class Changes {
    private static final long FULL_QUEUE_PAUSE_NS = 2_000_000;

    private final Service service;
    private final BiConsumer<String, Throwable> log;

    Changes(Service service, BiConsumer<String, Throwable> log) {
        this.service = service;
        this.log = log;
    }

    void write(Indexes.Index index, WriteBatch batch, Deadline deadline) {
        write(new Indexes.Write(batch, () -> index.offer(batch)), deadline);
    }

    /** Returns once the batch is durable. The wait for its sync has no deadline, so its outcome is known. */
    void write(Indexes.Write write, Deadline deadline) {
        Optional<CompletableFuture<?>> done = offer(write);
        while (done.isEmpty()) {
            if (deadline.leftNs() <= 0) {
                throw Refusal.of(Deadline.passedInQueue());
            }
            LockSupport.parkNanos(FULL_QUEUE_PAUSE_NS);
            done = offer(write);
        }
        await(done.get());
    }

    /** A server that began to stop while the body was being read takes no more writes. */
    private Optional<CompletableFuture<?>> offer(Indexes.Write write) {
        service.serving();
        return write.offer().get();
    }

    void await(CompletableFuture<?> change) {
        try {
            change.join();
        } catch (CompletionException failure) {
            throw Refusal.of(RequestFailure.of(failure, log).duringChange());
        }
    }

    Refusal refusal(Throwable cause) {
        return Refusal.of(cause, log);
    }
}
