package dev.dunlin.internal.cli.sample;

import dev.dunlin.client.ClientException;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.Explanation;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import dev.dunlin.client.SearchResult;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.client.WriteResult;
import dev.dunlin.internal.node.Node;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.access.Tokens;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * A client's conversation with an empty server, with every message of version 1. The kept recording is of these calls,
 * so they never change: a later version's messages get a list and a recording of their own.
 */
public final class Calls {
    /** May do everything. */
    public static final String SECRET = "the-token-of-the-tests";

    /** Differs from the other by one letter, and may only read. */
    public static final String WEAK_SECRET = "the-token-of-the-testz";

    private static final String SCHEMA = """
            {"fields": {"title": {"type": "text", "pairs": 2}, "tag": "keyword", "sold": "date", "v": "sparse"}}""";

    public static final List<Function<DunlinClient, Object>> ALL = List.of(
            client -> done(client::ping),
            client -> done(() -> client.createIndex(
                    Sample.INDEX,
                    IndexOptions.defaults()
                            .withAnalyzer("english")
                            .withK1(0.9f)
                            .withB(0.4f)
                            .withSchema(SCHEMA))),
            on(index -> describe(index.write(new WriteBatch()
                    .put("a", "{\"title\":\"green tea\",\"tag\":\"x\",\"n\":1,\"sold\":\"2024-05-17\",\"fresh\":true}")
                    .put("b", "{\"title\":\"green чай, green leaves\",\"tag\":\"y\",\"n\":2.5,\"v\":{\"tea\":1.5}}")
                    .put("c", "{\"title\":\"milk\"}")
                    .put("d", "{\"sold\":\"soon\"}")
                    .delete("e")))),
            on(index -> done(() -> index.merge("fast"))),
            on(index -> done(() -> index.declare("{\"fields\":{\"price\":\"float\"}}"))),
            on(index -> describe(index.search(
                    SearchRequest.of("\"green tea\"~2 v:tea^2 mil*").withTotal(true)))),
            on(index -> describe(index.search(SearchRequest.of("green")
                    .withFilter("n:[1 TO *]")
                    .withSort("tag:desc", "n", "sold", "fresh", "_score")
                    .withFacet("tag", 3)
                    .withFacet("n", 3)
                    .withSnippets(1, 40)
                    .withPairBonus(0.2f)
                    .withCursors(true)))),
            on(index -> index.search(SearchRequest.of("tea").withExplain(true)).hits().stream()
                    .map(hit -> hit.explanation().map(Explanation::score))
                    .toList()),
            on(index -> index.suggest("green ", 3)),
            on(index -> index.get("b").flatMap(found -> found.json())),
            on(index -> {
                List<String> ids = new ArrayList<>();
                index.scan(document -> ids.add(document.id()));
                return ids;
            }),
            on(index -> index.deleteByQuery("milk").deleted()),
            on(index -> index.schema().contains("\"price\"")),
            on(index -> index.stats().contains("\"documents\":2")),
            on(index -> index.vocabulary().contains("\"title\"")),
            on(index -> index.backup("monday").endsWith("monday")),
            DunlinClient::indexNames,
            on(index -> index.count("(tea")),
            client -> done(() -> client.dropIndex(Sample.INDEX)));

    private Calls() {}

    public static Node server(Path folder, BiConsumer<String, Throwable> log) throws IOException {
        Tokens tokens = Tokens.parse("all " + SECRET + " admin:*; some " + WEAK_SECRET + " read:def*", "the tests");
        return Node.start(NodeOptions.of(folder)
                .withPort(0)
                .withReaders(1)
                .withAccess(Access.OPEN.withTokens(tokens, null))
                .withLog(log));
    }

    /** Returns what a call gave, or the kind of its failure. */
    public static String outcome(Function<DunlinClient, Object> call, DunlinClient client) {
        try {
            return call.apply(client).toString();
        } catch (ClientException failure) {
            return failure.kind().name();
        }
    }

    private static Function<DunlinClient, Object> on(Function<RemoteIndex, Object> call) {
        return client -> call.apply(client.index(Sample.INDEX));
    }

    private static String done(Runnable call) {
        call.run();
        return "done";
    }

    private static Object describe(WriteResult result) {
        return result.rejections().stream()
                .map(each -> each.position() + " " + each.kind())
                .toList();
    }

    private static Object describe(SearchResult result) {
        return result.facets() + " "
                + result.hits().stream()
                        .map(hit -> List.of(hit.id(), hit.score(), hit.json(), hit.sortValues(), hit.snippets()))
                        .toList();
    }
}
