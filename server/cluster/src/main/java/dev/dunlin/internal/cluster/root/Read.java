package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.cluster.link.Fanout;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A request to the shards that has not begun. Its fanout already covers every write acknowledged before it arrived.
 *
 * @param gathered about how many hits and values it will hold
 */
record Read<T>(Fanout fanout, long gathered, Supplier<T> work) {
    /** The step counts as part of the read, and so runs within the room that was made for it. */
    <R> Read<R> then(Function<T, R> step) {
        return new Read<>(fanout, gathered, () -> step.apply(work.get()));
    }

    /** Waits for the shards. */
    T run() {
        try {
            return work.get();
        } finally {
            fanout.release();
        }
    }
}
