package dev.dunlin.internal.cluster;

import dev.dunlin.internal.cluster.kafka.Kafka;
import dev.dunlin.internal.cluster.kafka.Topic;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.MockConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.InterruptException;

/** Kafka in memory: logs with retention and gaps, behind the interfaces of the real clients. */
final class FakeKafka implements Kafka {
    /** The records by offset. An offset below the end that has none is a marker, or was aborted or compacted. */
    static final class Log {
        final TreeMap<Long, ConsumerRecord<byte[], byte[]>> records = new TreeMap<>();
        long beginning;
        long end;
    }

    private final Map<String, Topic> topics = new HashMap<>();
    private final Map<TopicPartition, Log> logs = new HashMap<>();
    volatile int maxRecordBytes = MAX_RECORD_BYTES;

    /** Says which records a producer fails to send. */
    volatile Predicate<ProducerRecord<byte[], byte[]>> refuses = _ -> false;

    @Override
    public synchronized Topic describe(String name) {
        return topics.get(name);
    }

    @Override
    public synchronized void createDurable(String name, int partitions) {
        Topic topic = new Topic(name, Uuid.randomUuid().toString(), partitions);
        topics.put(name, topic);
        IntStream.range(0, partitions).forEach(number -> logs.put(topic.partition(number), new Log()));
    }

    synchronized void addPartition(String name) {
        Topic topic = topics.get(name);
        topics.put(name, new Topic(name, topic.id(), topic.partitions() + 1));
        logs.put(topic.partition(topic.partitions()), new Log());
    }

    @Override
    public void createTransient(String name) {
        createDurable(name, 1);
    }

    @Override
    public int maxRecordBytes(String name) {
        return maxRecordBytes;
    }

    synchronized long append(String topic, int partition, byte[] key, byte[] value) {
        Log log = logs.get(new TopicPartition(topic, partition));
        log.records.put(log.end, new ConsumerRecord<>(topic, partition, log.end, key, value));
        notifyAll();
        return log.end++;
    }

    synchronized void skipOffsets(String topic, int partition, int count) {
        logs.get(new TopicPartition(topic, partition)).end += count;
        notifyAll();
    }

    synchronized long end(String topic, int partition) {
        return logs.get(new TopicPartition(topic, partition)).end;
    }

    /** Lets retention take all that a partition has. */
    synchronized void expire(String topic, int partition) {
        Log log = logs.get(new TopicPartition(topic, partition));
        log.records.clear();
        log.beginning = log.end;
    }

    @Override
    public Producer<byte[], byte[]> producer() {
        return new MockProducer<>() {
            @Override
            public synchronized Future<RecordMetadata> send(ProducerRecord<byte[], byte[]> record, Callback callback) {
                Callback told = callback == null ? (_, _) -> {} : callback;
                if (refuses.test(record) || record.value().length > maxRecordBytes) {
                    Exception failure = new org.apache.kafka.common.errors.TimeoutException("the broker is down");
                    told.onCompletion(null, failure);
                    return CompletableFuture.failedFuture(failure);
                }
                long offset = append(record.topic(), record.partition(), record.key(), record.value());
                RecordMetadata metadata =
                        new RecordMetadata(new TopicPartition(record.topic(), record.partition()), offset, 0, 0, 0, 0);
                told.onCompletion(metadata, null);
                return CompletableFuture.completedFuture(metadata);
            }
        };
    }

    /** Every member of a group gets every partition, which is the worst that a rebalance can do. */
    @Override
    public Consumer<byte[], byte[]> consumer(String group) {
        return new Reader();
    }

    @Override
    public void close() {}

    private synchronized Map<TopicPartition, Long> offsets(
            Collection<TopicPartition> partitions, Function<Log, Long> which) {
        return partitions.stream().collect(Collectors.toMap(each -> each, each -> which.apply(logs.get(each))));
    }

    private synchronized ConsumerRecords<byte[], byte[]> fetch(Map<TopicPartition, Long> positions) {
        if (positions.equals(offsets(positions.keySet(), log -> log.end))) {
            pause();
        }
        positions.forEach((partition, position) -> {
            if (position < logs.get(partition).beginning || position > logs.get(partition).end) {
                throw new OffsetOutOfRangeException(Map.of(partition, position));
            }
        });
        Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> found = new HashMap<>();
        positions.replaceAll((partition, position) -> {
            Log log = logs.get(partition);
            if (log.records.ceilingKey(position) != null) {
                found.put(partition, List.copyOf(log.records.tailMap(position).values()));
            }
            return log.end;
        });
        return new ConsumerRecords<>(found, Map.of());
    }

    @SuppressWarnings("WaitNotInLoop") // A poll may come back empty.
    private synchronized void pause() {
        try {
            wait(5);
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    @SuppressWarnings("UnsynchronizedOverridesSynchronized") // One thread owns a consumer.
    private final class Reader extends MockConsumer<byte[], byte[]> {
        private final Map<TopicPartition, Long> positions = new HashMap<>();

        Reader() {
            super("none");
        }

        @Override
        public void subscribe(Collection<String> names, ConsumerRebalanceListener listener) {
            super.subscribe(names, listener);
            Topic topic = describe(names.iterator().next());
            rebalance(IntStream.range(0, topic.partitions())
                    .mapToObj(topic::partition)
                    .toList());
        }

        @Override
        public void unsubscribe() {
            super.unsubscribe();
            positions.clear();
        }

        @Override
        public void seek(TopicPartition partition, long offset) {
            positions.put(partition, offset);
        }

        @Override
        public void seekToBeginning(Collection<TopicPartition> partitions) {
            positions.putAll(beginningOffsets(partitions));
        }

        @Override
        public void seekToEnd(Collection<TopicPartition> partitions) {
            positions.putAll(endOffsets(partitions));
        }

        @Override
        public long position(TopicPartition partition) {
            return positions.get(partition);
        }

        @Override
        public OptionalLong currentLag(TopicPartition partition) {
            return OptionalLong.of(end(partition.topic(), partition.partition()) - position(partition));
        }

        @Override
        public Map<TopicPartition, Long> beginningOffsets(Collection<TopicPartition> partitions) {
            return offsets(partitions, log -> log.beginning);
        }

        @Override
        public Map<TopicPartition, Long> endOffsets(Collection<TopicPartition> partitions) {
            return offsets(partitions, log -> log.end);
        }

        @Override
        public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
            return fetch(positions);
        }
    }
}
