package dev.dunlin.internal.cluster.replica;

import dev.dunlin.internal.cluster.kafka.Crew;
import dev.dunlin.internal.cluster.kafka.Topic;
import dev.dunlin.internal.cluster.kafka.TopicWatch;
import dev.dunlin.internal.cluster.message.BadRecordException;
import dev.dunlin.internal.cluster.message.LaterVersionException;
import dev.dunlin.internal.cluster.message.Order;
import dev.dunlin.internal.io.Failures;
import dev.dunlin.internal.node.cluster.ClusterException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;

/** Reads a shard's partition and applies it. It is the one thread that changes a replica's folder. */
final class Feed {
    private static final Duration POLL = Duration.ofMillis(100);
    private static final long ADVANCE_PERIOD_NS = TimeUnit.SECONDS.toNanos(5);

    private final Consumer<byte[], byte[]> consumer;
    private final Topic topic;
    private final TopicPartition partition;
    private final TopicWatch watch;
    private final Ledger ledger;
    private final Applier applier;
    private final Position position;
    private final BadRecords badRecords;
    private final Crew crew;
    private long advancedNs = System.nanoTime();

    Feed(
            Consumer<byte[], byte[]> consumer,
            Topic topic,
            TopicWatch watch,
            Ledger ledger,
            Applier applier,
            Position position,
            BadRecords badRecords,
            Crew crew) {
        this.consumer = consumer;
        this.topic = topic;
        this.partition = topic.partition(position.shard());
        this.watch = watch;
        this.ledger = ledger;
        this.applier = applier;
        this.position = position;
        this.badRecords = badRecords;
        this.crew = crew;
    }

    /** Goes to the folder's place, and returns the end of the partition. It throws if the two do not fit together. */
    long seek(Resumption resumption) {
        long start = resumption.start().offset();
        long end = checkRange(start, resumption.known());
        consumer.assign(List.of(partition));
        consumer.seek(partition, start);
        position.advance(start);
        return end;
    }

    private long checkRange(long lowest, long highest) {
        List<TopicPartition> own = List.of(partition);
        long beginning = Objects.requireNonNull(consumer.beginningOffsets(own).get(partition));
        long end = Objects.requireNonNull(consumer.endOffsets(own).get(partition));
        if (lowest < beginning) {
            throw new ClusterException("retention has passed this replica: it needs " + partition + " from offset "
                    + lowest + ", but Kafka now begins at " + beginning + ". " + Resumption.REMEDY);
        } else if (highest > end) {
            throw lostRecords(highest);
        }
        return end;
    }

    private ClusterException lostRecords(long offset) {
        return new ClusterException("Kafka has lost records of " + partition + " that this replica has applied, before"
                + " offset " + offset + ". To go on from its contents, begin a new cluster with --adopt");
    }

    /** Applies records until an offset is reached, or the member stops. */
    void readTo(long offset) {
        while (position.offset() < offset && !crew.isStopping()) {
            step();
        }
    }

    /** Applies records until the member stops. */
    void run() {
        readTo(Long.MAX_VALUE);
        ledger.advanceAll(position.offset());
    }

    private void step() {
        long next = position.offset();
        for (ConsumerRecord<byte[], byte[]> record : poll()) {
            if (!apply(record)) {
                consumer.seek(partition, record.offset());
                publish(record.offset());
                return;
            }
            next = record.offset() + 1;
        }
        try {
            // The markers of transactions have offsets, but are no records.
            next = consumer.position(partition, Duration.ZERO);
            position.setEnd(next + consumer.currentLag(partition).orElse(0));
        } catch (RetriableException _) {
            // The consumer is checking its position with a new leader, and the next step will ask again.
        }
        publish(next);
    }

    private Iterable<ConsumerRecord<byte[], byte[]>> poll() {
        try {
            return consumer.poll(POLL);
        } catch (OffsetOutOfRangeException e) {
            watch.check();
            checkRange(position.offset(), position.offset());
            throw lostRecords(position.offset());
        }
    }

    /** Returns false if the record must be read again. */
    private boolean apply(ConsumerRecord<byte[], byte[]> record) {
        try {
            Order order = Order.decode(record.value());
            if (order.topic().equals(topic.id())) {
                applier.apply(order, record.offset());
            } else if (watch.check()) {
                throw new BadRecordException("it was meant for an earlier topic of this name");
            } else {
                return false;
            }
        } catch (BadRecordException e) {
            badRecords.add(partition.toString(), record.offset(), Failures.message(e));
        } catch (LaterVersionException e) {
            throw new ClusterException("cannot apply the record at offset " + record.offset() + " of " + partition
                    + ": " + e.getMessage());
        }
        return true;
    }

    private void publish(long offset) {
        ledger.settle();
        position.advance(offset);
        applier.report();
        if (System.nanoTime() - advancedNs >= ADVANCE_PERIOD_NS) {
            ledger.advanceAll(offset);
            advancedNs = System.nanoTime();
        }
    }
}
