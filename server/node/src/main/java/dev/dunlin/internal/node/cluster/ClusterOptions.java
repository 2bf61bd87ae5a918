package dev.dunlin.internal.node.cluster;

import java.util.Map;
import java.util.function.Consumer;

/**
 * Which cluster to take part in.
 *
 * @param brokers Kafka's bootstrap servers
 * @param clientSettings are given to every Kafka client, as for TLS and SASL
 * @param name starts the names of the cluster's topics
 * @param shards the number that the cluster is to have, or 0 for whatever it has
 * @param notices hears, on any thread, of what an operator should know
 */
public record ClusterOptions(
        String brokers, Map<String, String> clientSettings, String name, int shards, Consumer<String> notices) {
    /** The settings hold passwords. */
    @Override
    public String toString() {
        return "the cluster " + name + " on " + brokers;
    }
}
