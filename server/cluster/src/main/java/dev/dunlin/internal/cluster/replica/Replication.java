package dev.dunlin.internal.cluster.replica;

import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Envelope;
import dev.dunlin.internal.cluster.kafka.Kafka;
import dev.dunlin.internal.cluster.kafka.RecordFormat.BadRecordException;
import dev.dunlin.internal.cluster.kafka.RecordFormat.LaterVersionException;
import dev.dunlin.internal.cluster.kafka.Replica;
import dev.dunlin.internal.cluster.kafka.Report.Heartbeat;
import dev.dunlin.internal.cluster.kafka.ThreadSupervisor;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.cluster.kafka.Topics.TopicWatch;
import dev.dunlin.internal.cluster.replica.LogReader.LostRecordsException;
import dev.dunlin.internal.cluster.shard.Progress;
import dev.dunlin.internal.cluster.shard.ShardHandler;
import dev.dunlin.internal.cluster.shard.ShardHandler.PinnedSnapshots;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.Role;
import dev.dunlin.internal.node.cluster.ClusterException;
import dev.dunlin.internal.node.cluster.ClusterOptions;
import dev.dunlin.internal.node.cluster.ReplicaOptions;
import dev.dunlin.internal.node.monitor.Figure;
import dev.dunlin.internal.node.net.RequestHandler;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.DunlinException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.agrona.CloseHelper;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;

/** Makes an open data folder a replica of one shard, and keeps it one. Thread-safe. */
public final class Replication implements Role {
    private static final Duration DISK_PAUSE = Duration.ofMillis(500);
    private static final long ADVANCE_PERIOD_NS = TimeUnit.SECONDS.toNanos(5);

    private final Kafka kafka;
    private final Topics topics;
    private final String cluster;
    private final Consumer<String> notices;
    private final ReplicaOptions options;
    private final ThreadSupervisor supervisor = new ThreadSupervisor();
    private final Progress progress;
    private final Outbox outbox;

    private final TopicWatch watch;
    private final CompletableFuture<Boolean> caughtUp = new CompletableFuture<>();
    private final List<Follower> followers = new CopyOnWriteArrayList<>();
    private final PinnedSnapshots pins = new PinnedSnapshots();

    private volatile boolean serving;
    /** Whether the replica waits for its disk, in which case roots should use another. */
    private volatile boolean stalled;

    public Replication(Kafka kafka, Topics topics, ClusterOptions cluster, ReplicaOptions options) {
        if (options.shard() >= topics.shards()) {
            throw new ClusterException(
                    "there is no shard " + options.shard() + ": the cluster's are 0 to " + (topics.shards() - 1));
        }
        this.kafka = kafka;
        this.topics = topics;
        this.cluster = cluster.name();
        notices = cluster.notices();
        this.options = options;
        progress = new Progress(options.shard(), topics.shards());
        outbox = new Outbox(kafka, topics, progress, notices, this::state);

        watch = new TopicWatch(kafka, topics.writes());
    }

    /** Takes the engine over, and returns once it has all that the partition and the followed topics had at the call. */
    @Override
    public void prepare(Engine engine, NodeOptions node, int port) {
        outbox.self = new Replica(new SecureRandom().nextLong(), options.shard(), options.advertisedHost(), port);
        supervisor.start("feed", () -> feed(engine, node.dataFolder()));
        supervisor.repeat("heartbeat", Outbox.HEARTBEAT_PERIOD, outbox::heartbeat);
        supervisor.repeat(
                "rebuilds", Outbox.HEARTBEAT_PERIOD, () -> outbox.tellRebuilds(RebuildApplier.reports(engine)));
        supervisor.repeat("topic-watch", TopicWatch.PERIOD, watch::check);
        supervisor.await(caughtUp);
        try {
            for (ReplicaOptions.Follow follow : options.follows()) {
                followers.add(new Follower(cluster, follow, engine, outbox, supervisor));
            }
        } catch (KafkaException e) {
            throw ThreadSupervisor.explain(e);
        }
        followers.forEach(follower -> supervisor.await(follower.caughtUp));
    }

    /** Feeds the folder, and starts again from where it is after a failure of the disk or of Kafka. */
    private void feed(Engine engine, Path dataFolder) {
        engine.reserveFor(Thread.currentThread());
        while (!supervisor.isStopping()) {
            try (Feed feed = new Feed(engine, new ShardIndexes(engine, dataFolder, topics.writes(), options))) {
                feed.run();
            } catch (LostRecordsException e) {
                String adopt = " that runs; or to go on from this one's contents, begin a new cluster with --adopt";
                throw e.explain("this replica", ShardIndexes.REMEDY, ShardIndexes.REMEDY + adopt);
            } catch (ClusterException | DunlinException e) {
                awaitDisk(engine, e);
            } catch (RetriableException e) {
                if (!caughtUp.isDone()) {
                    throw e;
                }
            }
        }
    }

    private Heartbeat state() {
        return new Heartbeat(serving && !stalled, outbox.badRecords.get(), followLag(), outbox.aliases);
    }

    /** Waits until the indexes have recovered from a storage failure, as a restart would. Throws any other failure. */
    private void awaitDisk(Engine engine, RuntimeException failure) {
        Throwable cause = failure instanceof ClusterException ? failure.getCause() : failure;
        if (!(cause instanceof DunlinException known && known.kind() == DunlinException.Kind.STORAGE)) {
            throw failure;
        }
        if (!stalled) {
            stalled = true;
            notices.accept("the replica waits for its disk: " + failure.getMessage());
        }
        do {
            LockSupport.parkNanos(DISK_PAUSE.toNanos());
        } while (!engine.writeFailures().isEmpty() && !supervisor.isStopping());
        engine.indexNames().forEach(name -> engine.index(name).acceptFeed());
    }

    private long followLag() {
        return followers.stream().mapToLong(Follower::lag).sum();
    }

    @Override
    public RequestHandler wrap(RequestHandler handler, Engine engine) {
        return new ShardHandler(handler, engine, progress, pins);
    }

    @Override
    public void serving(Runnable stopNode) {
        serving = true;
        outbox.heartbeat();
        var _ = failure().thenRunAsync(stopNode);
    }

    @Override
    public void check() {
        if (failure().isDone()) {
            throw failure().join();
        }
    }

    @Override
    public List<Figure> figures() {
        return List.of(
                new Figure("replica_offset", "The first offset that has not been applied.", false, progress::offset),
                new Figure(
                        "replica_lag_records",
                        "Records that Kafka was last known to have beyond it.",
                        false,
                        progress::lag),
                new Figure(
                        "replica_follow_lag_records",
                        "Records of followed topics that have not been applied.",
                        false,
                        this::followLag),
                new Figure("replica_bad_records", "Records that were passed over.", true, outbox.badRecords::get));
    }

    public Progress progress() {
        return progress;
    }

    /** Completes with the reason why the replica can no longer keep up, after which it must not serve. */
    public CompletableFuture<ClusterException> failure() {
        return supervisor.failure();
    }

    /** Stops reading, stores the offsets, tells the roots and disconnects. The caller closes the engine afterwards. */
    @Override
    public synchronized void close() {
        supervisor.close();
        CloseHelper.closeAll(outbox, kafka);
    }

    /** One pass of reading the shard's partition and applying it, on the only thread that changes the folder. */
    private final class Feed implements AutoCloseable {
        private final TopicPartition partition = topics.writes().partition(options.shard());
        private final LogReader reader = new LogReader(kafka, watch, supervisor);
        private final Engine engine;
        private final ShardIndexes indexes;
        private final Applier applier;

        Feed(Engine engine, ShardIndexes indexes) {
            this.engine = engine;
            this.indexes = indexes;
            applier = new Applier(engine, indexes, outbox, supervisor::isStopping);
        }

        /** Applies the partition from where the folder is, until the member stops. */
        void run() {
            // Until the cluster has aliases, the folder may have those of one server, which are still to be adopted.
            if (indexes.aliases().version() > 0) {
                indexes.showAliases();
            }
            outbox.tellAliases(indexes.aliases());
            progress.advance(indexes.seek(reader, partition));
            long end = outbox.end();
            if (!caughtUp.isDone() && end > progress.offset()) {
                notices.accept("catching up from offset " + progress.offset() + " to " + end + " of " + partition);
            }
            readTo(end);
            if (!caughtUp.isDone()) {
                readTo(proposeAdoption());
                indexes.showAliases();
                readTo(createFollowingIndexes());
                caughtUp.complete(true);
            }
            if (stalled) {
                stalled = false;
                notices.accept("the disk takes writes again, and the replica has caught up");
            }
            indexes.advanceAll(reader.checkpoint(partition).offset());
            readTo(Long.MAX_VALUE);
            indexes.advanceAll(reader.checkpoint(partition).offset());
        }

        /** Applies records until an offset is reached, or the member stops. */
        private void readTo(long offset) {
            long advancedNs = System.nanoTime();
            while (reader.checkpoint(partition).offset() < offset && !supervisor.isStopping()) {
                step();
                if (System.nanoTime() - advancedNs >= ADVANCE_PERIOD_NS) {
                    indexes.advanceAll(reader.checkpoint(partition).offset());
                    advancedNs = System.nanoTime();
                }
            }
        }

        private void step() {
            Checkpoint applied = reader.checkpoint(partition);
            for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
                Checkpoint after = Checkpoint.after(record);
                indexes.setCheckpoint(after);
                if (!apply(record)) {
                    reader.seek(Map.of(partition, applied));
                    break;
                }
                applied = after;
            }
            Checkpoint checkpoint = reader.checkpoint(partition);
            indexes.setCheckpoint(checkpoint);
            progress.setEnd(checkpoint.offset() + reader.lag(partition));
            indexes.settle();
            progress.advance(checkpoint.offset());
            applier.report();
        }

        /** Returns false if the record must be read again. */
        private boolean apply(ConsumerRecord<byte[], byte[]> record) {
            try {
                Envelope envelope = Envelope.decode(record.value());
                if (envelope.topic().equals(watch.topic().id())) {
                    applier.apply(envelope, record.offset());
                } else if (watch.check()) {
                    throw new BadRecordException("it was meant for an earlier topic of this name");
                } else {
                    return false;
                }
            } catch (BadRecordException e) {
                outbox.badRecord(partition.toString(), record.offset(), Failures.message(e));
            } catch (LaterVersionException e) {
                throw new ClusterException("cannot apply the record at offset " + record.offset() + " of " + partition
                        + ": " + e.getMessage());
            }
            return true;
        }

        /** Adoption stops every replica that lacks the index, so only a new cluster does it unasked. */
        private long proposeAdoption() {
            List<String> unadopted = List.copyOf(indexes.unadopted);
            if (unadopted.isEmpty() || supervisor.isStopping()) {
                return 0;
            }
            if (progress.offset() > 0 && !options.adopt()) {
                throw new ClusterException("the data folder has the index " + String.join(" and ", unadopted)
                        + ", which the cluster does not know. Remove it; or to add it to the cluster, give every replica"
                        + " of the shard a copy, and start one with --adopt");
            }
            Map<String, Long> fingerprints = new TreeMap<>();
            unadopted.forEach(name -> fingerprints.put(name, AdoptionChecks.fingerprint(engine.index(name))));
            List<AliasChange> aliases =
                    options.shard() == 0 && indexes.aliases().version() == 0
                            ? engine.aliases().asChanges()
                            : List.of();
            Command adopt = new Command.Adopt(fingerprints);
            return outbox.append(
                    "", aliases.isEmpty() ? List.of(adopt) : List.of(adopt, new Command.ChangeAliases(aliases)));
        }

        private long createFollowingIndexes() {
            long end = 0;
            for (ReplicaOptions.Follow follow : options.follows()) {
                if (!indexes.isMember(follow.index()) && !supervisor.isStopping()) {
                    end = outbox.append(follow.index(), List.of(new Command.Create(Settings.NONE, true)));
                }
            }
            return end;
        }

        @Override
        public void close() {
            CloseHelper.closeAll(reader, indexes::drain);
        }
    }
}
