package dev.dunlin.internal.cluster.replica;

import dev.dunlin.internal.base.shard.Shards;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.cluster.kafka.Brokers;
import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Envelope;
import dev.dunlin.internal.cluster.kafka.Kafka;
import dev.dunlin.internal.cluster.kafka.Replica;
import dev.dunlin.internal.cluster.kafka.Report;
import dev.dunlin.internal.cluster.kafka.Report.Outcome;
import dev.dunlin.internal.cluster.kafka.ThreadSupervisor;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.cluster.kafka.VersionedAliases;
import dev.dunlin.internal.cluster.shard.Progress;
import dev.dunlin.internal.node.cluster.ClusterException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;

/**
 * All that a replica sends: reports to the roots, commands to its own partition, so that all replicas of the shard act
 * alike, and notices to the operator. Thread-safe.
 */
final class Outbox implements AutoCloseable {
    static final Duration HEARTBEAT_PERIOD = Duration.ofMillis(500);

    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(2);

    private static final int NAMED_AT_ONCE = 100;
    private static final long NAMING_PAUSE_NS = TimeUnit.SECONDS.toNanos(1);
    private static final int REASON_CHARS = 500;

    final AtomicLong badRecords = new AtomicLong();
    private final Producer<byte[], byte[]> reports;
    final Kafka kafka;
    final Topics topics;

    final Progress progress;

    private final Consumer<String> notices;
    private final AtomicBoolean failing = new AtomicBoolean();
    private volatile @Nullable Exception refusal;
    /** Is known once the node has its port. */
    volatile @Nullable Replica self;

    /** It is set before the progress that it belongs to, and read after that. */
    volatile VersionedAliases aliases = VersionedAliases.NONE;

    private final Supplier<Report.Heartbeat> state;
    private long namedNs;
    /** Most replicas never need it. */
    private @Nullable Producer<byte[], byte[]> commands;

    Outbox(Kafka kafka, Topics topics, Progress progress, Consumer<String> notices, Supplier<Report.Heartbeat> state) {
        this.state = state;
        this.reports = kafka.producer();
        this.kafka = kafka;
        this.topics = topics;

        this.progress = progress;

        this.notices = notices;
    }

    /** Throws if Kafka forbids reports, since no root would then ever hear of the replica. */
    void heartbeat() {
        Exception refused = refusal;
        if (refused != null) {
            throw new ClusterException(describe(refused), refused);
        }
        // Heartbeats leave in the order of the states that they tell.
        synchronized (reports) {
            send(progress.offset(), state.get());
        }
    }

    /** Tells the roots at once if the aliases have changed, so that they know before they read the change's receipt. */
    void tellAliases(VersionedAliases latest) {
        if (latest.version() != aliases.version()) {
            aliases = latest;
            heartbeat();
        }
    }

    void tellRebuilds(List<Report.Rebuilding> rebuilds) {
        rebuilds.forEach(rebuild -> send(progress.offset(), rebuild));
    }

    void receipt(Envelope envelope, long offset, Outcome outcome) {
        if (envelope.sender() != Envelope.NOBODY) {
            send(offset + 1, new Report.Receipt(envelope.sender(), envelope.requestId(), outcome));
        }
    }

    /** Counts a record that is skipped, and names it without flooding the log. Only the feed's thread calls it. */
    void badRecord(String partition, long offset, String reason) {
        long total = badRecords.incrementAndGet();
        if (total <= NAMED_AT_ONCE || System.nanoTime() - namedNs >= NAMING_PAUSE_NS) {
            namedNs = System.nanoTime();
            notices.accept("bad record at offset " + offset + " of " + partition + " (" + total + " so far): "
                    + Printable.of(reason, REASON_CHARS));
        }
    }

    private void send(long offset, Report.Body body) {
        Report report = new Report(topics.writes().id(), topics.shards(), Objects.requireNonNull(self), offset, body);
        var _ = reports.send(topics.record(report), (_, failure) -> {
            if (failure instanceof AuthorizationException || failure instanceof InvalidRecordException) {
                refusal = failure;
            } else if (failing.getAndSet(failure != null) != (failure != null)) {
                notices.accept(failure == null ? "reports reach Kafka again" : describe(failure));
            }
        });
    }

    private String describe(Exception failure) {
        return "cannot report to the roots through the topic "
                + topics.reports().topic() + ": "
                + ThreadSupervisor.explain(failure).getMessage();
    }

    boolean owns(byte[] id) {
        return Shards.of(id, 0, id.length, topics.shards()) == progress.shard();
    }

    /** Waits until Kafka has the commands, and returns the offset after the last. */
    long append(String index, List<Command> list) {
        List<Future<RecordMetadata>> sent = new ArrayList<>();
        for (Command command : list) {
            Envelope envelope = new Envelope(topics.writes().id(), Envelope.NOBODY, 0, index, command);
            sent.add(commands().send(topics.record(progress.shard(), envelope)));
        }
        return sent.stream()
                .mapToLong(each -> Brokers.await(each).offset() + 1)
                .max()
                .orElse(0);
    }

    /** Asks Kafka where the partition ends. */
    long end() {
        return kafka.ends(List.of(topics.writes().partition(progress.shard()))).getFirst();
    }

    private synchronized Producer<byte[], byte[]> commands() {
        if (commands == null) {
            commands = kafka.producer();
        }
        return commands;
    }

    @Override
    public synchronized void close() {
        try {
            if (self != null) {
                send(progress.offset(), new Report.Leaving());
                self = null;
            }
        } catch (KafkaException _) {
            // Roots notice the silence.
        } finally {
            reports.close(CLOSE_TIMEOUT);
            if (commands != null) {
                commands.close(Duration.ZERO);
            }
        }
    }
}
