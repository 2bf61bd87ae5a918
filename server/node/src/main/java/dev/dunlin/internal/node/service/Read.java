package dev.dunlin.internal.node.service;

import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.node.net.NetworkLimits;
import dev.dunlin.internal.search.plan.Snapshot;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A request that changes nothing, and has not begun. Its kind tells a port which thread may run it. */
public sealed interface Read<T> {
    /** Adds a step, such as encoding the reply. It runs as part of the read, while memory is kept for the result. */
    <R> Read<R> then(Function<T, R> step);

    /**
     * Takes a moment, and runs once, on any thread.
     *
     * @param index the one whose files it reads, if any
     */
    record Quick<T>(@Nullable IndexHandle index, Supplier<T> work) implements Read<T> {
        @Override
        public <R> Quick<R> then(Function<T, R> step) {
            return new Quick<>(index, () -> step.apply(work.get()));
        }
    }

    /**
     * Computes on snapshots, for any length of time. It runs once, and may pause whenever it looks at the clock.
     *
     * @param index the one whose files it reads, or null if it traces damage to its indexes itself
     */
    record Local<T>(@Nullable IndexHandle index, Function<Workspace, T> work) implements Read<T> {
        /** Computes on the latest snapshot of an index. */
        public Local(IndexHandle index, BiFunction<Snapshot, Workspace, T> work) {
            this(index, workspace -> workspace.run(index, work, workspace));
        }

        @Override
        public <R> Local<R> then(Function<T, R> step) {
            return new Local<>(index, work.andThen(step));
        }
    }

    /** Waits for other servers. It gives up once its client has hung up. */
    non-sealed interface Remote<T> extends Read<T> {
        /** Runs on the caller's thread. It is shed if there is no room for it within the queue's time-out. */
        T await(NetworkLimits limits, BooleanSupplier hungUp);

        /** Starts on a thread of its own, or returns false if there is no room for it now. */
        boolean start(BooleanSupplier hungUp, Consumer<T> done, Consumer<Throwable> failed);

        /** Runs it as a part of a change, and so to its end. Once it has started, asking again gives the same outcome. */
        default Change<T> asChange() {
            CompletableFuture<T> outcome = new CompletableFuture<>();
            AtomicBoolean started = new AtomicBoolean();
            return () -> {
                started.set(started.get() || start(() -> false, outcome::complete, outcome::completeExceptionally));
                return started.get() ? outcome : null;
            };
        }
    }
}
