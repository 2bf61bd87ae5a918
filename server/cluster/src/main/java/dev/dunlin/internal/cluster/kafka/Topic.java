package dev.dunlin.internal.cluster.kafka;

import org.apache.kafka.common.TopicPartition;

/** One life of a topic. If it is deleted and made again, it has another id. */
public record Topic(String name, String id, int partitions) {
    public TopicPartition partition(int number) {
        return new TopicPartition(name, number);
    }
}
