package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.http.routes.WebNode.BOOKS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.ClientException;
import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.Ports;
import dev.dunlin.internal.node.http.HttpOptions;
import dev.dunlin.internal.node.monitor.SlowQueryOptions;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MonitoringTest {
    @TempDir
    Path folder;

    private static double requests(WebNode web, String transport, String operation) {
        return web.metric(
                "request_duration_seconds_count{operation=\"" + operation + "\",transport=\"" + transport + "\"}");
    }

    @Test
    void eachRequestOfBothPortsCountsOnceUnderItsKind() throws IOException {
        try (WebNode web = new WebNode(folder);
                DunlinClient client = DunlinClient.connect("127.0.0.1", web.node.port())) {
            client.ensureIndex("books", IndexOptions.defaults());
            RemoteIndex books = client.index("books");
            books.put("1", "{\"text\":\"tea\"}");
            books.search(SearchRequest.of("tea"));
            books.search(SearchRequest.of("tea").withFilter("tea"));
            assertThrows(ClientException.class, () -> books.search(SearchRequest.of("(tea")));
            assertThrows(ClientException.class, () -> books.deleteByQuery("(tea"));
            assertTrue(books.get("1").isPresent());
            web.get(BOOKS + "/search?q=tea").expect(200);
            web.get("/v1/indexes/missing/search?q=tea").expect(404);
            web.ask("POST " + BOOKS + "/documents", "{\"id\":2}\n{\"id\":3}").expect(200);

            assertEquals(
                    List.of(3.0, 2.0, 1.0, 1.0, 2.0, 1.0),
                    List.of(
                            requests(web, "binary", "search"),
                            requests(web, "binary", "write"),
                            requests(web, "binary", "get"),
                            requests(web, "binary", "admin"),
                            requests(web, "http", "search"),
                            requests(web, "http", "write")));
            assertEquals(2, web.metric("request_errors_total{code=\"BAD_QUERY\",transport=\"binary\"}"));
            assertEquals(1, web.metric("request_errors_total{code=\"NO_SUCH_INDEX\",transport=\"http\"}"));
            assertEquals(3, web.metric("write_records_total{outcome=\"applied\"}"));
            assertEquals(1, web.metric("write_records_total{outcome=\"rejected\"}"));
            assertEquals(2, web.metric("log_sync_duration_seconds_count"));
            assertEquals(1, web.metric("connections{transport=\"binary\"}"));
        }
    }

    @Test
    void theTiersFollowTheDocumentsThroughASealAndAMerge() throws IOException {
        // With one deletion among so many, no merge starts by itself.
        String lines = IntStream.range(0, 50)
                .mapToObj(id -> "{\"id\":" + id + ",\"text\":\"tea\"}\n")
                .collect(Collectors.joining());
        try (WebNode web = new WebNode(folder);
                DunlinClient client = DunlinClient.connect("127.0.0.1", web.node.port())) {
            web.ask("PUT " + BOOKS, null).expect(201);
            web.ask("POST " + BOOKS + "/documents", lines).expect(200);
            assertEquals(50, web.metric("documents{index=\"books\",tier=\"live\"}"));
            assertTrue(web.metric("off_heap_bytes{use=\"live\"}") > 0);
            client.index("books").merge("fast");
            web.ask("DELETE " + BOOKS + "/documents/2", null).expect(200);
            assertEquals(1, web.metric("deleted_documents{index=\"books\",tier=\"fast\"}"));
            client.index("books").merge("fast");

            assertEquals(0, web.metric("documents{index=\"books\",tier=\"live\"}"));
            assertEquals(49, web.metric("documents{index=\"books\",tier=\"fast\"}"));
            assertEquals(1, web.metric("merges_total{outcome=\"completed\"}"));
            assertTrue(web.metric("seals_total{outcome=\"completed\"}") >= 1);
            double bytes = Double.parseDouble((String) web.get(BOOKS + "/stats").at("segments", "0", "bytes"));
            assertEquals(bytes, web.metric("segment_bytes{index=\"books\",tier=\"fast\"}"));
            assertEquals(bytes, web.metric("merge_written_bytes_total"));
            assertTrue(web.metric("mapped_files") >= 1 && web.metric("mapped_bytes") >= bytes);

            client.index("books").merge("compact");
            assertEquals(49, web.metric("documents{index=\"books\",tier=\"compact\"}"));
            assertEquals(0, web.metric("segments{index=\"books\",tier=\"fast\"}"));
            assertTrue(web.metric("cache_limit_bytes") > 0);
        }
    }

    @Test
    void aPortWithNoEngineYetIsAliveButNotReady() throws IOException {
        try (Ports ports = Ports.bind(NodeOptions.of(folder).withPort(0).withHttp(new HttpOptions(0, List.of())));
                HttpLine line = new HttpLine(ports.web().address().getPort())) {
            line.ask("GET /health", null).expect(200);
            line.ask("GET /ready", null).refused(503, "UNAVAILABLE", "starting");
            line.ask("GET /v1/indexes", null).refused(503, "UNAVAILABLE", "starting");
        }
    }

    @Test
    void aRefusedHandshakeCountsAsAnError() throws IOException {
        try (WebNode web = new WebNode(folder, options -> options.withAccess(WebNode.tokens("read:*")))) {
            assertThrows(
                    ClientException.class,
                    () -> DunlinClient.connect("127.0.0.1", web.node.port()).close());
            String text = web.get("/metrics?name[]=dunlin_request_errors_total", WebNode.bearer("read:*"))
                    .body();
            assertTrue(text.contains("{code=\"UNAUTHENTICATED\",transport=\"binary\"} 1.0"), text);
        }
    }

    @Test
    void theManualListsExactlyTheMetricsThatAreServed() throws IOException {
        try (WebNode web = new WebNode(folder)) {
            web.ask("PUT " + BOOKS, null).expect(201);
            String text = web.get("/metrics").expect(200).body();
            Set<String> served = names("(?<=# TYPE )dunlin_\\w+", text);
            served.addAll(List.of("dunlin_certificate_expiry_timestamp_seconds", "dunlin_process_mappings"));
            String manual = Files.readString(Path.of(System.getProperty("dunlin.root"), "docs/monitoring.md"));
            assertEquals(names("(?<=`)dunlin_\\w+(?=`)", manual), served);
            assertTrue(
                    text.contains("\njvm_memory_used_bytes{area=\"heap\"} ") && text.contains("\nprocess_open_fds "),
                    text);
        }
    }

    private static Set<String> names(String pattern, String text) {
        return Pattern.compile(pattern)
                .matcher(text)
                .results()
                .map(MatchResult::group)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    @Test
    void theSlowQueryLogKeepsTextAsTextAndHoldsNoSecret() throws IOException, InterruptedException {
        Path file = folder.resolve("slow.jsonl");
        Path rotated = folder.resolve("slow.jsonl.1");
        String hostile = "tea\n{\"forged\":1}\u001b[2J\u202e\u0085";
        String token = WebNode.bearer("admin:*");
        try (WebNode web = new WebNode(
                        folder,
                        options -> options.withAccess(WebNode.tokens("admin:*"))
                                .withSlowQueries(new SlowQueryOptions(Duration.ZERO, file)));
                DunlinClient client = DunlinClient.connect(
                        "127.0.0.1", web.node.port(), ClientOptions.defaults().withToken(WebNode.secret("admin:*")))) {
            web.ask("PUT " + BOOKS, null, token).expect(201);
            web.get(BOOKS + "/search?q=" + WebNode.encode(hostile), token).expect(400);
            WebNode.await("the line is written", () -> file.toFile().length() > 0);
            Files.move(file, rotated);
            web.get(BOOKS + "/search?q=tea&token=" + WebNode.secret("admin:*"), token)
                    .expect(400);
            client.index("books")
                    .search(SearchRequest.of("é".repeat(50_000)).withOffset(2).withLimit(3));
            client.index("books")
                    .search(SearchRequest.of("tea")
                            .withFilter("milk ".repeat(99))
                            .withFacet("kind", 1));
            client.index("books").suggest("gre", 4);
            client.index("books").put("1", "{}");
            assertEquals(
                    List.of("gre", "tea"),
                    web.get(BOOKS + "/slow-queries?limit=2", token).at("queries", "*", "query"));
        }
        String first = Files.readString(rotated);
        assertTrue(first.matches("[ -~]+\n"), first);
        assertEquals(
                List.of(hostile, "BAD_QUERY", "http"),
                List.of(Json.at(first, "query"), Json.at(first, "error"), Json.at(first, "transport")));
        String rest = "[" + String.join(",", Files.readAllLines(file)) + "]";
        assertEquals(List.of("é".repeat(2000) + "…", "tea", "gre"), Json.at(rest, "*", "query"));
        assertEquals("true", String.valueOf(Json.at(rest, "0", "cut")));
        assertEquals(List.of("3", "10", "4"), Json.at(rest, "*", "limit"));
        assertEquals(List.of("token0", "token0", "token0"), Json.at(rest, "*", "tokenName"));
        assertEquals(
                List.of(List.of("milk ".repeat(99)), List.of("kind")),
                List.of(Json.at(rest, "1", "filters"), Json.at(rest, "1", "facets")));
        assertFalse((first + rest).contains("secret"));
        assertEquals("rw-------", PosixFilePermissions.toString(Files.getPosixFilePermissions(file)));
    }

    @Test
    void aQuickQueryIsNotLoggedAndALogThatCannotBeWrittenStopsTheStart() throws IOException {
        Path file = folder.resolve("slow.jsonl");
        try (WebNode web = new WebNode(
                folder, options -> options.withSlowQueries(new SlowQueryOptions(Duration.ofHours(1), file)))) {
            web.ask("PUT " + BOOKS, null).expect(201);
            web.get(BOOKS + "/search?q=tea").expect(200);
            assertEquals(
                    "{\"thresholdMs\":3600000,\"queries\":[]}\n",
                    web.get(BOOKS + "/slow-queries").body());
        }
        assertEquals("", Files.readString(file));
        SlowQueryOptions nowhere = new SlowQueryOptions(Duration.ZERO, folder.resolve("missing/slow.jsonl"));
        DunlinException failure = assertThrows(
                DunlinException.class, () -> new WebNode(folder, options -> options.withSlowQueries(nowhere)));
        assertTrue(failure.getMessage().contains("missing/slow.jsonl"), failure.getMessage());
    }
}
