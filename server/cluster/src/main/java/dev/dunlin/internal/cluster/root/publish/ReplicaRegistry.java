package dev.dunlin.internal.cluster.root.publish;

import dev.dunlin.internal.cluster.kafka.Replica;
import dev.dunlin.internal.cluster.kafka.Report;
import dev.dunlin.internal.cluster.kafka.VersionedAliases;
import dev.dunlin.internal.cluster.root.link.Peers.Membership;
import dev.dunlin.internal.index.alias.Aliases;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** The replicas, as their reports show them. One thread tells it what was heard, and any may ask. */
public final class ReplicaRegistry implements Membership {
    /** Twenty heartbeats. */
    static final long SILENCE_NS = TimeUnit.SECONDS.toNanos(10);

    /** A longer gap between any two reports says more about Kafka, or about this process, than about a replica. */
    private static final long LONGEST_GAP_NS = TimeUnit.SECONDS.toNanos(1);

    private static final class Shard {
        /** When each replica that serves was last heard, in time spent listening. */
        final Map<Replica, Long> heard = new LinkedHashMap<>();

        volatile List<Replica> replicas = List.of();
        final AtomicLong floor = new AtomicLong();
        volatile long heardNs;
    }

    private final NanoClock clock;
    private final List<Shard> shards = new ArrayList<>();

    /** A replica that has not come this far in the first shard may lack aliases that an earlier root acknowledged. */
    private final long firstFloor;

    /** Null until such a replica has been heard. */
    private volatile @Nullable VersionedAliases aliases;

    private long listenedNs;
    private long lastReportNs;

    ReplicaRegistry(List<Long> floors, NanoClock clock) {
        this.clock = clock;
        lastReportNs = clock.nanoTime();
        firstFloor = floors.getFirst();
        for (long floor : floors) {
            shards.add(new Shard());
            shards.getLast().floor.set(floor);
        }
    }

    void hear(Report report) {
        long nowNs = clock.nanoTime();
        listenedNs += Math.min(nowNs - lastReportNs, LONGEST_GAP_NS);
        lastReportNs = nowNs;
        Shard shard = shards.get(report.replica().shard());
        switch (report.body()) {
            case Report.Receipt _ -> shard.floor.accumulateAndGet(report.offset(), Math::max);
            case Report.Leaving _ -> shard.heard.remove(report.replica());
            case Report.Heartbeat heartbeat when heartbeat.serving() -> serves(shard, report.replica(), nowNs);
            case Report.Heartbeat _, Report.Rebuilding _ -> {}
        }
        if (report.body() instanceof Report.Heartbeat heartbeat
                && report.replica().shard() == 0
                && report.offset() >= firstFloor) {
            VersionedAliases known = aliases;
            aliases = known == null || heartbeat.aliases().version() > known.version() ? heartbeat.aliases() : known;
        }
        List<Replica> serving = List.copyOf(shard.heard.keySet());
        if (!serving.equals(shard.replicas)) {
            shard.replicas = serving;
        }
    }

    /** Silent replicas go only when another speaks. One that Kafka cannot hear may still answer searches. */
    private void serves(Shard shard, Replica replica, long nowNs) {
        shard.heardNs = nowNs;
        shard.heard
                .keySet()
                .removeIf(other -> !other.equals(replica) && other.address().equals(replica.address()));
        shard.heard.put(replica, listenedNs);
        shard.heard.values().removeIf(heardNs -> listenedNs - heardNs >= SILENCE_NS);
    }

    /** Returns whether a replica of the shard has been heard lately, which shows that Kafka works too. */
    boolean isHeard(int shard) {
        return !replicas(shard).isEmpty() && clock.nanoTime() - shards.get(shard).heardNs < SILENCE_NS;
    }

    boolean knowsAliases() {
        return aliases != null;
    }

    @Override
    public Aliases aliases() {
        return Objects.requireNonNullElse(aliases, VersionedAliases.NONE).aliases();
    }

    @Override
    public int shards() {
        return shards.size();
    }

    @Override
    public List<Replica> replicas(int shard) {
        return shards.get(shard).replicas;
    }

    @Override
    public long floor(int shard) {
        return shards.get(shard).floor.get();
    }
}
