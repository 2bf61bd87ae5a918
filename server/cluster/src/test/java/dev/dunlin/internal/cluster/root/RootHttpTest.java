package dev.dunlin.internal.cluster.root;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.Rejection;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.client.WriteResult;
import dev.dunlin.internal.cluster.root.link.ReplyBudget;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.node.Node;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.http.HttpOptions;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The same HTTP requests go to a root over two shards and to one node, and must get the same replies. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RootHttpTest {
    private static final HttpOptions HTTP = new HttpOptions(0, List.of());
    private static final String DRINKS = "/v1/indexes/drinks";
    private static final String SCHEMA = Schema.empty()
            .with("price", FieldType.INTEGER)
            .with("taste", FieldType.SPARSE)
            .toJson();

    private final List<URI> servers = new ArrayList<>();

    @TempDir
    Path folder;

    /** Returns the status and the body, without the sequence number and the version, which differ by design. */
    private static String ask(URI server, String request, String body) throws IOException {
        byte[] bytes = body.getBytes(UTF_8);
        try (Socket socket = new Socket(server.getHost(), server.getPort())) {
            socket.getOutputStream()
                    .write((request + " HTTP/1.0\r\nConfirm-Drop: drinks\r\nHost: " + server.getAuthority()
                                    + "\r\nContent-Type: application/json\r\nContent-Length: " + bytes.length
                                    + "\r\n\r\n" + body)
                            .getBytes(UTF_8));
            String reply = new String(socket.getInputStream().readAllBytes(), UTF_8);
            return reply.substring(9, 13)
                    + reply.substring(reply.indexOf("\r\n\r\n") + 4).replaceAll("\"(sequence|version)\":\\d+", "");
        }
    }

    private String same(int status, String request, String body) throws IOException {
        String expected = ask(servers.getFirst(), request, body);
        assertTrue(expected.startsWith(status + " "), expected);
        assertEquals(expected, ask(servers.getLast(), request, body), request);
        return expected;
    }

    @Test
    void aRootAnswersAsOneNodeDoes() throws IOException {
        try (FakeCluster cluster = new FakeCluster(folder, 2, 1);
                Node node =
                        Node.start(FakeCluster.options(folder.resolve("one")).withHttp(HTTP))) {
            URI root = webOf(cluster, options -> options);
            servers.addAll(List.of(node.web().orElseThrow().address(), root));
            same(404, "GET " + DRINKS + "/search?q=tea", "");
            same(404, "PUT " + DRINKS + "/documents/1", "{}");
            same(201, "PUT " + DRINKS, "{\"analyzer\":\"english\",\"schema\":" + SCHEMA + "}");
            same(409, "PUT " + DRINKS, "");
            same(200, "GET /v1/indexes", "");
            same(422, "POST " + DRINKS + "/documents", lines() + "{\"id\":\"bad\",\"price\":\"dear\"}\n[]\n");
            same(201, "PUT " + DRINKS + "/documents/late", "{\"id\":\"late\",\"text\":\"green tea\"}");
            assertTrue(same(200, "GET " + DRINKS + "/search?q=*&limit=20", "").contains("\"total\":13"));
            same(200, "POST " + DRINKS + "/search", "{\"q\":\"teas\",\"facet\":\"price\",\"snippets\":1,\"offset\":2}");
            same(200, "GET " + DRINKS + "/search?q=green&sort=price&fields=false&total=false&allow-partial", "");
            same(200, "POST " + DRINKS + "/search", "{\"weights\":{\"leaf\":2}}");
            same(400, "GET " + DRINKS + "/search?q=(", "");
            same(200, "GET " + DRINKS + "/suggest?q=gr", "");
            same(200, "GET " + DRINKS + "/documents/3", "");
            same(200, "POST " + DRINKS + "/multi-search", """
{"searches": [{"q": "teas", "facet": "price"}, {"q": "("}, {"weights": {"leaf": 2}}, {"q": "gre*", "snippets": 1}]}""");
            same(200, "POST " + DRINKS + "/schema", "{\"fields\":{\"kind\":\"keyword\"}}");
            for (String rule : List.of("chai => tea", "chai => cup", "chai, green tea")) {
                same(200, "POST " + DRINKS + "/schema", "{\"synonyms\":[\"" + rule + "\"]}");
                same(200, "GET " + DRINKS + "/search?q=chai&snippets=1", "");
            }
            same(200, "POST " + DRINKS + "/schema", """
                    {"analysis": {"analyzer": {"mine": {"tokenizer": "ngram"}}}, "synonyms": []}""");
            same(200, "GET " + DRINKS + "/analyze?analyzer=mine&text=tea", "");
            same(400, "GET " + DRINKS + "/analyze?field=kind&text=tea", "");
            same(200, "GET " + DRINKS + "/schema", "");
            same(200, "POST " + DRINKS + "/merge?tier=compact", "");
            same(200, "GET " + DRINKS + "/vocabulary", "");
            assertEquals(export(servers.getFirst()), export(root));
            assertEquals(13, export(root).lines().count());
            assertMatches("201 .*shard 0.*shard 1.*", ask(root, "POST " + DRINKS + "/backup?name=monday", ""));
            assertMatches(
                    "400 .*UNSUPPORTED.*cannot restore.*",
                    ask(root, "POST " + DRINKS + "/restore?backup=monday&replace", ""));
            same(200, "PUT " + DRINKS + "/documents/3", "{\"text\":\"coffee\"}");
            same(200, "DELETE " + DRINKS + "/documents/3", "");
            same(404, "DELETE " + DRINKS + "/documents/3", "");
            same(404, "GET " + DRINKS + "/documents/3", "");
            same(200, "DELETE " + DRINKS + "/documents?q=green&dry-run", "");
            same(400, "DELETE " + DRINKS + "/documents?q=-txet:green&dry-run", "");
            assertTrue(same(200, "GET " + DRINKS + "/search?q=txet:green", "").contains("\"notes\""));
            same(200, "DELETE " + DRINKS + "/documents?q=green", "");
            same(400, "DELETE " + DRINKS + "/documents?q=(", "");
            same(200, "GET /ready", "");
            assertMatches("200 .*\"documents\":5,.*\"shards\".*", ask(root, "GET " + DRINKS + "/stats", ""));
            assertMatches("200 .*dunlin_connections.*", ask(root, "GET /metrics?name[]=dunlin_connections", ""));

            URI hasty = webOf(cluster, options -> RootLimitsTest.limited(options, 20, Duration.ofMillis(20)));
            CompletableFuture<Boolean> wake = cluster.node(0, 0).pause();
            assertMatches(
                    "400 .*LIMIT_EXCEEDED.*--search-timeout.*", ask(hasty, "GET " + DRINKS + "/search?q=tea", ""));
            assertMatches("504 .*DEADLINE_EXCEEDED.*", ask(root, "GET " + DRINKS + "/search?q=tea&timeout-ms=20", ""));
            wake.complete(true);

            cluster.announce(1);
            assertMatches("503 .*shard 1 has no live.*", ask(root, "GET " + DRINKS + "/search?q=tea", ""));
            assertMatches(
                    "200 .*\"missingShards\":1.*", ask(root, "GET " + DRINKS + "/search?q=tea&allow-partial", ""));
            same(201, "PUT " + DRINKS + "/documents/3", "{}");
            same(200, "DELETE " + DRINKS, "");
        }
    }

    @Test
    void aVersionFromARootIsGoodForOneWrite() throws IOException {
        try (FakeCluster cluster = new FakeCluster(folder, 2, 1)) {
            DunlinClient client = cluster.connect();
            client.createIndex("drinks", IndexOptions.defaults());
            RemoteIndex drinks = client.index("drinks");
            long version = drinks.create("a", "{}");
            assertEquals(version, drinks.get("a").orElseThrow().version());
            WriteResult result = drinks.write(new WriteBatch()
                    .put("b", "{}")
                    .replace("a", "{}", version)
                    .delete("a", version)
                    .create("b", "{}"));
            assertEquals(List.of(false, true), List.of(result.replaced(0), result.replaced(1)));
            assertEquals(
                    List.of(2, 3),
                    result.rejections().stream().map(Rejection::position).toList());
            assertEquals(result.version(1), drinks.get("a").orElseThrow().version());
        }
    }

    private static String export(URI server) throws IOException {
        HttpURLConnection connection =
                (HttpURLConnection) server.resolve(DRINKS + "/export").toURL().openConnection(Proxy.NO_PROXY);
        connection.setRequestMethod("POST");
        try (InputStream body = connection.getInputStream()) {
            return new String(body.readAllBytes(), UTF_8);
        }
    }

    @Test
    void everyShardAnswersManySearchesFromOneSnapshotAndThenLetsItGo() throws IOException, InterruptedException {
        try (FakeCluster cluster = new FakeCluster(folder, 2, 1)) {
            URI root = webOf(cluster, options -> options);
            ask(root, "PUT " + DRINKS, "{\"schema\":" + SCHEMA + "}");
            ask(root, "POST " + DRINKS + "/documents", lines());
            AtomicInteger written = new AtomicInteger();
            // Before each round that shard 0 answers, both shards get a document.
            cluster.node(0, 0).onRequest = _ -> IntStream.range(0, 2).forEach(shard -> {
                FakeReplica node = cluster.node(shard, 0);
                node.apply(node.offset(), engine -> put(engine, "late" + written.incrementAndGet()))
                        .join();
            });
            String reply = ask(root, "POST " + DRINKS + "/multi-search", """
{"searches": [{"q": "tea", "limit": 1}, {"q": "tea", "limit": 1}, {"q": "tea", "limit": 1}]}""");
            assertMatches("200 \\{\"results\":\\[(\\{\"total\":1\\d,.*?\\]\\}),\\1,\\1\\]\\}\n", reply);
            assertTrue(written.get() >= 8, "writes between the rounds");
            while (cluster.node(0, 0).pins.size() + cluster.node(1, 0).pins.size() > 0) {
                Thread.sleep(5);
            }
        }
    }

    private static boolean put(Engine engine, String id) {
        byte[] json = "{\"text\":\"tea\"}".getBytes(UTF_8);
        var batch = new dev.dunlin.internal.index.WriteBatch();
        batch.put(id.getBytes(UTF_8), 0, id.length(), json, 0, json.length);
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        return engine.submit(engine.index("drinks"), batch, _ -> done.complete(true)) && done.join();
    }

    private static String lines() {
        return IntStream.range(0, 12)
                .mapToObj(id -> "{\"id\":" + id + ",\"text\":\"" + (id % 2 == 0 ? "green" : "black")
                        + " tea\",\"price\":" + id % 3 + ",\"taste\":{\"leaf\":" + (1 + id % 4) + "}}\n")
                .collect(Collectors.joining());
    }

    private static URI webOf(FakeCluster cluster, UnaryOperator<NodeOptions> settings) throws IOException {
        return cluster.startRoot(
                        options -> settings.apply(options.withHttp(HTTP)), FakeCluster.PLAIN, ReplyBudget.ofHeap())
                .web()
                .orElseThrow()
                .address();
    }

    private static void assertMatches(String pattern, String reply) {
        assertTrue(reply.matches("(?s)" + pattern), reply);
    }
}
