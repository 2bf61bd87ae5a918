package dev.dunlin.internal.cluster.root;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.cluster.root.StatisticsGatherer.StatisticsCache.Answer;
import dev.dunlin.internal.cluster.root.Workers.Planner;
import dev.dunlin.internal.cluster.root.link.Fanout;
import dev.dunlin.internal.cluster.root.link.Peer;
import dev.dunlin.internal.cluster.shard.IndexCatalog;
import dev.dunlin.internal.cluster.shard.KnownStatistics;
import dev.dunlin.internal.cluster.shard.StatisticCodec;
import dev.dunlin.internal.protocol.messages.ShardReadKind;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.search.gather.JointCatalogs;
import dev.dunlin.internal.search.gather.Parts.Use;
import dev.dunlin.internal.search.plan.FieldCatalog;
import dev.dunlin.internal.search.plan.FieldSize;
import dev.dunlin.internal.search.plan.Frequency;
import dev.dunlin.internal.search.plan.FuzzyTerms;
import dev.dunlin.internal.search.plan.GlobalStatistics;
import dev.dunlin.internal.search.plan.Now;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.Statistic;
import dev.dunlin.model.DunlinException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * What one request has found out about the whole index. It starts by <i>assuming</i> that the shards would answer as they
 * last did. Nothing that rests on that reaches a client before the shards have confirmed it. One thread owns it.
 */
final class StatisticsGatherer implements GlobalStatistics {

    private final Fanout fanout;
    private final StatisticsCache cache;
    private final Workers workers;
    private final Map<Statistic<?>, Answer[]> byShard = new HashMap<>();
    private final Map<Statistic<?>, Object> merged = new HashMap<>();

    /** The statistics that the latest run asked for, and those among them that had no answer. */
    private final Set<Statistic<?>> asked = new LinkedHashSet<>();

    private final Set<Statistic<?>> missing = new LinkedHashSet<>();
    /** What {@code now} stands for on every shard, once the request has needed it. */
    private @Nullable Long nowMs;

    private boolean assuming = true;
    private Use use = Use.ANSWER;

    StatisticsGatherer(Fanout fanout, StatisticsCache cache, Workers workers) {
        this.fanout = fanout;
        this.cache = cache;
        this.workers = workers;
    }

    /** Runs the work on a snapshot without segments, again and again, until it has every statistic that it needs. */
    <T> T settle(Use purpose, BiFunction<Planner, Snapshot, T> work) {
        return settleEach(purpose, work).getFirst();
    }

    /** Does the same for each of the different settings that the indexes have. */
    <T> List<T> settleEach(Use purpose, BiFunction<Planner, Snapshot, T> work) {
        use = purpose;
        while (true) {
            asked.clear();
            missing.clear();
            try {
                // Replicas that were last asked before and after a rebuild have catalogs that do not merge.
                JointCatalogs catalogs = findCatalogs();
                List<T> result = catalogs == null
                        ? null
                        : workers.withPlanner(planner ->
                                catalogs.onEach(fanout.indexes(), this, blank -> work.apply(planner, blank)));
                if (result != null && missing.isEmpty() && !(assuming && use == Use.ANSWER)) {
                    return result;
                }
            } catch (DunlinException refusal) {
                // What is refused on a guess may be right after all.
                if (!assuming && missing.isEmpty()) {
                    throw refusal;
                }
            }
            fetch(List.copyOf(assuming ? asked : missing));
        }
    }

    /** Asks the shards now, and keeps nothing of any earlier run. */
    <A> A ask(Statistic<A> statistic) {
        byShard.clear();
        fetch(List.of(statistic));
        return Objects.requireNonNull(find(statistic));
    }

    private void fetch(List<Statistic<?>> wanted) {
        if (assuming) {
            assuming = false;
            byShard.clear();
        }
        Packer out = new Packer();
        out.list(wanted, statistic -> StatisticCodec.pack(statistic, out));
        fanout.ask(ShardReadKind.ASK, out.toBytes()).forEach(reply -> accept(reply, wanted));
    }

    /** Takes one shard's present answers. */
    void accept(Fanout.Reply reply, List<Statistic<?>> wanted) {
        merged.clear();
        List<byte[]> answers = reply.body().list(reply.body()::bytes);
        for (int i = 0; i < wanted.size(); i++) {
            Statistic<?> statistic = wanted.get(i);
            byShard.computeIfAbsent(statistic, _ -> new Answer[clusterShards()])[reply.shard()] =
                    cache.learn(reply.peer(), fanout.index(), statistic, answers.get(i), isRemembered(statistic));
        }
    }

    private boolean isRemembered(Statistic<?> statistic) {
        return use != Use.ANSWER || statistic instanceof IndexCatalog;
    }

    @Override
    @SuppressWarnings("unchecked") // A statistic is only ever paired with what it has read or merged.
    public <A> @Nullable A find(Statistic<A> statistic) {
        if (statistic instanceof Now) {
            nowMs = nowMs != null ? nowMs : System.currentTimeMillis();
            return (A) nowMs;
        }
        // A lone shard's own statistics are those of the whole.
        if ((statistic instanceof Frequency || statistic instanceof FieldSize)
                && (use != Use.SCORES || shards() == 1)) {
            return null;
        }
        asked.add(statistic);
        A whole = (A) merged.get(statistic);
        if (whole != null) {
            return whole;
        }
        Answer[] answers = byShard.containsKey(statistic) ? byShard.get(statistic) : recall(statistic);
        if (answers == null) {
            missing.add(statistic);
            return null;
        }
        Answer first = answers[fanout.shards().getFirst()];
        whole = (A) first.value();
        for (int shard : fanout.shards().subList(1, fanout.shards().size())) {
            boolean sameCatalog = whole instanceof FieldCatalog && answers[shard].hash() == first.hash();
            whole = sameCatalog ? whole : statistic.merge(whole, (A) answers[shard].value());
        }
        merged.put(statistic, whole);
        return whole;
    }

    private Answer @Nullable [] recall(Statistic<?> statistic) {
        if (!assuming || !isRemembered(statistic)) {
            return null;
        }
        Answer[] answers = new Answer[clusterShards()];
        for (int shard : fanout.shards()) {
            Peer peer = fanout.first(shard);
            Answer answer = peer == null ? null : cache.recall(peer, fanout.index(), statistic);
            if (answer == null) {
                return null;
            }
            answers[shard] = answer;
        }
        byShard.put(statistic, answers);
        return answers;
    }

    @Override
    public boolean lacksAnswers() {
        return !missing.isEmpty();
    }

    @Override
    public int shards() {
        return clusterShards() * fanout.indexes().size();
    }

    private int clusterShards() {
        return fanout.shards().size() + fanout.missingShards();
    }

    JointCatalogs catalogs() {
        return Objects.requireNonNull(findCatalogs());
    }

    private @Nullable JointCatalogs findCatalogs() {
        List<FieldCatalog> own = new ArrayList<>();
        for (String index : fanout.indexes()) {
            Optional.ofNullable(find(new IndexCatalog(index))).ifPresent(own::add);
        }
        return own.size() == fanout.indexes().size() ? JointCatalogs.of(own) : null;
    }

    /** Asks the shards for the schema of each index. */
    List<Fields> fields() {
        fetch(fanout.indexes().stream().<Statistic<?>>map(IndexCatalog::new).toList());
        return fanout.indexes().stream()
                .map(index ->
                        Objects.requireNonNull(find(new IndexCatalog(index))).fields())
                .toList();
    }

    /** Returns whether there are several indexes, or any shard's catalog differs from another's. */
    boolean isUneven() {
        IndexCatalog catalog = new IndexCatalog(fanout.indexes().getFirst());
        long first = hashOf(catalog, fanout.shards().getFirst());
        return fanout.indexes().size() > 1
                || fanout.shards().stream().anyMatch(shard -> hashOf(catalog, shard) != first);
    }

    /** Returns the answers that the latest run used. */
    KnownStatistics statistics() {
        Map<Statistic<?>, Object> known = new LinkedHashMap<>();
        List.copyOf(asked).forEach(statistic -> known.put(statistic, Objects.requireNonNull(find(statistic))));
        known.keySet().removeIf(IndexCatalog.class::isInstance);
        if (nowMs != null) {
            known.put(Now.STATISTIC, nowMs);
        }
        return new KnownStatistics(shards(), known, new LinkedHashSet<>());
    }

    /** Returns the fingerprint of what a shard is assumed to answer, or nothing if it has answered during this request. */
    OptionalLong assumption(int shard, List<Statistic<?>> basis) {
        LongStream hashes = basis.stream().mapToLong(statistic -> hashOf(statistic, shard));
        return assuming ? OptionalLong.of(StatisticCodec.fingerprint(hashes)) : OptionalLong.empty();
    }

    private long hashOf(Statistic<?> statistic, int shard) {
        return Objects.requireNonNull(byShard.get(statistic))[shard].hash();
    }

    /** Notes that every shard has confirmed or corrected what was assumed, or has been left out. */
    void endAssuming() {
        if (assuming) {
            assuming = false;
            merged.clear();
        }
    }

    /**
     * What replicas have lately answered. It is only a guess at what they would answer now: a search that rests on it has
     * each shard confirm it. Thread-safe.
     */
    static final class StatisticsCache {
        /** One shard's answer, with the size and the hash of its bytes. */
        record Answer(Object value, int bytes, long hash) {}

        private record Key(long replica, String index, Statistic<?> statistic) {}

        /** About what an entry takes besides its answer, with a term of usual length. */
        private static final int ENTRY_BYTES = 300;

        /** Objects take about so many times the bytes that they were read from. */
        private static final int OBJECT_OVERHEAD = 8;

        private final Cache<Key, Answer> answers = Caffeine.newBuilder()
                .maximumWeight(Runtime.getRuntime().maxMemory() / 16)
                .<Key, Answer>weigher((key, answer) ->
                        ENTRY_BYTES + key.index.length() + textBytes(key.statistic) + OBJECT_OVERHEAD * answer.bytes)
                .executor(Runnable::run)
                .build();

        /** A fuzzy word is the only part of a statistic that can be very long. */
        private static int textBytes(Statistic<?> statistic) {
            return statistic instanceof FuzzyTerms fuzzy ? 2 * fuzzy.word().length() : 0;
        }

        @Nullable
        Answer recall(Peer peer, String index, Statistic<?> statistic) {
            return answers.getIfPresent(new Key(peer.replica().id(), index, statistic));
        }

        /** Reads an answer, unless it is the known one, since a catalog is slow to read. Only what searches ask is kept. */
        Answer learn(Peer peer, String index, Statistic<?> statistic, byte[] bytes, boolean keep) {
            long hash = StatisticCodec.hash(bytes);
            Answer answer = keep ? recall(peer, index, statistic) : null;
            if (answer == null || answer.hash != hash) {
                answer = new Answer(statistic.unpackAnswer(new Unpacker(bytes)), bytes.length, hash);
                if (keep) {
                    answers.put(new Key(peer.replica().id(), index, statistic), answer);
                }
            }
            return answer;
        }
    }
}
