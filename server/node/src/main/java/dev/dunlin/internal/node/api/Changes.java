package dev.dunlin.internal.node.api;

import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.node.http.Refusal;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.model.DunlinException;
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

    /** Returns once the batch is durable. The wait for its sync has no deadline, so its outcome is known. */
    void write(IndexHandle index, WriteBatch batch, Deadline deadline) {
        CompletableFuture<WriteBatch> done = new CompletableFuture<>();
        while (!service.engine().submit(index, batch, completed -> settle(done, completed))) {
            if (deadline.leftNs() <= 0) {
                throw Deadline.passedInQueue();
            }
            LockSupport.parkNanos(FULL_QUEUE_PAUSE_NS);
        }
        await(done);
    }

    private static void settle(CompletableFuture<WriteBatch> done, WriteBatch batch) {
        DunlinException failure = batch.failure();
        if (failure == null) {
            done.complete(batch);
        } else {
            done.completeExceptionally(failure);
        }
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
