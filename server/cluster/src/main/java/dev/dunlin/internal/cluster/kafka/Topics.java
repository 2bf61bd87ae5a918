package dev.dunlin.internal.cluster.kafka;

import dev.dunlin.internal.cluster.message.Order;
import dev.dunlin.internal.cluster.message.Report;
import dev.dunlin.internal.node.cluster.ClusterException;
import dev.dunlin.internal.node.cluster.ClusterOptions;
import dev.dunlin.internal.shard.Shards;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

/**
 * A cluster's topics.
 *
 * @param writes has a partition for each shard
 * @param reports has heartbeats and receipts, in its first partition
 * @param maxRecordBytes the largest record that the write topic takes
 */
public record Topics(Topic writes, TopicPartition reports, int maxRecordBytes) {
    private static final long PATIENCE_NS = TimeUnit.SECONDS.toNanos(60);
    private static final long PAUSE_NS = TimeUnit.MILLISECONDS.toNanos(200);

    /** Finds the topics, and creates them if the options give a number of shards. It waits a minute for Kafka. */
    public static Topics open(Kafka kafka, ClusterOptions options) {
        long startNs = System.nanoTime();
        for (boolean said = false; ; LockSupport.parkNanos(PAUSE_NS)) {
            boolean late = System.nanoTime() - startNs > PATIENCE_NS;
            try {
                Topics topics = tryOpen(kafka, options);
                if (topics != null) {
                    return topics;
                } else if (late) {
                    throw new ClusterException("Kafka has not created the topics of " + options);
                }
            } catch (RetriableException e) {
                String problem = "Kafka does not answer at " + options.brokers();
                if (late) {
                    throw new ClusterException(problem + ". Check the address, and the settings for TLS and SASL", e);
                } else if (!said && System.nanoTime() - startNs > PATIENCE_NS / 10) {
                    options.notices().accept(problem + "; still trying");
                    said = true;
                }
            }
        }
    }

    /** Returns null after creating a topic, since brokers take a moment to learn of it. */
    private static @Nullable Topics tryOpen(Kafka kafka, ClusterOptions options) {
        String writesName = options.name() + ".writes";
        String reportsName = options.name() + ".reports";
        Topic writes = kafka.describe(writesName);
        if (writes == null && options.shards() == 0) {
            throw new ClusterException("Kafka at " + options.brokers() + " has no topic " + writesName
                    + ". To begin a cluster, start a node or a root with --shards");
        } else if (writes == null) {
            kafka.createDurable(writesName, options.shards());
            return null;
        } else if (options.shards() != 0 && writes.partitions() != options.shards()) {
            throw new ClusterException("the topic " + writesName + " has " + writes.partitions()
                    + " partitions, so the cluster cannot have " + options.shards() + " shards");
        } else if (writes.partitions() > Shards.MAX_SHARDS) {
            throw new ClusterException("the topic " + writesName + " has " + writes.partitions()
                    + " partitions, past the limit of " + Shards.MAX_SHARDS + " shards");
        } else if (kafka.describe(reportsName) == null) {
            kafka.createTransient(reportsName);
            return null;
        }
        return new Topics(writes, new TopicPartition(reportsName, 0), kafka.maxRecordBytes(writesName));
    }

    public int shards() {
        return writes.partitions();
    }

    /** Returns the room in a record for the entries of a batch. LZ4 can make data a little larger. */
    public int batchBytes() {
        return maxRecordBytes - maxRecordBytes / 1024 - Order.HEADER_BYTES;
    }

    public String tooLarge(long bytes) {
        return "the document and its id have " + bytes + " bytes; the limit is " + (batchBytes() - Order.ENTRY_BYTES)
                + ", from max.message.bytes of the topic " + writes.name();
    }

    public ProducerRecord<byte[], byte[]> record(int shard, Order order) {
        return new ProducerRecord<>(writes.name(), shard, null, order.encode());
    }

    public ProducerRecord<byte[], byte[]> record(Report report) {
        return new ProducerRecord<>(reports.topic(), reports.partition(), null, report.encode());
    }
}
