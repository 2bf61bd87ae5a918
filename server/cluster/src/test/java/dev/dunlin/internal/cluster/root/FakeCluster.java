package dev.dunlin.internal.cluster.root;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.DunlinClient;
import dev.dunlin.internal.base.shard.Shards;
import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Replica;
import dev.dunlin.internal.cluster.root.link.Peers.LinkOptions;
import dev.dunlin.internal.cluster.root.link.Peers.Membership;
import dev.dunlin.internal.cluster.root.link.ReplyBudget;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.alias.Aliases;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.index.log.Operation;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.access.Access;
import dev.dunlin.model.Durability;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Tier;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.agrona.CloseHelper;

/** A real root over real nodes on loopback, with queues in the place of Kafka. The first replica that runs gives outcomes. */
final class FakeCluster implements Membership, Changes, AutoCloseable {
    static final LinkOptions PLAIN = links("", null);

    private final List<List<FakeReplica>> nodes = new ArrayList<>();
    private final List<List<Replica>> members = new CopyOnWriteArrayList<>();
    private final AtomicLongArray floors;
    private final List<AutoCloseable> opened = new ArrayList<>();
    private long end;
    private volatile Aliases aliases = Aliases.NONE;
    final Root root;

    /** Without stamps, shards count their serials from 0, as those of a bulk build do. */
    volatile boolean stamped = true;

    FakeCluster(Path folder, int shards, int replicas) throws IOException {
        this(folder, shards, replicas, Access.OPEN, new LinkOptions("", null, Duration.ofMinutes(1)));
    }

    /** Guards the nodes and the root alike. */
    FakeCluster(Path folder, int shards, int replicas, Access access, LinkOptions links) throws IOException {
        this(folder, shards, replicas, options -> options.withAccess(access), links);
    }

    FakeCluster(Path folder, int shards, int replicas, UnaryOperator<NodeOptions> settings, LinkOptions links)
            throws IOException {
        floors = new AtomicLongArray(shards);
        for (int shard = 0; shard < shards; shard++) {
            nodes.add(new ArrayList<>());
            for (int copy = 0; copy < replicas; copy++) {
                NodeOptions options = settings.apply(options(folder.resolve(shard + "-" + copy)));
                nodes.get(shard).add(new FakeReplica(options, 100L * shard + copy, shard, shards));
                opened.add(node(shard, copy).node);
            }
            members.add(nodes.get(shard).stream().map(node -> node.replica).toList());
        }
        root = startRoot(settings, links, ReplyBudget.ofHeap());
    }

    static LinkOptions links(String token, SSLContext tls) {
        return new LinkOptions(token, tls, Duration.ofMillis(50));
    }

    static NodeOptions options(Path folder) {
        return NodeOptions.of(folder)
                .withPort(0)
                .withReaders(1)
                .withFolderOptions(FolderOptions.defaults().withDurability(Durability.PERIODIC));
    }

    Root startRoot(Access access, LinkOptions links) throws IOException {
        return startRoot(options -> options.withAccess(access), links, ReplyBudget.ofHeap());
    }

    Root startRoot(UnaryOperator<NodeOptions> settings, LinkOptions links, ReplyBudget replyBudget) throws IOException {
        Root started = Root.start(settings.apply(options(Path.of(""))), this, this, links, replyBudget);
        opened.add(started);
        return started;
    }

    DunlinClient connect() {
        return connect(root);
    }

    DunlinClient connect(Root target) {
        DunlinClient client = DunlinClient.connect("127.0.0.1", target.address().getPort());
        opened.add(client);
        return client;
    }

    FakeReplica node(int shard, int copy) {
        return nodes.get(shard).get(copy);
    }

    void announce(int shard, Replica... replicas) {
        members.set(shard, List.of(replicas));
    }

    @Override
    public int shards() {
        return floors.length();
    }

    @Override
    public List<Replica> replicas(int shard) {
        return members.get(shard);
    }

    @Override
    public long floor(int shard) {
        return floors.get(shard);
    }

    @Override
    public Aliases aliases() {
        return aliases;
    }

    @Override
    public boolean hasRoom() {
        return true;
    }

    @Override
    public CompletableFuture<?> write(String index, WriteBatch batch) {
        return publish((engine, shard) -> {
            WriteBatch part = new WriteBatch();
            List<Integer> records = new ArrayList<>();
            IntStream.range(0, batch.size())
                    .forEach(record -> batch.read(record, (operation, bytes, offset, keyLength, jsonLength) -> {
                        if (operation == Operation.DELETE_BY_QUERY) {
                            part.deleteByQuery(bytes, offset, keyLength);
                            part.stamp(batch.stampOf(record));
                        } else if (Shards.of(bytes, offset, keyLength, shards()) != shard) {
                            return;
                        } else if (operation == Operation.DELETE) {
                            part.delete(bytes, offset, keyLength);
                        } else {
                            part.put(bytes, offset, keyLength, bytes, offset + keyLength, jsonLength);
                            part.stamp(stamped ? batch.stampOf(record) : 0);
                        }
                        part.require(records.size(), batch.conditionOf(record));
                        records.add(record);
                    }));
            CompletableFuture<WriteBatch> applied = new CompletableFuture<>();
            assertTrue(engine.submit(engine.index(index), part, applied::complete));
            applied.join();
            return () -> {
                for (int i = 0; i < records.size(); i++) {
                    batch.setRemoved(records.get(i), batch.removed(records.get(i)) + part.removed(i));
                    batch.setVersion(records.get(i), part.version(i));
                }
                part.errors().forEach((record, error) -> batch.reject(records.get(record), error));
            };
        });
    }

    @Override
    public CompletableFuture<?> apply(String index, Command command) {
        return change(engine -> switch (command) {
            case Command.Create(Settings settings, boolean ifMissing, String _) ->
                ifMissing && engine.indexNames().contains(index)
                        ? CompletableFuture.allOf()
                        : engine.create(
                                index, settings.over(IndexOptions.defaults()).withSchema(settings.schema()));
            case Command.Ensure(Settings settings) -> engine.declare(engine.index(index), settings.schema());
            case Command.Declare(var added) -> engine.declare(engine.index(index), added);
            case Command.Drop() -> engine.drop(index);
            case Command.ChangeAliases(var changes) ->
                engine.changeAliases(changes).thenRun(() -> aliases = engine.aliases());
            case Command.Merge(String tier) -> engine.merge(engine.index(index), Tier.of(tier));
            default -> throw new IllegalArgumentException(command.toString());
        });
    }

    private CompletableFuture<?> change(Function<Engine, CompletableFuture<?>> change) {
        return publish((engine, _) -> {
            change.apply(engine).join();
            return () -> {};
        });
    }

    /** A change returns what reports its outcome. */
    private synchronized CompletableFuture<?> publish(BiFunction<Engine, Integer, Runnable> change) {
        long offset = ++end;
        List<CompletableFuture<Runnable>> firsts = IntStream.range(0, shards())
                .mapToObj(shard -> nodes.get(shard).stream()
                        .filter(FakeReplica::isRunning)
                        .map(node -> node.apply(offset, engine -> change.apply(engine, shard)))
                        .toList()
                        .getFirst())
                .toList();
        return CompletableFuture.allOf(firsts.toArray(CompletableFuture<?>[]::new))
                .thenRun(() -> {
                    firsts.forEach(outcome -> outcome.join().run());
                    IntStream.range(0, shards()).forEach(shard -> floors.accumulateAndGet(shard, offset, Math::max));
                });
    }

    /** Each server lingers for a moment, so they close side by side. */
    @Override
    public void close() {
        try (ExecutorService closers = Executors.newVirtualThreadPerTaskExecutor()) {
            opened.forEach(each -> closers.execute(() -> CloseHelper.close(each)));
        }
    }
}
