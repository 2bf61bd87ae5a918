package dev.dunlin.internal.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.ClientException;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.internal.base.shard.Shards;
import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Envelope;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.cluster.replica.Replication;
import dev.dunlin.internal.cluster.root.Root;
import dev.dunlin.internal.cluster.root.link.Peers.LinkOptions;
import dev.dunlin.internal.cluster.root.link.ReplyBudget;
import dev.dunlin.internal.cluster.root.publish.Publisher;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.Node;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.cluster.ReplicaOptions;
import dev.dunlin.model.Durability;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Rebuilds through a real root, over real replicas on a fake Kafka. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ClusterRebuildTest {
    private static final int DOCUMENTS = 30;
    private static final IndexOptions NUMBERED =
            IndexOptions.defaults().withAnalyzer("english").withSchema("{\"fields\":{\"code\":\"integer\"}}");

    @TempDir
    Path scratch;

    private final Map<String, Node> nodes = new HashMap<>();
    private final List<AutoCloseable> opened = new ArrayList<>();
    private Rig rig;
    private Topics topics;
    private RemoteIndex books;

    @BeforeEach
    void start() throws IOException {
        rig = new Rig(scratch, 2);
        topics = Topics.open(rig.kafka, rig.options);
        Publisher publisher = rig.publisher();
        startNode("first", 0);
        startNode("second", 1);
        LinkOptions links = new LinkOptions("", null, Duration.ofMinutes(1));
        Root root =
                Root.start(options("root"), publisher.membership(), publisher.changes(), links, ReplyBudget.ofHeap());
        root.dependOn(publisher.failure(), publisher);
        DunlinClient client = DunlinClient.connect("127.0.0.1", root.address().getPort());
        opened.addAll(List.of(client, root));
        client.createIndex(Rig.INDEX, IndexOptions.defaults());
        books = client.index(Rig.INDEX);
        WriteBatch batch = new WriteBatch();
        IntStream.range(0, DOCUMENTS).forEach(id -> batch.put("" + id, document(id)));
        books.write(batch);
    }

    private static String document(Object code) {
        return "{\"text\":\"walking\",\"code\":\"" + code + "\"}";
    }

    private void startNode(String name, int shard) throws IOException {
        ReplicaOptions replica = new ReplicaOptions(shard, "127.0.0.1", false, List.of());
        Node node = Node.start(options(name), new Replication(rig.kafka, topics, rig.options, replica));
        nodes.put(name, node);
        Rig.until(() ->
                rig.publisher().membership().replicas(shard).stream().anyMatch(listed -> listed.port() == node.port()));
    }

    private NodeOptions options(String folder) {
        return NodeOptions.of(scratch.resolve(folder))
                .withPort(0)
                .withReaders(1)
                .withFolderOptions(FolderOptions.defaults().withDurability(Durability.PERIODIC));
    }

    @AfterEach
    void stop() {
        CloseHelper.closeAll(opened);
        CloseHelper.closeAll(nodes.values());
    }

    private void awaitEnd() {
        Rig.until(() -> !books.rebuildStatus().running());
    }

    /** Reads a replica's own documents with their versions, and its schema. */
    private List<Object> contentsOf(String node) {
        try (DunlinClient direct =
                DunlinClient.connect("127.0.0.1", nodes.get(node).port())) {
            RemoteIndex index = direct.index(Rig.INDEX);
            List<Object> contents =
                    new ArrayList<>(List.of(index.schema(), index.count("walk"), index.rebuildStatus()));
            index.scan(each -> contents.add(
                    each.id() + each.json() + index.get(each.id()).orElseThrow().version()));
            return contents;
        }
    }

    @Test
    void searchesSeeAllShardsChangeAtOnceAndAReplayEndsAlike() throws IOException {
        books.put("odd", document("many"));
        books.rebuild(NUMBERED);
        awaitEnd();
        assertTrue(books.rebuildStatus().failure().orElseThrow().contains("\"odd\""));
        books.put("odd", document("more"));
        books.delete("odd");

        AtomicBoolean ended = new AtomicBoolean();
        CompletableFuture<Void> load = CompletableFuture.runAsync(
                () -> {
                    long stemmed = 0;
                    for (int round = 0; !ended.get() || stemmed == 0; round++) {
                        long now = books.count("walk");
                        assertTrue(now == stemmed || now == DOCUMENTS, now + " after " + stemmed);
                        assertEquals(DOCUMENTS, books.count("walking"));
                        stemmed = now;
                        if (round % 20 == 0) {
                            books.update("" + round / 20 % DOCUMENTS, "{\"round\":" + round + "}");
                        }
                    }
                },
                task -> new Thread(task).start());
        try {
            books.rebuild(IndexOptions.defaults().withK1(2));
            books.rebuild(NUMBERED);
            assertThrows(ClientException.class, () -> books.put("odd", document("many")));
            books.declare("{\"fields\":{\"tag\":\"keyword\"}}");
            awaitEnd();
        } finally {
            ended.set(true);
        }
        load.join();
        assertFalse(books.rebuildStatus().failure().isPresent());
        assertTrue(books.stats().contains("\"k1\":2") && books.schema().contains("tag"), books.stats());
        assertEquals(10, books.count("+walk +code:[5 TO 14]"));

        int odd = Shards.of("odd", 2);
        startNode("late", odd);
        assertEquals(contentsOf(odd == 0 ? "first" : "second"), contentsOf("late"));
    }

    @Test
    void aChangeWhoseRootDiedAfterTheFirstShardIsFinishedAcrossARestart() throws IOException {
        nodes.remove("second").close();
        sendToFirstShard(new Command.Rebuild(new Settings("english", null, null, null, Schema.empty()), false));
        startNode("second", 1);
        assertEquals(DOCUMENTS, firstCountOfStems());
    }

    @Test
    void aSearchWaitsOutAnEndThatOnlyTheFirstShardHasHeardOf() {
        books.rebuild(NUMBERED);
        sendToFirstShard(new Command.EndRebuild(Command.EndRebuild.ANY_STEP, ""));
        assertEquals(DOCUMENTS, firstCountOfStems());
    }

    private void sendToFirstShard(Command command) {
        try (var producer = rig.kafka.producer()) {
            var _ = producer.send(
                    topics.record(0, new Envelope(topics.writes().id(), Envelope.NOBODY, 0, Rig.INDEX, command)));
        }
    }

    private long firstCountOfStems() {
        return LongStream.generate(() -> books.count("walk"))
                .filter(count -> count > 0)
                .findFirst()
                .orElseThrow();
    }
}
