package dev.dunlin.internal.node.http.routes;

import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.recovery.Diagnosis;
import dev.dunlin.internal.node.net.ReaderThreads;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.net.ServerContext;
import dev.dunlin.internal.node.service.Read;
import dev.dunlin.internal.node.service.Workspace;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs reads of this machine's engine. A request that is still on its reader runs there. One on a virtual thread waits for
 * one of the {@link ReaderThreads}: a slow query on a virtual thread would keep its core from the probes. Thread-safe.
 */
final class LocalReads {
    private final ReaderThreads<Workspace> threads;
    private final ServerContext server;

    LocalReads(ReaderThreads<Workspace> threads, ServerContext server) {
        this.threads = threads;
        this.server = server;
    }

    /** The read must pass the deadline on to its query. */
    <T> T run(Read.Local<T> local, Deadline deadline) {
        Attempt<T> attempt = new Attempt<>(local, deadline);
        ReaderThreads<Workspace>.Worker reader = threads.reader();
        try {
            if (reader == null) {
                threads.runQueued(deadline.atNs(), attempt);
            } else {
                attempt.accept(reader);
            }
        } catch (RequestFailure refused) {
            attempt.failure = refused;
        } finally {
            if (reader != null) {
                reader.end();
            }
        }
        if (attempt.failure != null) {
            throw failure(attempt.failure, deadline);
        }
        return Objects.requireNonNull(attempt.result);
    }

    /** Runs a read that is too short to need another thread. */
    <T> T run(Read.Quick<T> quick, Deadline deadline) {
        try {
            return quick.work().get();
        } catch (RuntimeException | InternalError cause) {
            if (quick.index() == null) {
                throw cause;
            }
            throw failure(diagnose(cause, quick.index(), deadline), deadline);
        }
    }

    private static Throwable diagnose(Throwable cause, @Nullable IndexHandle index, Deadline deadline) {
        boolean unexplained = !(cause instanceof RequestFailure) && Diagnosis.isUnexplained(cause);
        return unexplained && index != null ? Diagnosis.of(index, cause, deadline.atNs()) : cause;
    }

    private RequestFailure failure(Throwable cause, Deadline deadline) {
        RequestFailure failure = RequestFailure.ofRead(cause, server.log());
        boolean pastServersLimit = failure.code() == ErrorCode.DEADLINE_EXCEEDED && !deadline.isClients();
        return pastServersLimit ? server.limits().searchTookTooLong() : failure;
    }

    /** One read, and its outcome. */
    private static final class Attempt<T> implements Consumer<ReaderThreads<Workspace>.Worker>, ReaderThreads.Client {
        private final Read.Local<T> local;
        private final Deadline deadline;
        private @Nullable T result;
        private @Nullable Throwable failure;

        Attempt(Read.Local<T> local, Deadline deadline) {
            this.local = local;
            this.deadline = deadline;
        }

        @Override
        public void accept(ReaderThreads<Workspace>.Worker worker) {
            long nowNs = System.nanoTime();
            worker.begin(this, nowNs, deadline.atNs());
            try {
                try {
                    if (nowNs - deadline.atNs() >= 0) {
                        throw RequestFailure.passedInQueue();
                    }
                    result = worker.tools().run(local);
                } catch (RuntimeException | InternalError cause) {
                    // It waits for a check of the files as a slow query would.
                    failure = worker.explain(diagnose(cause, local.index(), deadline));
                }
            } catch (Error error) {
                failure = error;
            } finally {
                SearchMemory.release();
            }
        }

        @Override
        public boolean hasHungUp() {
            return deadline.hungUp().getAsBoolean();
        }
    }
}
