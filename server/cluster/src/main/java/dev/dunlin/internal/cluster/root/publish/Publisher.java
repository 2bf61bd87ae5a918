package dev.dunlin.internal.cluster.root.publish;

import static java.util.function.Predicate.not;

import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Envelope;
import dev.dunlin.internal.cluster.kafka.Kafka;
import dev.dunlin.internal.cluster.kafka.Replica;
import dev.dunlin.internal.cluster.kafka.Report;
import dev.dunlin.internal.cluster.kafka.Report.Outcome;
import dev.dunlin.internal.cluster.kafka.ThreadSupervisor;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.cluster.kafka.Topics.TopicWatch;
import dev.dunlin.internal.cluster.root.Changes;
import dev.dunlin.internal.cluster.root.link.Peers.Membership;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.node.cluster.ClusterException;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.agrona.concurrent.NanoClock;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.jspecify.annotations.Nullable;

/**
 * A root's connection to Kafka: it sends commands to the shards, and matches the receipts to them.
 * A receipt is all the acknowledgement that a command
 * needs, since Kafka shows consumers only what it has committed. Thread-safe.
 */
public final class Publisher implements AutoCloseable {
    /** Every replica sends a heartbeat in this time. */
    private static final Duration HEARTBEAT_WAIT = Duration.ofMillis(750);

    private static final Duration DISCOVERY_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration DRAIN_TIMEOUT = Duration.ofSeconds(5);
    private static final long SWEEP_PERIOD_NS = TimeUnit.MILLISECONDS.toNanos(50);
    private static final long PAUSE_NS = TimeUnit.MILLISECONDS.toNanos(10);

    /** About a second of indexing. More would only add delay. */
    private static final long MAX_BYTES = 32 << 20;

    private static final int MAX_COMMANDS = 8192;
    private static final long TIMEOUT_NS = TimeUnit.SECONDS.toNanos(60);

    /** How long a command outlasts silence, as of a broker's restart or a long collection. Clients wait for 30 s. */
    private static final long SILENT_TIMEOUT_NS = TimeUnit.SECONDS.toNanos(25);

    /** A command that has no outcome yet. Only the thread that hears reports changes it. */
    private static final class Pending {
        final CompletableFuture<Outcome> result = new CompletableFuture<>();
        final int shard;
        final long sentNs;

        /** The replicas that have yet to answer, if it is not enough that one does. */
        final @Nullable Set<Replica> awaited;

        @Nullable
        Outcome outcome;

        Pending(int shard, long sentNs, @Nullable Set<Replica> awaited) {
            this.shard = shard;
            this.sentNs = sentNs;
            this.awaited = awaited;
        }
    }

    private final long sender = new SecureRandom().nextLong() | 1;
    private final AtomicLong requestIds = new AtomicLong();
    private final AtomicLong bytes = new AtomicLong();
    private final Map<Long, Pending> pending = new ConcurrentHashMap<>();

    /** A producer blocks while it lacks metadata or memory, and the callers must not. */
    private final ExecutorService thread = Executors.newSingleThreadExecutor(
            Thread.ofPlatform().name("dunlin-producer").daemon().factory());

    private final Producer<byte[], byte[]> producer;
    private final Topics topics;
    private final ReplicaRegistry registry;
    private final NanoClock clock;
    private final Changes changes;
    private final RebuildCoordinator rebuilds;
    private final ThreadSupervisor supervisor = new ThreadSupervisor();

    public Publisher(Kafka kafka, Topics topics, NanoClock clock) {
        this.topics = topics;
        this.clock = clock;
        ReportReader reader = new ReportReader(kafka, topics);
        try {
            // An earlier root may have acknowledged anything that is in the topic.
            registry = new ReplicaRegistry(kafka.ends(topics.writes().first(topics.shards())), clock);
            producer = kafka.producer();
        } catch (RuntimeException e) {
            reader.close();
            throw e;
        }
        changes = new KafkaChanges(this, registry, topics);
        rebuilds = new RebuildCoordinator(registry, changes);
        supervisor.start("reports", () -> listen(reader));
        supervisor.repeat("topic-watch", TopicWatch.PERIOD, new TopicWatch(kafka, topics.writes())::check);
    }

    /** Waits until the replicas that are running have been heard, and returns the shards that have none. */
    public List<Integer> awaitReplicas() {
        waitUntil(HEARTBEAT_WAIT, () -> false);
        waitUntil(
                DISCOVERY_TIMEOUT,
                () -> registry.knowsAliases()
                        && IntStream.range(0, topics.shards()).allMatch(registry::isHeard));
        return IntStream.range(0, topics.shards())
                .boxed()
                .filter(not(registry::isHeard))
                .toList();
    }

    private void listen(ReportReader reader) {
        try (reader) {
            for (long sweptNs = System.nanoTime(); !supervisor.isStopping(); ) {
                for (Report report : reader.poll()) {
                    // The floor rises before the writer hears, so that its next search finds the write.
                    registry.hear(report);
                    hear(report);
                }
                if (System.nanoTime() - sweptNs > SWEEP_PERIOD_NS) {
                    sweep();
                    sweptNs = System.nanoTime();
                }
            }
        }
    }

    private void waitUntil(Duration longest, BooleanSupplier condition) {
        long startNs = System.nanoTime();
        while (!condition.getAsBoolean()
                && !supervisor.isStopping()
                && System.nanoTime() - startNs < longest.toNanos()) {
            LockSupport.parkNanos(PAUSE_NS);
        }
    }

    public Membership membership() {
        return registry;
    }

    public Changes changes() {
        return changes;
    }

    /** Completes with the reason why the root can no longer hear its cluster. */
    public CompletableFuture<ClusterException> failure() {
        return supervisor.failure();
    }

    boolean hasRoom() {
        return bytes.get() < MAX_BYTES && pending.size() < MAX_COMMANDS;
    }

    /** The result is the first replica's outcome; for a merge, it comes when every replica has one. */
    CompletableFuture<Outcome> send(int shard, String index, Command command) {
        long requestId = requestIds.incrementAndGet();
        int size = command instanceof Command.Write(WriteBatch batch) ? batch.bytes() : 0;
        Set<Replica> awaited = command instanceof Command.Merge ? new HashSet<>(registry.replicas(shard)) : null;
        Pending sent = new Pending(shard, clock.nanoTime(), awaited);
        bytes.addAndGet(size);
        pending.put(requestId, sent);
        var _ = sent.result.whenComplete((_, _) -> {
            pending.remove(requestId);
            bytes.addAndGet(-size);
        });
        thread.execute(() -> produce(sent, new Envelope(topics.writes().id(), sender, requestId, index, command)));
        return sent.result;
    }

    private void produce(Pending sent, Envelope envelope) {
        Callback callback = (_, failure) -> {
            if (failure != null) {
                String reason = ThreadSupervisor.explain(failure).getMessage();
                giveUp(sent, "the change for shard " + sent.shard + " was not confirmed by " + reason);
            }
        };
        try {
            if (!sent.result.isDone()) {
                var _ = producer.send(topics.record(sent.shard, envelope), callback);
            }
        } catch (RuntimeException e) {
            callback.onCompletion(null, e);
        }
    }

    private void hear(Report report) {
        if (report.body() instanceof Report.Rebuilding rebuilding) {
            rebuilds.hear(report.replica(), rebuilding);
        }
        if (report.body() instanceof Report.Receipt receipt && receipt.sender() == sender) {
            Pending sent = pending.get(receipt.requestId());
            if (sent == null) {
                return;
            }
            if (sent.awaited == null || receipt.outcome().failure() != null) {
                sent.result.complete(receipt.outcome());
            } else {
                sent.awaited.remove(report.replica());
                sent.outcome = receipt.outcome();
            }
        }
    }

    /** Ends the commands that have no more to wait for.  */
    private void sweep() {
        long nowNs = clock.nanoTime();
        for (Pending sent : pending.values()) {
            if (sent.awaited != null) {
                sent.awaited.retainAll(registry.replicas(sent.shard));
            }
            boolean over = sent.awaited != null ? sent.awaited.isEmpty() : nowNs - sent.sentNs > TIMEOUT_NS;
            if (over && sent.outcome != null) {
                sent.result.complete(sent.outcome);
            } else if (over || (nowNs - sent.sentNs > SILENT_TIMEOUT_NS && !registry.isHeard(sent.shard))) {
                giveUp(sent, "no replica of shard " + sent.shard + " has confirmed the change");
            }
        }
    }

    private static void giveUp(Pending sent, String reason) {
        sent.result.completeExceptionally(
                new RequestFailure(ErrorCode.UNAVAILABLE, reason + ". It may yet be applied").withOutcomeUnknown());
    }

    /** Gives the changes under way a few seconds to be confirmed, and fails the rest. */
    @Override
    public void close() {
        waitUntil(DRAIN_TIMEOUT, pending::isEmpty);
        supervisor.close();
        thread.shutdown();
        pending.values().forEach(sent -> giveUp(sent, "the root stopped before the change was confirmed"));
        producer.close(Duration.ZERO);
    }
}
