package dev.dunlin.internal.cluster.replica;

import dev.dunlin.internal.cluster.kafka.Brokers;
import dev.dunlin.internal.cluster.kafka.Kafka;
import dev.dunlin.internal.cluster.kafka.Kafka.Topic;
import dev.dunlin.internal.cluster.kafka.ThreadSupervisor;
import dev.dunlin.internal.cluster.kafka.Topics.TopicWatch;
import dev.dunlin.internal.cluster.replica.LogReader.LogScanner;
import dev.dunlin.internal.cluster.replica.LogReader.LostRecordsException;
import dev.dunlin.internal.cluster.replica.Relays.SourceOffset;
import dev.dunlin.internal.index.commit.Bookmarks;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.node.cluster.ClusterException;
import dev.dunlin.internal.node.cluster.ReplicaOptions.Follow;
import dev.dunlin.model.DunlinException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.agrona.CloseHelper;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

/**
 * Follows a user's topic by relaying its documents into the shard's own partition. Replicas that each read it for
 * themselves would interleave its partitions differently, with each other and with the roots' writes. This way there is
 * still one order. One replica is elected to read, but nothing rests on that: the offsets are the index's bookmarks,
 * and a relay from any other offsets is ignored. Its own thread runs it.
 */
final class Follower {
    private static final Duration PAUSE = Duration.ofMillis(200);
    private static final long RANGE_PERIOD_NS = TimeUnit.SECONDS.toNanos(1);

    /** How long this replica may take to apply a relay before it lets another one read. */
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    /** The offsets that the topic's partitions had at a time. */
    private record Range(long timeMs, Map<TopicPartition, Long> beginnings, Map<TopicPartition, Long> ends) {}

    private final Engine engine;
    private final String index;
    private final Outbox outbox;
    private final ThreadSupervisor supervisor;
    private final TopicWatch watch;
    private final Election election;
    private final LogScanner scanner;
    private final LogReader reader;
    private final TombstoneCheck tombstones;
    /** Completes once the index has all that the topic had at the start. */
    final CompletableFuture<Boolean> caughtUp = new CompletableFuture<>();

    private volatile long lag;

    /** The bookmarks that the reader continues from, or null if it must seek. */
    private @Nullable Map<String, String> reading;

    private boolean verified;
    private long completeMs;
    private @Nullable Range latest;
    private long rangeReadNs;

    /** The range that the index is catching up with. */
    private @Nullable Range goal;

    /** Starts following. */
    Follower(String cluster, Follow follow, Engine engine, Outbox outbox, ThreadSupervisor supervisor) {
        Kafka kafka = outbox.kafka;
        Topic topic = kafka.describe(follow.topic());
        if (topic == null) {
            throw new ClusterException("there is no topic " + follow.topic() + " to follow");
        }
        this.engine = engine;
        this.index = follow.index();
        this.outbox = outbox;
        this.supervisor = supervisor;
        watch = new TopicWatch(kafka, topic);
        tombstones = new TombstoneCheck(topic.name(), kafka.config(topic.name()));
        // A topic's name may have dots too, and two follows must not share a group.
        String group =
                String.join(".", cluster, "shard-" + outbox.progress.shard(), index.replace('.', '~'), topic.name());
        election = new Election(kafka, group, topic);
        scanner = new LogScanner(kafka, supervisor);
        reader = new LogReader(kafka, watch, supervisor);
        supervisor.repeat("watch-" + topic.name(), TopicWatch.PERIOD, watch::check);
        supervisor.startInterruptible("follow-" + topic.name(), this::run);
    }

    /** Returns the offsets that the index is behind the topic. Any thread may ask. */
    long lag() {
        return lag;
    }

    private void run() {
        try (NewestRecords newest = new NewestRecords(scanner, this::ownId)) {
            while (!supervisor.isStopping()) {
                try {
                    step(newest);
                } catch (RetriableException | OffsetOutOfRangeException _) {
                    // What was read may not have been relayed.
                    reading = null;
                } catch (DunlinException e) {
                    // The index may have been dropped in the middle of a step.
                    if (e.kind() != DunlinException.Kind.NO_SUCH_INDEX) {
                        throw e;
                    }
                }
            }
        } finally {
            Thread.interrupted();
            CloseHelper.closeAll(election, reader, scanner);
        }
    }

    private Optional<byte[]> ownId(ConsumerRecord<byte[], byte[]> record) {
        return Optional.ofNullable(Relays.idOf(record)).filter(outbox::owns);
    }

    private void step(NewestRecords newest) {
        Map<String, String> bookmarks = bookmarks();
        if (bookmarks == null) {
            election.withdraw();
            lag = 0;
            caughtUp.complete(true);
            LockSupport.parkNanos(PAUSE.toNanos());
            return;
        }
        Range range = currentRange(bookmarks);
        Map<TopicPartition, SourceOffset> stored = parse(bookmarks, range);
        try {
            if (!verified) {
                reader.verify(checkpointsOf(stored));
                verified = true;
            }
            lag = lagBehind(range, stored);
            Range target = Objects.requireNonNullElse(goal, range);
            boolean reached = lagBehind(target, stored) == 0;
            goal = reached ? null : target;
            if (reached && completeMsOf(stored) != SourceOffset.UNSURE) {
                caughtUp.complete(true);
            }
            if (!election.isWon()) {
                reading = null;
                return;
            }
            if (!bookmarks.equals(reading) || reader.checkpoints().size() != stored.size()) {
                reader.seek(checkpointsOf(stored));
                newest.clear();
                completeMs = Math.min(completeMsOf(stored), range.timeMs());
            }
            if (reached) {
                if (completeMs == SourceOffset.UNSURE) {
                    tombstones.check(engine.index(index), scanner, stored.keySet(), this::ownId);
                }
                completeMs = target.timeMs();
            }
            reading = new TreeMap<>(bookmarks);
            relay(reading, stored, newest);
        } catch (LostRecordsException e) {
            // Otherwise the checkpoint was out of date, and the next step has a newer one.
            if (bookmarks.containsKey(SourceOffset.bookmark(e.partition.toString()))
                    && outbox.end() <= outbox.progress.offset()
                    && bookmarks.equals(bookmarks())) {
                throw e.explain("the index " + index, SourceOffset.remedy(index), SourceOffset.remedy(index));
            }
            reading = null;
        }
    }

    /** Returns the index's bookmarks in this topic, or null if there is no index. */
    private @Nullable Map<String, String> bookmarks() {
        try {
            Bookmarks all = ShardIndexes.bookmarksOf(engine.index(index));
            return SourceOffset.ofTopic(all, watch.topic().name());
        } catch (DunlinException dropped) {
            return null;
        }
    }

    private Range currentRange(Map<String, String> bookmarks) {
        Topic topic = watch.topic();
        // Before Kafka is asked for partitions that only an earlier topic had.
        bookmarks.values().forEach(value -> SourceOffset.parse(value, topic, index));
        // Another replica may have seen new partitions first.
        int count = Math.max(topic.partitions(), bookmarks.size());
        if (latest == null || latest.ends().size() != count || System.nanoTime() - rangeReadNs > RANGE_PERIOD_NS) {
            List<TopicPartition> partitions = topic.first(count);
            latest = new Range(System.currentTimeMillis(), scanner.beginnings(partitions), scanner.ends(partitions));
            rangeReadNs = System.nanoTime();
        }
        return latest;
    }

    private Map<TopicPartition, SourceOffset> parse(Map<String, String> bookmarks, Range range) {
        Map<TopicPartition, SourceOffset> stored = new HashMap<>();
        range.beginnings().forEach((partition, beginning) -> {
            String value = bookmarks.get(SourceOffset.bookmark(partition.toString()));
            SourceOffset first = new SourceOffset(Checkpoint.bare(beginning), SourceOffset.UNKNOWN);
            stored.put(partition, value == null ? first : SourceOffset.parse(value, watch.topic(), index));
        });
        return stored;
    }

    private static Map<TopicPartition, Checkpoint> checkpointsOf(Map<TopicPartition, SourceOffset> stored) {
        Map<TopicPartition, Checkpoint> checkpoints = new HashMap<>();
        stored.forEach((partition, offset) -> checkpoints.put(partition, offset.checkpoint()));
        return checkpoints;
    }

    private static long completeMsOf(Map<TopicPartition, SourceOffset> stored) {
        return stored.values().stream()
                .mapToLong(SourceOffset::completeMs)
                .min()
                .orElseThrow();
    }

    private static long lagBehind(Range range, Map<TopicPartition, SourceOffset> stored) {
        return checkpointsOf(stored).entrySet().stream()
                .mapToLong(each -> Math.max(
                        0,
                        range.ends.getOrDefault(each.getKey(), 0L)
                                - each.getValue().offset()))
                .sum();
    }

    private void relay(Map<String, String> bookmarks, Map<TopicPartition, SourceOffset> stored, NewestRecords newest) {
        Map<TopicPartition, Checkpoint> before = reader.checkpoints();
        ConsumerRecords<byte[], byte[]> records = reader.poll();
        if (!records.isEmpty() && !watch.check()) {
            reading = null;
            return;
        }
        boolean gaps = before.entrySet().stream()
                .anyMatch(each -> reader.checkpoint(each.getKey()).offset()
                                - each.getValue().offset()
                        > records.records(each.getKey()).size());
        if (gaps && tombstones.mayHaveExpired(completeMs)) {
            completeMs = SourceOffset.UNSURE;
        }
        boolean ordered = stored.size() == 1;
        if (!ordered) {
            newest.prepare(before, records);
        }
        Relays relays =
                new Relays(outbox, watch.topic(), bookmarks, completeMs, ordered ? (_, _) -> true : newest::wins);
        stored.forEach((partition, old) -> {
            Checkpoint checkpoint = reader.checkpoint(partition);
            if (!checkpoint.equals(old.checkpoint()) || tombstones.isStale(old.completeMs(), completeMs)) {
                relays.add(partition, records.records(partition), checkpoint);
            }
        });
        CompletableFuture<Long> applied = outbox.progress.reached(outbox.append(index, relays.commands));
        if (Brokers.await(applied.copy().completeOnTimeout(-1L, TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)) < 0) {
            election.withdraw();
            Brokers.await(applied);
        }
    }
}
