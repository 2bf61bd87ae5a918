package dev.dunlin.internal.cluster.replica;

import dev.dunlin.internal.cluster.contract.Progress;
import dev.dunlin.internal.cluster.contract.Replica;
import dev.dunlin.internal.cluster.contract.Settings;
import dev.dunlin.internal.cluster.kafka.Crew;
import dev.dunlin.internal.cluster.kafka.Kafka;
import dev.dunlin.internal.cluster.kafka.TopicWatch;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.cluster.message.Command;
import dev.dunlin.internal.engine.Engine;
import dev.dunlin.internal.node.cluster.ClusterException;
import dev.dunlin.internal.node.cluster.ClusterOptions;
import dev.dunlin.internal.node.cluster.ReplicaOptions;
import dev.dunlin.internal.node.monitor.Figure;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.agrona.CloseHelper;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes an open data folder a replica of one shard, and keeps it one. Thread-safe. */
public final class Replication implements AutoCloseable {
    private final Kafka kafka;
    private final Topics topics;
    private final ClusterOptions cluster;
    private final ReplicaOptions options;
    private final Crew crew = new Crew();
    private final Position position;
    private final BadRecords badRecords;
    private final Outbox outbox;
    private final TopicWatch watch;
    private volatile @Nullable Reporter reporter;

    public Replication(Kafka kafka, Topics topics, ClusterOptions cluster, ReplicaOptions options) {
        if (options.shard() >= topics.shards()) {
            throw new ClusterException(
                    "there is no shard " + options.shard() + ": the cluster's are 0 to " + (topics.shards() - 1));
        }
        this.kafka = kafka;
        this.topics = topics;
        this.cluster = cluster;
        this.options = options;
        position = new Position(options.shard(), topics.shards());
        badRecords = new BadRecords(cluster.notices());
        outbox = new Outbox(kafka, topics, position);
        watch = new TopicWatch(kafka, topics.writes());
    }

    /** Takes the engine over, and returns once it has all that the partition had at the call. */
    public void catchUp(Engine engine, Path dataFolder, int port) {
        PlaceFile file = new PlaceFile(dataFolder);
        Resumption resumption = Resumption.of(engine, file, topics.writes(), options);
        Replica self = new Replica(new SecureRandom().nextLong(), options.shard(), options.advertisedHost(), port);
        Reporter voice = new Reporter(kafka, topics, self, position, badRecords);
        reporter = voice;
        Ledger ledger = new Ledger(engine, file, resumption);
        Applier applier = new Applier(engine, ledger, voice, badRecords);
        CompletableFuture<Long> caughtUp = new CompletableFuture<>();
        crew.start("feed", () -> {
            engine.reserveFor(Thread.currentThread());
            Consumer<byte[], byte[]> consumer = kafka.consumer(null);
            try {
                Feed feed = new Feed(consumer, topics.writes(), watch, ledger, applier, position, badRecords, crew);
                feed.readTo(announceBacklog(feed.seek(resumption)));
                feed.readTo(offerStrangers(engine, ledger));
                feed.readTo(createFollowingIndexes(ledger));
                caughtUp.complete(position.offset());
                feed.run();
            } finally {
                consumer.close(CloseOptions.timeout(Duration.ZERO));
            }
        });
        crew.repeat("heartbeat", Reporter.HEARTBEAT_PERIOD, voice::heartbeat);
        crew.repeat("topic-watch", TopicWatch.PERIOD, watch::check);
        crew.await(caughtUp);
        for (ReplicaOptions.Follow follow : options.follows()) {
            Follower follower = new Follower(kafka, cluster.name(), follow, engine, outbox);
            crew.startInterruptible("follow-" + follow.topic(), () -> follower.run(crew));
        }
    }

    private long announceBacklog(long end) {
        if (end > position.offset()) {
            cluster.notices()
                    .accept("catching up from offset " + position.offset() + " to " + end + " of "
                            + topics.writes().partition(options.shard()));
        }
        return end;
    }

    /** Adoption stops every replica that lacks the index, so only a new cluster does it unasked. */
    private long offerStrangers(Engine engine, Ledger ledger) {
        List<String> strangers = List.copyOf(ledger.strangers());
        if (strangers.isEmpty() || crew.isStopping()) {
            return 0;
        }
        if (position.offset() > 0 && !options.adopt()) {
            throw new ClusterException("the data folder has the index " + String.join(" and ", strangers)
                    + ", which the cluster does not know. Remove it; or to add it to the cluster, give every replica"
                    + " of the shard a copy, and start one with --adopt");
        }
        Map<String, Long> fingerprints = new TreeMap<>();
        strangers.forEach(name -> fingerprints.put(name, Copies.fingerprint(engine.index(name))));
        return outbox.send("", List.of(new Command.Adopt(fingerprints)));
    }

    private long createFollowingIndexes(Ledger ledger) {
        long end = 0;
        for (ReplicaOptions.Follow follow : options.follows()) {
            if (!ledger.isMember(follow.index()) && !crew.isStopping()) {
                end = outbox.send(follow.index(), List.of(new Command.Create(Settings.NONE, true)));
            }
        }
        return end;
    }

    /** Tells the roots that the node answers searches. */
    public void startServing() {
        Objects.requireNonNull(reporter).startServing();
    }

    public List<Figure> figures() {
        return List.of(
                new Figure("replica_offset", "The first offset that has not been applied.", false, position::offset),
                new Figure(
                        "replica_lag_records",
                        "Records that Kafka was last known to have beyond it.",
                        false,
                        position::lag),
                new Figure("replica_bad_records", "Records that were passed over.", true, badRecords::count));
    }

    public Progress progress() {
        return position;
    }

    /** Completes with the reason why the replica can no longer keep up, after which it must not serve. */
    public CompletableFuture<ClusterException> failure() {
        return crew.failure();
    }

    /** Stops reading, stores the offsets and takes leave of the roots. The engine is the caller's to close after. */
    @Override
    public synchronized void close() {
        crew.close();
        Reporter voice = reporter;
        reporter = null;
        CloseHelper.closeAll(voice, outbox);
    }
}
