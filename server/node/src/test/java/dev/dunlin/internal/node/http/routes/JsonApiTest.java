package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.http.routes.WebNode.BOOKS;
import static dev.dunlin.internal.node.http.routes.WebNode.encode;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.node.http.routes.HttpLine.Answer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JsonApiTest {
    private static final String DOCUMENTS = BOOKS + "/documents";
    private static WebNode web;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        web = new WebNode(folder);
    }

    @AfterAll
    static void stop() {
        web.close();
    }

    @BeforeEach
    void create() {
        web.ask("PUT " + BOOKS, "{\"k1\": 0.9, \"schema\": {\"fields\": {\"tag\": \"keyword\", \"a,b\": \"keyword\"}}}")
                .expect(201);
    }

    @AfterEach
    void drop() {
        web.ask("DELETE " + BOOKS, null, "Confirm-Drop: books").expect(200);
    }

    @Test
    void anIndexIsListedWithItsSettingsUntilItIsDropped() {
        web.ask("PUT " + BOOKS, null).refused(409, "INDEX_EXISTS", "books");
        web.ask("PUT /v1/indexes/notes?analyzer=english", null).expect(201);
        assertEquals(List.of("books", "notes"), web.get("/v1/indexes").at("indexes"));
        assertEquals("english", web.get("/v1/indexes/notes/stats").at("analyzer"));
        assertEquals("0.9", web.get(BOOKS + "/stats").at("k1"));
        web.ask("DELETE /v1/indexes/notes", null, "Confirm-Drop: notes").expect(200);
        web.get("/v1/indexes/notes/search?q=a").refused(404, "NO_SUCH_INDEX", "notes");
        web.ask("PUT /v1/indexes/notes?analyzer=klingon", null).refused(400, "BAD_REQUEST", "klingon");
    }

    @Test
    void aSearchReturnsTheChosenFieldsOrAllOrNone() {
        web.ask("PUT " + DOCUMENTS + "/1", "{\"text\": \"tea\", \"tag\": \"x\", \"a,b\": \"y\"}");
        String search = BOOKS + "/search?q=tea&fields=";
        assertEquals(
                Map.of("text", "tea", "tag", "x"), web.get(search + "tag,text").at("hits", "0", "fields"));
        assertEquals(
                Map.of("text", "tea", "tag", "x", "a,b", "y"),
                web.get(search + "true").at("hits", "0", "fields"));
        assertEquals(Map.of(), web.get(search + "false").at("hits", "0", "fields"));
        assertEquals(
                Map.of("a,b", "y"),
                web.ask("POST " + BOOKS + "/search", "{\"q\": \"tea\", \"fields\": [\"a,b\"]}")
                        .at("hits", "0", "fields"));
    }

    @Test
    void noNameLeadsOutOfTheDataFolder() {
        for (String name : List.of("..", "%2e%2e", "..%2Fbooks", "%2Ftmp%2Fx", "a%5Cb", "books;x", "BOOKS")) {
            web.ask("PUT /v1/indexes/" + name, null).expect(400);
            web.ask("DELETE /v1/indexes/" + name, null).expect(400);
        }
        web.get("/console/../console/main.js").expect(404);
        web.get("/console/%2e%2e%2finternal%2fnode%2fNode.class").expect(404);
    }

    @Test
    void anyIdCanBePutFetchedAndDeleted() {
        for (String id :
                List.of("007", "ann@example.org", "size:9", "a/b//c", "..", "50% + 5?#;x", "é\u202e🙂\\\t\n")) {
            String path = DOCUMENTS + "/" + encode(id);
            assertEquals(
                    id,
                    web.ask("PUT " + path, "{\"n\": 9007199254740993}")
                            .expect(201)
                            .at("id"));
            assertEquals(
                    "replaced",
                    web.ask("PUT " + path, "{\"n\": 1.50}").expect(200).at("result"));
            Answer fetched = web.get(path).expect(200);
            assertEquals(List.of(id, "1.50"), List.of(fetched.at("id"), fetched.at("n")));
            assertFalse(fetched.body().contains("\u202e"));
            web.ask("DELETE " + path, null).expect(200);
            web.get(path).refused(404, "NO_SUCH_DOCUMENT", "no document");
            web.ask("DELETE " + path, null).expect(404);
        }
        web.ask("PUT " + DOCUMENTS + "/notes/c++.md", "{}").expect(201);
        assertEquals(
                "{\"id\":\"notes/c++.md\"}\n",
                web.get(DOCUMENTS + "/notes%2Fc%2B%2B.md").body());
    }

    @Test
    void aLongDocumentComesBackWholeWhereverItsCharactersFall() {
        for (String start : List.of("", "-")) {
            String text = start + "🙂-".repeat(70_000);
            web.ask("PUT " + DOCUMENTS + "/1", "{\"text\":\"" + text + "\"}");
            assertEquals(text, web.get(DOCUMENTS + "/1").at("text"));
            assertEquals(text, web.get(BOOKS + "/search?q=*").at("hits", "0", "fields", "text"));
        }
    }

    @Test
    void whatAGetReturnsCanBePutBack() {
        for (String fields : List.of("{\"title\":\"Tea\"}", "{\"id\":\"other\",\"title\":\"Tea\"}", "{}")) {
            web.ask("PUT " + DOCUMENTS + "/7", fields);
            String fetched = web.get(DOCUMENTS + "/7").body();
            web.ask("PUT " + DOCUMENTS + "/7", fetched).expect(200);
            assertEquals(fetched, web.get(DOCUMENTS + "/7").body());
        }
    }

    @Test
    void aBulkWriteNamesItsBadLinesAndKeepsTheRest() {
        Answer answer = web.ask("POST " + DOCUMENTS, """
                \uFEFF{"id": "007", "text": "one"}\r
                {"id": "broken", "text":
                {"text": "two", "id": 7}

                {"index": {"_id": "an action"}}
                {"id": "late", "tag": "%s"}
                {"a": [{"id": 1}] , "id" : 9007199254740993 , "b": 2}
                {"_id": "wrapped", "_source": {"id": "inner"}}
                {"id": "x"} {"id": "y"}
                {"id": null}
                {"id":"bare"}""".formatted("x".repeat(9000)));
        answer.refused(422, "BAD_DOCUMENT", "5 of 10 records");
        assertEquals(List.of("2", "5", "6", "9", "10"), answer.at("rejections", "*", "line"));
        assertTrue(answer.body().contains("bad JSON at column"), answer.body());
        assertEquals(
                List.of("007", "7", "9007199254740993", "wrapped", "bare"),
                web.get(BOOKS + "/search?q=*").at("hits", "*", "id"));
        assertEquals(
                "{\"id\":\"7\",\"text\": \"two\"}\n", web.get(DOCUMENTS + "/7").body());
        assertEquals(
                "{\"id\":\"9007199254740993\",\"a\": [{\"id\": 1}] , \"b\": 2}\n",
                web.get(DOCUMENTS + "/9007199254740993").body());
        assertEquals(
                "{\"_id\":\"wrapped\",\"id\": \"inner\"}\n",
                web.get(DOCUMENTS + "/wrapped").body());
    }

    @Test
    void manyDocumentsMayComeAsAnArrayOrOverSeveralLines() {
        String tricky = "{\"id\":\"a\",\"text\":\"}\\\"]\\\\\",\"list\":[{\"id\":\"inner\"}]}";
        web.ask("POST " + DOCUMENTS, "\uFEFF\n[" + " ".repeat(8170) + tricky + ",\n{\"id\":\"b\"}]")
                .expect(200);
        web.ask(
                        "POST " + DOCUMENTS,
                        "{ \r\n \"id\": \"c\",\n \"list\": [\n  {\"id\": \"inner\"}\n ]\n}\n{\"id\": \"d\"}")
                .expect(200);
        Answer rejected =
                web.ask("POST " + DOCUMENTS, "[{\"id\":\"e\"},{\"id\":null}]").expect(422);
        assertEquals(List.of("2"), rejected.at("rejections", "*", "line"));
        web.ask("POST " + DOCUMENTS, "[{\"id\":\"f\"}},{\"id\":\"g\"}]").refused(400, "BAD_REQUEST", "record 2");
        web.ask("POST " + DOCUMENTS, "[{\"id\":\"f\"}").refused(400, "BAD_REQUEST", "before its array does");
        web.ask("POST " + DOCUMENTS, "[{\"id\":\"f}]").refused(400, "BAD_REQUEST", "within record 1");
        assertEquals(
                List.of("a", "b", "c", "d", "e"), web.get(BOOKS + "/search?q=*").at("hits", "*", "id"));
        assertEquals(tricky + "\n", web.get(DOCUMENTS + "/a").body());
        assertEquals(
                5, web.ask("POST " + BOOKS + "/export", null).body().lines().count());
    }

    @Test
    void typedTextMayStandInItsOwnParameterButNotBesideAStructuredQuery() {
        web.ask("POST " + DOCUMENTS, "{\"id\":1,\"text\":\"true story\"}\n{\"id\":2,\"text\":\"green tea\"}")
                .expect(200);
        assertEquals(List.of("2"), web.get(BOOKS + "/search?text=(gre&prefix").at("hits", "*", "id"));
        assertEquals(List.of("1"), web.get(BOOKS + "/search?text=true").at("hits", "*", "id"));
        web.ask("POST " + BOOKS + "/search?text", "{\"query\":{\"match_all\":{}}}")
                .refused(400, "BAD_REQUEST", "\"query\"");
    }

    @Test
    void linesWithNoKeyGetIdsAndOtherSystemsJsonIsMadePlain() {
        Answer answer = web.ask("POST " + DOCUMENTS, """
                {"sku": "a", "weight": NaN}
                {"sku": "b"}
                {"objectID": "seven"}
                {"_id": {"$oid": "65a0"}, "at": {"$date": 0}}""").expect(200);
        String prefix = (String) answer.at("idPrefix");
        assertEquals(
                List.of(prefix + 1, prefix + 2, "seven", "65a0"),
                web.get(BOOKS + "/search?q=*").at("hits", "*", "id"));
        assertTrue(answer.at("notes", "1").toString().contains("\"sku\" looks like one"), answer.body());
        assertEquals("1970-01-01T00:00:00Z", web.get(DOCUMENTS + "/65a0").at("at"));
        assertNotEquals(prefix, web.ask("POST " + DOCUMENTS, "{}").at("idPrefix"));

        web.ask("PUT " + DOCUMENTS + "/65a0", "{\"by\":{\"$oid\":\"b\"}}").expect(200);
        web.ask("POST " + DOCUMENTS, web.ask("POST " + BOOKS + "/export", null).body())
                .expect(200);
        assertEquals("b", web.get(DOCUMENTS + "/65a0").at("by", "$oid"));
    }

    @Test
    void aBulkWriteOfManyBatchesCountsItsLinesThroughThem() {
        String filler = " ".repeat(8000);
        String lines = IntStream.rangeClosed(1, 900)
                .mapToObj(line -> line % 4 == 0 ? "?" : "{\"tag\":\"k" + line + "\"," + filler + "\"n\":" + line + "}")
                .collect(Collectors.joining("\n"));
        Answer answer = web.ask(
                "POST " + DOCUMENTS + "?id-field=tag", lines, "Content-Type: application/x-ndjson; charset=UTF-8");
        assertEquals(
                List.of("675", "225", "3"),
                List.of(answer.at("indexed"), answer.at("rejected"), answer.at("sequence")));
        assertEquals(
                IntStream.rangeClosed(1, 100).mapToObj(each -> "" + 4 * each).toList(),
                answer.at("rejections", "*", "line"));
        assertEquals("k899", web.get(DOCUMENTS + "/k899").at("tag"));
        assertEquals("375", web.ask("DELETE " + DOCUMENTS + "?q=n:%3E400", null).at("deleted"));
        web.ask("DELETE " + DOCUMENTS, null).refused(400, "BAD_REQUEST", "\"q\" is missing");
        assertEquals("300", web.get(BOOKS + "/search?q=*&limit=0").at("total"));
    }

    @Test
    void aSearchTakesTheSameOptionsFromTheUrlAndFromABody() {
        web.ask("POST " + DOCUMENTS, """
                {"id": 1, "text": "Green tea", "tag": "leaf", "year": 1990, "a,b": "x"}
                {"id": 2, "text": "Black tea with milk", "tag": "leaf", "year": 2000}
                {"id": 3, "text": "Élan of tea", "tag": "bag", "year": 2010}
                """).expect(200);
        Answer page = web.get(BOOKS
                + "/search?q=tea&filter=year:%3E1990&sort=year:desc,_id&facet=tag&snippets=1&explain&limit=1&cursor");
        String body = """
                {"q": "tea", "filter": ["year:>1990"], "sort": ["year:desc", "_id"], "facet": "tag", "snippets": 1,
                 "explain": true, "limit": 1, "cursor": true, "after": null}""";
        assertEquals(page.body(), web.ask("POST " + BOOKS + "/search", body).body());
        assertEquals(List.of("3"), page.at("hits", "*", "id"));
        assertEquals(List.of("bag", "leaf"), page.at("facets", "tag", "*", "value"));
        assertTrue(page.headers().get("Server-Timing").startsWith("total;dur="));
        assertEquals(
                List.of("2"),
                web.ask("POST " + BOOKS + "/search?after=" + encode((String) page.at("next")), body)
                        .at("hits", "*", "id"));
        assertEquals(
                "1",
                web.ask("POST " + BOOKS + "/search?q=*", "{\"facet\": [\"a,b\"]}")
                        .at("facets", "a,b", "0", "count"));
        assertEquals("1", web.get(BOOKS + "/search?q=élan").at("total"));
        Answer bare = web.get(BOOKS + "/search?q=green+milk&total=false&fields=false");
        assertNull(bare.at("total"));
        assertEquals("[{}, {}]", bare.at("hits", "*", "fields").toString());
        assertEquals(
                List.of("green tea"),
                web.get(BOOKS + "/suggest?q=green+t&limit=1").at("suggestions", "*", "text"));
    }

    @Test
    void aSparseFieldIsSearchedByAnObjectOfWeights() {
        String index = "/v1/indexes/vectors";
        web.ask("PUT " + index, "{\"schema\": {\"fields\": {\"a vector\": \"sparse\"}}}")
                .expect(201);
        web.ask("PUT " + index + "/documents/1", "{\"a vector\": {\"tea\": 1.5, \"a\\\"b\": 2}}")
                .expect(201);
        for (String weights : List.of("{\"tea\": 2, \"a\\\"b\": 5e-1}", "{\"a vector\": {\"a\\\"b\": 2}}")) {
            assertEquals(
                    "4.0",
                    web.ask("POST " + index + "/search", "{\"weights\": " + weights + "}")
                            .at("hits", "0", "score"));
        }
        web.get(index + "/search?weights=" + encode("{\"tea\": -1}"))
                .refused(400, "BAD_REQUEST", "the weight of \"tea\"");
        web.get(BOOKS + "/search?weights=" + encode("{\"tea\": 1}")).refused(400, "BAD_REQUEST", "Sparse fields: none");
        web.ask("DELETE " + index, null, "Confirm-Drop: vectors").expect(200);
    }

    @Test
    void aWrongRequestIsToldWhyAndTheConnectionStaysUsable() {
        String search = "GET " + BOOKS + "/search";
        try (HttpLine line = new HttpLine(web.port)) {
            line.ask(search + "?q=(a", null).refused(400, "BAD_QUERY", "at character");
            line.ask(search, null).refused(400, "BAD_REQUEST", "\"q\" is missing");
            line.ask(search + "?q=a&q=b", null).refused(400, "BAD_REQUEST", "more than once");
            line.ask(search + "?q=a&size=5", null)
                    .refused(400, "BAD_REQUEST", "\"size\" is not known; this route takes after,");
            line.ask(search + "?q=a&limit=-1", null).refused(400, "BAD_REQUEST", "\"limit\" must be a whole number");
            line.ask(search + "?q=a&explain=maybe", null).refused(400, "BAD_REQUEST", "true or false");
            line.ask(search + "?q=a&limit=1000001", null).refused(400, "LIMIT_EXCEEDED", "1000000");
            line.ask(search + "?q=100%", null).refused(400, "BAD_REQUEST", "%25");
            line.ask(search + "?q=%E9", null).refused(400, "BAD_REQUEST", "not UTF-8");
            line.ask(search, "{\"q\": {\"match\": 1}}").refused(400, "BAD_REQUEST", "takes strings");
            line.ask(search, "{\"q\":\n'a'}").refused(400, "BAD_REQUEST", "bad JSON at line 2");
            line.ask(search, "{\"q\": \"\\ud800\"}").refused(400, "BAD_REQUEST", "surrogate");
            line.ask("PUT " + DOCUMENTS + "/1", "[1]").refused(400, "BAD_DOCUMENT", "JSON object");
            line.askWithBytes("PUT " + DOCUMENTS + "/1", "{\"a\":\"é\"}".getBytes(ISO_8859_1))
                    .refused(400, "BAD_DOCUMENT", "byte 7");
            line.ask("GET /v2/indexes", null).refused(404, "UNSUPPORTED", "no route");
            assertEquals(
                    "GET, HEAD, POST",
                    line.ask("DELETE " + BOOKS + "/search", null)
                            .expect(405)
                            .headers()
                            .get("Allow"));
            line.ask("HEAD " + DOCUMENTS + "/1", null).expect(404);
            assertEquals("0", line.ask(search + "?q=*", null).at("total"));
        }
        web.ask(search + "?q=green tea", null).refused(400, "PROTOCOL", "must be escaped");
    }

    @Test
    void aDeleteWithABodyDeletesNothing() {
        web.ask("PUT " + DOCUMENTS + "/kept", "{}").expect(201);
        for (String path : List.of(BOOKS, DOCUMENTS + "?q=*", DOCUMENTS + "/kept")) {
            web.ask("DELETE " + path, "{\"q\": \"other\"}").expect(400);
        }
        web.ask("DELETE " + DOCUMENTS + "/kept", null).expect(200);
    }

    @Test
    void noDamagedUrlOrBodyIsAFaultOfTheServers() {
        Random random = new Random(3);
        String url = "?q=%C3%A9+a&limit=1&sort=tag:desc,_id&facet=tag&pair-weight=0.5&after=AAAA&explain";
        String body = "{\"q\":\"a\\u00e9\",\"filter\":[\"tag:x\",\"b\"],\"snippets\":1,\"sort\":null,\"offset\":2}";
        try (HttpLine line = new HttpLine(web.port)) {
            for (int trial = 0; trial < 300; trial++) {
                StringBuilder text = new StringBuilder(trial % 2 == 0 ? url : body);
                text.setCharAt(1 + random.nextInt(text.length() - 1), "%&=,:-9e[{\"\\é".charAt(random.nextInt(13)));
                String search = "POST " + BOOKS + "/search";
                Answer answer = trial % 2 == 0 ? line.ask(search + text, null) : line.ask(search, text.toString());
                assertTrue(answer.status() == 200 || answer.expect(400).at("error", "code") != null);
            }
        }
    }
}
