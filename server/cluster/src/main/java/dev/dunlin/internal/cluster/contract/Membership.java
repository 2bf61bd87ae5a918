package dev.dunlin.internal.cluster.contract;

import java.util.List;

/** Who serves each shard. Any thread may ask: no call blocks or allocates, and all go on while Kafka is down. */
public interface Membership {
    /** Returns the number of shards, which never changes. */
    int shards();

    /**
     * Returns the replicas that have caught up and said so. It is the same immutable list until they change. One that
     * has died or hangs stays in it for some seconds, or for as long as Kafka is down.
     */
    List<Replica> replicas(int shard);

    /** Returns the {@link Progress#offset()} that a replica needs to have every write acknowledged so far. */
    long floor(int shard);
}
