package dev.dunlin.internal.cluster.contract;

import java.util.concurrent.CompletableFuture;

/** How far this node's replica has come in its partition. Any thread may ask. */
public interface Progress {
    int shard();

    int shards();

    /** Returns the offset before which every record is searchable. It only grows, and does not allocate. */
    long offset();

    /**
     * Completes once {@link #offset()} is at least the given one, on a thread that must not be blocked. The caller
     * bounds the wait, as with {@code orTimeout}, and a future that is done is forgotten.
     */
    CompletableFuture<Long> reached(long offset);
}
