package dev.dunlin.internal.node.cluster;

import java.util.List;

/**
 * A node's part in its cluster.
 *
 * @param advertisedHost the name by which roots reach the node
 * @param adopt whether indexes that the cluster does not know may join it
 */
public record ReplicaOptions(int shard, String advertisedHost, boolean adopt, List<Follow> follows) {
    /** A topic of documents, and the index that they go to. */
    public record Follow(String topic, String index) {}
}
