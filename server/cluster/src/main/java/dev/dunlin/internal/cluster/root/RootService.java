package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.base.shard.Shards;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.TopCounts;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.root.StatisticsGatherer.StatisticsCache;
import dev.dunlin.internal.cluster.root.Workers.Planner;
import dev.dunlin.internal.cluster.root.link.Fanout;
import dev.dunlin.internal.cluster.root.link.Peers;
import dev.dunlin.internal.cluster.root.link.Peers.Membership;
import dev.dunlin.internal.index.Scan;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.alias.Aliases;
import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.json.VocabularyJson;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.service.Change;
import dev.dunlin.internal.node.service.Read;
import dev.dunlin.internal.node.service.Service;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.ShardReadKind;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.search.gather.JointCatalogs;
import dev.dunlin.internal.search.gather.MergedSearch;
import dev.dunlin.internal.search.gather.Parts.Use;
import dev.dunlin.internal.search.lexicon.Census;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Suggestion;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Token;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** A cluster's indexes. Reads go to one replica of each shard, and changes to Kafka. Thread-safe. */
final class RootService implements Service {
    private final Membership membership;
    private final Changes changes;
    private final Peers peers;
    private final Workers workers;
    private final StatisticsCache cache = new StatisticsCache();
    private final AtomicLong lastStamp = new AtomicLong();

    RootService(Membership membership, Changes changes, Peers peers, Workers workers) {
        this.membership = membership;
        this.changes = changes;
        this.peers = peers;
        this.workers = workers;
    }

    @Override
    public Read<List<String>> indexNames(long deadlineNs) {
        Fanout fanout = fanout("", deadlineNs);
        return workers.read(fanout, 1, () -> fanout.ask(ShardReadKind.LIST, Fanout.NO_BODY))
                .then(replies -> replies.stream()
                        .flatMap(reply -> reply.body().texts().stream())
                        .distinct()
                        .sorted()
                        .toList());
    }

    @Override
    public Aliases aliases() {
        return membership.aliases();
    }

    @Override
    public Change<?> changeAliases(List<AliasChange> steps) {
        Aliases.check(steps);
        return publishing(() -> changes.apply("", new Command.ChangeAliases(steps)));
    }

    /** The query picks the replicas, so that its pages come from the same ones, whose scores agree to the last bit. */
    @Override
    public Read<Result> search(IndexSelection indexes, SearchRequest request, long deadlineNs) {
        boolean partial = request.option(SearchOption.ALLOW_PARTIAL);
        Fanout fanout = new Fanout(peers, "", request.query().hashCode(), deadlineNs, partial);
        return covering(indexes, fanout, gathered(request), () -> search(indexes, request, fanout));
    }

    /** Shards are left out of all the searches or of none, and so only if every search allows it. */
    @Override
    public <T> Read<List<T>> searchMany(IndexSelection indexes, List<Search<T>> searches, long deadlineNs) {
        List<SearchRequest> requests = searches.stream().map(Search::request).toList();
        boolean partial = requests.stream().allMatch(request -> request.option(SearchOption.ALLOW_PARTIAL));
        int affinity = requests.isEmpty() ? 0 : requests.getFirst().query().hashCode();
        Fanout fanout = new Fanout(peers, "", affinity, deadlineNs, partial);
        Supplier<List<T>> inTurn = () -> searches.stream()
                .map(each -> each.answer(request -> search(indexes, request, fanout)))
                .toList();
        long gathered = requests.stream().mapToLong(this::gathered).max().orElse(1);
        return covering(
                indexes,
                fanout,
                gathered,
                () -> fanout.indexes().isEmpty() ? inTurn.get() : fanout.onOneSnapshot(inTurn));
    }

    /** Describes work whose fanout covers the selected indexes, of which there may be none. */
    private <T> Read<T> covering(IndexSelection indexes, Fanout fanout, long gathered, Supplier<T> work) {
        return workers.read(
                fanout,
                gathered,
                () -> indexes.run(() -> onEveryShard(fanout), RootService::isGone, names -> {
                    fanout.cover(names);
                    return work.get();
                }));
    }

    /** An index that only some shards have is being created or dropped, and so matches no pattern. */
    private static List<String> onEveryShard(Fanout fanout) {
        fanout.cover(List.of());
        List<Fanout.Reply> replies = fanout.ask(ShardReadKind.LIST, Fanout.NO_BODY);
        Set<String> names = new TreeSet<>(replies.getFirst().body().texts());
        replies.stream()
                .skip(1)
                .forEach(reply -> names.retainAll(Set.copyOf(reply.body().texts())));
        return List.copyOf(names);
    }

    private static boolean isGone(RuntimeException failure) {
        return failure instanceof RequestFailure known && known.code() == ErrorCode.NO_SUCH_INDEX;
    }

    private Result search(IndexSelection indexes, SearchRequest request, Fanout fanout) {
        if (fanout.indexes().isEmpty()) {
            return MergedSearch.ofNothing(request, indexes.noMatch());
        }
        StatisticsGatherer gatherer = gatherer(fanout);
        boolean namesIndexes = !fanout.indexes().equals(List.of(indexes.text()));
        SearchResult result = new MergedSearch(request, new ShardParts(fanout, gatherer, workers), namesIndexes).run();
        boolean stored = request.fields() && gatherer.catalogs().anyStores();
        return Result.of(result, fanout.missingShards(), stored);
    }

    /** Returns about how many hits and facet values the shards will send. */
    private long gathered(SearchRequest request) {
        long values =
                request.facets().values().stream().mapToLong(limit -> limit).sum();
        return ((long) request.offset() + request.limit() + values) * membership.shards();
    }

    @Override
    public Read<List<Suggestion>> suggest(
            IndexSelection indexes, String field, String typed, long limit, List<String> filters, long deadlineNs) {
        Fanout fanout = new Fanout(peers, "", typed.hashCode(), deadlineNs, false);
        long fromEach =
                TopCounts.first(Math.clamp(limit, 1, Limits.MAX_SUGGESTIONS)).depth();
        BiFunction<Planner, Snapshot, List<Suggestion>> work =
                (planner, blank) -> planner.suggester.suggest(blank, field, typed, limit, filters, deadlineNs);
        return covering(
                indexes,
                fanout,
                fromEach * membership.shards(),
                () -> fanout.indexes().isEmpty()
                        ? List.of()
                        : JointCatalogs.bestOf(gatherer(fanout).settleEach(Use.ANSWER, work), limit));
    }

    @Override
    public Read<List<Token>> analyze(String index, String field, String analyzer, String text, long deadlineNs) {
        Fanout fanout = new Fanout(peers, index, text.hashCode(), deadlineNs, true);
        return workers.read(
                fanout, 1, () -> gatherer(fanout).fields().getFirst().analyze(field, analyzer, text));
    }

    @Override
    public Read<Optional<Stored>> get(String index, byte[] id, long deadlineNs) {
        int shard = Shards.of(id, 0, id.length, membership.shards());
        Fanout fanout = new Fanout(peers, index, Arrays.hashCode(id), deadlineNs, false);
        return workers.read(fanout, 1, () -> {
            byte[] body = new Packer().bytes(id).toBytes();
            Unpacker in = fanout.askOne(shard, ShardReadKind.GET, body).body();
            return in.flag() ? Optional.of(new Stored(in.int64(), in.bytes())) : Optional.empty();
        });
    }

    @Override
    public Scan scan(String index, long deadlineNs) {
        return new DistributedScan(workers, pageDeadlineNs -> fanout(index, pageDeadlineNs), deadlineNs);
    }

    /** Any shard knows it, and one that is missing must not stop the writes to the others. */
    @Override
    public Read<Schema> schema(IndexSelection indexes, long deadlineNs) {
        Fanout fanout = new Fanout(peers, "", indexes.text().hashCode(), deadlineNs, true);
        return covering(
                indexes,
                fanout,
                1,
                () -> fanout.indexes().isEmpty()
                        ? Schema.empty()
                        : JointCatalogs.jointSchema(gatherer(fanout).fields().stream()
                                .map(Fields::schema)
                                .toList()));
    }

    @Override
    public Read<String> stats(String index, long deadlineNs) {
        Fanout fanout = fanout(index, deadlineNs);
        long sequence = membership.sequence();
        return workers.read(
                fanout, 1, () -> DistributedStats.of(fanout.ask(ShardReadKind.STATS, Fanout.NO_BODY), sequence));
    }

    @Override
    public Read<String> vocabulary(String index, long deadlineNs) {
        Fanout fanout = fanout(index, deadlineNs);
        long gathered = (long) Census.PAGE * membership.shards();
        return workers.read(fanout, gathered, () -> VocabularyJson.of(Census.take(gatherer(fanout)::ask)));
    }

    @Override
    public long sequence(String index) {
        return membership.sequence();
    }

    @Override
    public Change<?> write(String index, WriteBatch batch) {
        for (int record = 0; record < batch.size(); record++) {
            if (batch.isPut(record)) {
                batch.stamp(record, nextStamp());
            }
        }
        return publishing(() -> changes.write(index, batch));
    }

    /** Returns the time in microseconds, and never the same twice. */
    private long nextStamp() {
        return lastStamp.accumulateAndGet(1000 * System.currentTimeMillis(), (last, now) -> Math.max(last + 1, now));
    }

    @Override
    public Change<WriteBatch> deleteByQuery(String index, byte[] query, long deadlineNs) {
        Fanout fanout = fanout(index, deadlineNs);
        Read.Remote<Long> check =
                workers.read(fanout, 1, () -> DistributedDeletion.check(gatherer(fanout), query, deadlineNs));
        return DistributedDeletion.after(
                check.asChange(), query, batch -> publishing(() -> changes.write(index, batch)));
    }

    @Override
    public Change<?> create(String index, Settings settings, boolean ifMissing) {
        aliases().refuse(index);
        return publishing(() -> changes.apply(index, new Command.Create(settings, ifMissing)));
    }

    @Override
    public Change<?> ensure(String index, Settings settings) {
        return publishing(() -> changes.apply(index, new Command.Ensure(settings)));
    }

    @Override
    public Change<?> declare(String index, Schema added) {
        return publishing(() -> changes.apply(index, new Command.Declare(added)));
    }

    @Override
    public Change<?> rebuild(String index, Settings settings, boolean replacesSchema) {
        return publishing(() -> changes.apply(index, new Command.Rebuild(settings, replacesSchema)));
    }

    @Override
    public Change<?> cancelRebuild(String index) {
        return publishing(() -> changes.apply(index, Command.EndRebuild.CANCEL));
    }

    @Override
    public Change<?> drop(String index) {
        aliases().refuse(index);
        return publishing(() -> changes.apply(index, new Command.Drop()));
    }

    @Override
    public Change<?> merge(String index, Tier tier) {
        return publishing(() -> changes.apply(index, new Command.Merge(tier.toString())));
    }

    @Override
    public Change<String> backup(String index, String name, long deadlineNs) {
        Fanout fanout = fanout(index, deadlineNs);
        return workers.read(fanout, 1, () -> DistributedBackup.run(fanout, name))
                .asChange();
    }

    /** A backup lies on one replica's disk, so the others could not follow. */
    @Override
    public Change<?> restore(String backup, String source, String index, boolean replace) {
        throw new RequestFailure(
                ErrorCode.UNSUPPORTED,
                "a cluster's root cannot restore a backup, as the replicas would then differ. Start a replica with the backup as its data folder, or export the backup's documents and index them through the root");
    }

    private Change<Boolean> publishing(Supplier<CompletableFuture<?>> change) {
        return () -> changes.hasRoom() ? change.get().thenApply(_ -> true) : null;
    }

    private Fanout fanout(String index, long deadlineNs) {
        return new Fanout(peers, index, index.hashCode(), deadlineNs, false);
    }

    private StatisticsGatherer gatherer(Fanout fanout) {
        return new StatisticsGatherer(fanout, cache, workers);
    }
}
