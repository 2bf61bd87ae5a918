package dev.dunlin.internal.cluster.replica;

import dev.dunlin.internal.cluster.kafka.Crew;
import dev.dunlin.internal.cluster.kafka.Kafka;
import dev.dunlin.internal.cluster.kafka.Topic;
import dev.dunlin.internal.cluster.kafka.TopicWatch;
import dev.dunlin.internal.cluster.message.Command;
import dev.dunlin.internal.engine.Engine;
import dev.dunlin.internal.node.cluster.ClusterException;
import dev.dunlin.internal.node.cluster.ReplicaOptions;
import dev.dunlin.model.DunlinException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;

/**
 * Follows a user's topic by relaying its documents into the shard's own partition. Replicas that each read several
 * partitions for themselves would interleave them differently, with each other and with the roots' writes. This way
 * there is still one order. A consumer group shares the work among the replicas, but nothing rests on it: the offsets
 * are the index's bookmarks, and a relay from any other offset is ignored. Its own thread runs it.
 */
final class Follower implements ConsumerRebalanceListener {
    private static final Duration POLL = Duration.ofMillis(200);

    private final Engine engine;
    private final Topic topic;
    private final String index;
    private final Outbox outbox;
    private final TopicWatch watch;
    private final Consumer<byte[], byte[]> consumer;

    /** For each partition that is being read, the bookmark that the consumer's position continues from. */
    private final Map<TopicPartition, String> reading = new HashMap<>();

    private long watchedNs = System.nanoTime();

    /** Throws if the index cannot go on from its bookmarks. */
    Follower(Kafka kafka, String cluster, ReplicaOptions.Follow follow, Engine engine, Outbox outbox) {
        Topic found = kafka.describe(follow.topic());
        if (found == null) {
            throw new ClusterException("there is no topic " + follow.topic() + " to follow");
        }
        this.engine = engine;
        this.topic = found;
        this.index = follow.index();
        this.outbox = outbox;
        this.watch = new TopicWatch(kafka, topic);
        this.consumer = kafka.consumer(String.join(".", cluster, "shard-" + outbox.shard(), index, topic.name()));
        try {
            checkRanges();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private void checkRanges() {
        List<TopicPartition> all = IntStream.range(0, topic.partitions())
                .mapToObj(topic::partition)
                .toList();
        Map<TopicPartition, Long> beginnings = consumer.beginningOffsets(all);
        for (TopicPartition partition : all) {
            String stored = stored(partition);
            if (!stored.isEmpty()
                    && SourceOffset.parse(stored, topic, index) < beginnings.getOrDefault(partition, 0L)) {
                throw outOfRange(partition);
            }
        }
    }

    private ClusterException outOfRange(TopicPartition partition) {
        return new ClusterException("retention has passed the index " + index + ": it needs " + partition
                + " from offset " + SourceOffset.parse(stored(partition), topic, index)
                + ", which Kafka no longer has. " + SourceOffset.remedy(index));
    }

    void run(Crew crew) {
        try {
            while (!crew.isStopping()) {
                try {
                    step();
                } catch (RetriableException _) {
                    // What was read may not have been relayed.
                    reading.clear();
                }
            }
        } finally {
            Thread.interrupted();
            close();
        }
    }

    private void close() {
        consumer.close(CloseOptions.timeout(Duration.ofSeconds(1)));
    }

    private void step() {
        if (!engine.indexNames().contains(index)) {
            consumer.unsubscribe();
            LockSupport.parkNanos(POLL.toNanos());
            return;
        }
        if (consumer.subscription().isEmpty()) {
            consumer.subscribe(List.of(topic.name()), this);
        }
        consumer.assignment().forEach(this::align);
        ConsumerRecords<byte[], byte[]> records = poll();
        if (!records.isEmpty() || System.nanoTime() - watchedNs > TopicWatch.PERIOD.toNanos()) {
            watchedNs = System.nanoTime();
            if (!watch.check()) {
                reading.clear();
                return;
            }
        }
        List<Command> commands = new ArrayList<>();
        for (TopicPartition partition : consumer.assignment()) {
            String from = reading.get(partition);
            if (from != null) {
                Relays relays = new Relays(outbox.topics(), outbox.shard(), topic, partition, from);
                records.records(partition).forEach(relays::add);
                long position = consumer.position(partition);
                commands.addAll(relays.finish(position));
                reading.put(partition, SourceOffset.of(topic, position));
            }
        }
        outbox.sendAndAwait(index, commands);
    }

    private ConsumerRecords<byte[], byte[]> poll() {
        try {
            return consumer.poll(POLL);
        } catch (OffsetOutOfRangeException e) {
            watch.check();
            for (TopicPartition partition : e.partitions()) {
                // Otherwise the position is stale, and the next step mends it.
                String stored = stored(partition);
                if (!stored.isEmpty() && stored.equals(reading.get(partition)) && outbox.isCaughtUp()) {
                    throw outOfRange(partition);
                }
            }
            reading.clear();
            return ConsumerRecords.empty();
        }
    }

    /** Moves the consumer to the index's bookmark, unless it is there. */
    private void align(TopicPartition partition) {
        String stored = stored(partition);
        if (stored.equals(reading.put(partition, stored))) {
            return;
        }
        if (stored.isEmpty()) {
            consumer.seekToBeginning(List.of(partition));
        } else {
            consumer.seek(partition, SourceOffset.parse(stored, topic, index));
        }
    }

    private String stored(TopicPartition partition) {
        try {
            return Resumption.bookmarksOf(engine.index(index)).get(SourceOffset.bookmark(partition.toString()));
        } catch (DunlinException dropped) {
            return "";
        }
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        partitions.forEach(reading::remove);
        partitions.forEach(this::align);
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        partitions.forEach(reading::remove);
    }
}
