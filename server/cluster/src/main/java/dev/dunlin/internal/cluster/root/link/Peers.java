package dev.dunlin.internal.cluster.root.link;

import dev.dunlin.internal.cluster.kafka.Replica;
import dev.dunlin.internal.index.alias.Aliases;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** The {@link Peer} of each live replica. Thread-safe. */
public final class Peers implements AutoCloseable {

    /** Who serves each shard. Any thread may ask: no call blocks, and all go on while Kafka is down. */
    public interface Membership {
        /** Returns the number of shards, which never changes. */
        int shards();

        /**
         * Returns the replicas that have caught up and said so. It is the same immutable list until they change. One that
         * has died or hangs stays in it for some seconds, or for as long as Kafka is down.
         */
        List<Replica> replicas(int shard);

        /** Returns the offset that a replica needs to have every write acknowledged so far. */
        long floor(int shard);

        /** Returns the aliases, with every change to them that has been acknowledged so far. */
        Aliases aliases();

        /** Returns a number that every acknowledged change has raised. */
        default long sequence() {
            return IntStream.range(0, shards()).mapToLong(this::floor).sum();
        }
    }

    /**
     * How a root reaches nodes.
     *
     * @param token empty for none. It needs the read right on every index, and for backups the admin right
     * @param tls null for plain text. A node's certificate must name the host that the node announces
     * @param hedgeDelay how long a replica may take before another is asked too
     */
    public record LinkOptions(String token, @Nullable SSLContext tls, Duration hedgeDelay) {

        @Override
        public String toString() {
            return "links " + (tls == null ? "in plain text" : "over TLS") + (token.isEmpty() ? "" : ", with a token");
        }
    }

    private record ShardPeers(List<Replica> replicas, List<Peer> peers) {}

    private static final ShardPeers NONE = new ShardPeers(List.of(), List.of());

    /** Of so many requests to shards, one may be doubled early. More would add load where load is the trouble. */
    private static final int REQUESTS_PER_HEDGE = 10;

    private static final int MAX_CREDIT = 100 * REQUESTS_PER_HEDGE;

    final Membership membership;
    final LinkOptions options;
    final ReplyBudget replyBudget;
    private final Map<Integer, ShardPeers> byShard = new ConcurrentHashMap<>();
    private final AtomicInteger credit = new AtomicInteger(MAX_CREDIT);
    private final LongAdder rounds = new LongAdder();
    private boolean closed;

    public Peers(Membership membership, LinkOptions options, ReplyBudget replyBudget) {
        this.replyBudget = replyBudget;
        this.membership = membership;
        this.options = options;
    }

    /**
     * Returns a shard's replicas in the order in which to ask them. Equal affinities give equal orders, on any root, for
     * as long as the replicas answer.
     */
    List<Peer> of(int shard, int affinity) {
        ShardPeers known = byShard.getOrDefault(shard, NONE);
        List<Peer> peers = known.replicas.equals(membership.replicas(shard)) ? known.peers : renew(shard);
        List<Peer> trusted = new ArrayList<>(peers.size());
        List<Peer> suspected = new ArrayList<>();
        long nowNs = System.nanoTime();
        for (int i = 0; i < peers.size(); i++) {
            Peer peer = peers.get(Math.floorMod((long) affinity + i, peers.size()));
            (peer.isSuspected(nowNs) ? suspected : trusted).add(peer);
        }
        trusted.addAll(suspected);
        return trusted;
    }

    private synchronized List<Peer> renew(int shard) {
        List<Replica> replicas = closed ? List.of() : membership.replicas(shard);
        Map<Replica, Peer> old = new HashMap<>();
        byShard.getOrDefault(shard, NONE).peers.forEach(peer -> old.put(peer.replica(), peer));
        List<Peer> peers = new ArrayList<>();
        for (Replica replica : replicas) {
            peers.add(Objects.requireNonNullElseGet(old.remove(replica), () -> new Peer(replica, options)));
        }
        peers.sort(Comparator.comparingLong(peer -> peer.replica().id()));
        old.values().forEach(Peer::close);
        byShard.put(shard, new ShardPeers(replicas, peers));
        return peers;
    }

    /** Counts a round of so many requests. */
    void count(int requests) {
        rounds.increment();
        if (credit.get() < MAX_CREDIT) {
            credit.addAndGet(requests);
        }
    }

    boolean tryHedge() {
        return credit.getAndUpdate(left -> left < REQUESTS_PER_HEDGE ? left : left - REQUESTS_PER_HEDGE)
                >= REQUESTS_PER_HEDGE;
    }

    /** Returns how often any request has gone out to the shards and waited for them. */
    public long rounds() {
        return rounds.sum();
    }

    @Override
    public synchronized void close() {
        closed = true;
        byShard.values().forEach(known -> known.peers.forEach(Peer::close));
    }
}
