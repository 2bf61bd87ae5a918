package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.root.link.Peers.Membership;
import dev.dunlin.internal.index.WriteBatch;
import java.util.concurrent.CompletableFuture;

/**
 * Changes a cluster's indexes. Any thread may call, and none is blocked. One thread's writes apply in the order of its
 * calls. A future completes when Kafka holds the change, a replica of each shard concerned has applied it, and
 * {@link Membership#floor} covers it. It always ends, and fails with what a client should be told: a
 * {@code RequestFailure} or a {@code DunlinException}.
 */
public interface Changes {
    /** Returns false while too much is under way. The caller then holds its request back, and asks again shortly. */
    boolean hasRoom();

    /**
     * Sends each put and delete to its shard, and each delete by query to all. On success the batch has its results as
     * the engine would have left them: errors, removed documents and a sequence number.
     */
    CompletableFuture<?> write(String index, WriteBatch batch);

    /** Has every shard create, ensure, declare, rebuild, drop or merge. A merge completes when every live replica has done it. */
    CompletableFuture<?> apply(String index, Command command);
}
