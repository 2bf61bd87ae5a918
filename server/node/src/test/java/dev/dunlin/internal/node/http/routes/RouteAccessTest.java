package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.http.routes.WebNode.BOOKS;
import static dev.dunlin.internal.node.http.routes.WebNode.bearer;
import static dev.dunlin.internal.node.http.routes.WebNode.secret;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.http.Router.Route;
import dev.dunlin.internal.node.http.routes.HttpLine.Answer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Goes through the server's own table of routes, so a new route fails here until it is given its tokens below. */
class RouteAccessTest {
    private static final List<String> RULES =
            List.of("admin:other", "admin:book", "read:books", "write:books", "admin:books", "read:*", "admin:*");
    private static final List<String> READERS = RULES.subList(2, RULES.size());
    private static final List<String> WRITERS = List.of("write:books", "admin:books", "admin:*");
    private static final List<String> ADMINS = List.of("admin:books", "admin:*");
    private static final String ROOT = bearer("admin:*");

    /** Who may use each route that is not public, on the index "books". */
    private static final Map<String, List<String>> ALLOWED = Map.ofEntries(
            Map.entry("GET /metrics", List.of("read:*", "admin:*")),
            Map.entry("GET /v1/indexes", RULES),
            Map.entry("GET /v1/aliases", RULES),
            Map.entry("POST /v1/aliases", List.of("admin:*")),
            Map.entry("GET /v1/openapi.json", RULES),
            Map.entry("POST /v1/indexes/{index}/multi-search", READERS),
            Map.entry("PUT /v1/indexes/{index}", ADMINS),
            Map.entry("DELETE /v1/indexes/{index}", ADMINS),
            Map.entry("GET /v1/indexes/{index}/slow-queries", ADMINS),
            Map.entry("GET /v1/indexes/{index}/stats", READERS),
            Map.entry("GET /v1/indexes/{index}/schema", READERS),
            Map.entry("GET /v1/indexes/{index}/analyze", READERS),
            Map.entry("POST /v1/indexes/{index}/analyze", READERS),
            Map.entry("POST /v1/indexes/{index}/schema", WRITERS),
            Map.entry("GET /v1/indexes/{index}/vocabulary", READERS),
            Map.entry("POST /v1/indexes/{index}/export", READERS),
            Map.entry("POST /v1/indexes/{index}/merge", ADMINS),
            Map.entry("POST /v1/indexes/{index}/backup", ADMINS),
            Map.entry("POST /v1/indexes/{index}/restore", ADMINS),
            Map.entry("GET /v1/indexes/{index}/search", READERS),
            Map.entry("POST /v1/indexes/{index}/search", READERS),
            Map.entry("GET /v1/indexes/{index}/suggest", READERS),
            Map.entry("GET /v1/indexes/{index}/documents/{id}", READERS),
            Map.entry("PUT /v1/indexes/{index}/documents/{id}", WRITERS),
            Map.entry("PATCH /v1/indexes/{index}/documents/{id}", WRITERS),
            Map.entry("GET /v1/indexes/{index}/rebuild", READERS),
            Map.entry("POST /v1/indexes/{index}/rebuild", ADMINS),
            Map.entry("POST /v1/indexes/{index}/rebuild/cancel", ADMINS),
            Map.entry("POST /v1/indexes/{index}/delete-by-query", WRITERS),
            Map.entry("POST /v1/indexes/{index}/update", WRITERS),
            Map.entry("DELETE /v1/indexes/{index}/documents/{id}", WRITERS),
            Map.entry("POST /v1/indexes/{index}/documents", WRITERS),
            Map.entry("DELETE /v1/indexes/{index}/documents", WRITERS));

    private static final AtomicInteger BACKUPS = new AtomicInteger();

    private static WebNode web;
    private static List<Route> routes;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        web = new WebNode(folder, options -> options.withAccess(WebNode.tokens(RULES.toArray(String[]::new))));
        routes = web.node.web().orElseThrow().routes();
        web.ask("PUT /v1/indexes/other", null, ROOT).expect(201);
    }

    @AfterAll
    static void stop() {
        web.close();
    }

    @BeforeEach
    void fill() {
        web.ask("PUT " + BOOKS, null, ROOT);
        web.ask("PUT " + BOOKS + "/documents/1", "{\"text\":\"confidential\"}", ROOT);
        web.ask("POST " + BOOKS + "/backup?name=first", null, ROOT);
    }

    private static String name(Route route) {
        return route.method() + " " + route.path();
    }

    private static boolean isPublic(Route route) {
        return name(route).matches("GET /(health|ready|console/.*|)");
    }

    /** Sends a request that would succeed, were it let in. */
    static Answer use(WebNode web, Route route, String index, String... headers) {
        String request = name(route).replace("{index}", index).replace("{id}", "1")
                + (route.parameters().contains("q") ? "?q=confidential" : "")
                + (route.path().endsWith("/analyze") ? "?text=confidential" : "");
        boolean writes = route.path().contains("documents") && route.method().startsWith("P");
        String[] all = Stream.concat(Stream.of(headers), Stream.of("Confirm-Drop: " + index))
                .toArray(String[]::new);
        String body = switch (route.method() + route.path().replaceFirst(".*/", " ")) {
            case "POST schema" -> "{\"fields\":{\"kind\":\"keyword\"}}";
            case "POST backup" -> "{\"name\":\"copy-" + BACKUPS.incrementAndGet() + "\"}";
            case "POST restore" -> "{\"backup\":\"first\",\"replace\":true}";
            case "POST aliases" -> "{\"changes\":[{\"action\":\"set\",\"alias\":\"novels\",\"index\":\"books\"}]}";
            case "POST update" -> "{\"id\":\"1\",\"text\":\"changed\"}";
            case "POST multi-search" -> "{\"searches\":[{\"q\":\"confidential\"}]}";
            default -> writes ? "{\"id\":\"1\",\"text\":\"changed\"}" : null;
        };
        return web.ask(request, body, all);
    }

    @Test
    void everyRouteIsEitherPublicOrListedHere() {
        assertEquals(
                ALLOWED.keySet(),
                routes.stream()
                        .filter(route -> !isPublic(route))
                        .map(RouteAccessTest::name)
                        .collect(Collectors.toSet()));
    }

    @Test
    void everyRouteRefusesAMissingWrongOrTooWeakTokenAndChangesNothing() {
        String before = web.get(BOOKS + "/stats", ROOT).body();
        List<String> wrong = List.of(
                bearer("admin:nothing"),
                ROOT + "x",
                "Authorization: Basic " + secret("admin:*"),
                "Authorization: Bearer");
        for (Route route : routes) {
            for (String header : wrong) {
                Answer answer = use(web, route, "books", header).refused(401, "UNAUTHENTICATED", "token");
                assertTrue(answer.headers().get("WWW-Authenticate").startsWith("Bearer"));
                assertFalse(answer.body().contains("secret"), answer.body());
            }
            if (isPublic(route)) {
                continue;
            }
            use(web, route, "books").refused(401, "UNAUTHENTICATED", "none was given");
            use(web, route, "books", "Cookie: token=" + secret("admin:*")).expect(401);
            for (String rule : RULES) {
                if (!ALLOWED.get(name(route)).contains(rule)) {
                    use(web, route, "books", bearer(rule)).refused(403, "FORBIDDEN", "the token");
                    use(web, route, "%62ooks", bearer(rule)).expect(403);
                }
            }
        }
        assertEquals(before, web.get(BOOKS + "/stats", ROOT).body());
    }

    @Test
    void everyRouteTakesATokenThatIsStrongEnough() {
        for (Route route : routes) {
            for (String rule : ALLOWED.getOrDefault(name(route), List.of("admin:other"))) {
                if (name(route).equals("PUT /v1/indexes/{index}")) {
                    web.ask("DELETE " + BOOKS, null, ROOT, "Confirm-Drop: books")
                            .expect(200);
                }
                Answer answer = use(web, route, "books", bearer(rule));
                assertEquals(2, answer.status() / 100, name(route) + " with " + rule + ": " + answer.body());
                if (!route.method().equals("GET")) {
                    fill();
                }
            }
        }
    }

    @Test
    void aRestoreCannotCopyAnIndexThatTheTokenDoesNotAdminister() {
        web.ask("POST /v1/indexes/other/restore?backup=first&from=books&replace", null, bearer("admin:other"))
                .refused(403, "FORBIDDEN", "\"books\"");
    }

    @Test
    void aStrangerLearnsOnlyThatTheServerIsUp() {
        assertEquals("{\"status\":\"alive\"}\n", web.get("/health").expect(200).body());
        assertEquals("{\"status\":\"ready\"}\n", web.get("/ready").expect(200).body());
        assertEquals(
                Set.of(),
                web.get("/").expect(200).headers().keySet().stream()
                        .filter(name -> name.matches("Server|X-Powered-By"))
                        .collect(Collectors.toSet()));
        String refusal = web.get(BOOKS + "/stats").body();
        for (String request :
                List.of("GET /v1/indexes/missing/stats", "GET /no/such/route", "POST /health", "OPTIONS " + BOOKS)) {
            assertEquals(refusal, web.ask(request, null).expect(401).body());
        }
    }

    @Test
    void aTokenLearnsNothingOfTheIndexesThatItMayNotRead() {
        assertEquals(
                List.of("books"), web.get("/v1/indexes", bearer("read:books")).at("indexes"));
        assertEquals(
                web.get("/v1/indexes/other/stats", bearer("read:books")).body().replace("other", "missing"),
                web.get("/v1/indexes/missing/stats", bearer("read:books")).body());
    }

    @Test
    void aTokenThatIsRevokedDuringAnUploadWritesNoMore(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("tokens"), "loader " + secret("write:*") + " write:*");
        Access access = Access.OPEN.withTokens(WebNode.tokens("admin:*").tokens(), file);
        try (WebNode own = new WebNode(folder, options -> options.withAccess(access));
                HttpLine line = new HttpLine(own.port);
                HttpLine single = new HttpLine(own.port)) {
            own.ask("PUT " + BOOKS, null, ROOT).expect(201);
            line.send("POST " + BOOKS + "/documents HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
                    + "Content-Length: 8\r\nExpect: 100-continue\r\n" + bearer("write:*") + "\r\n\r\n");
            line.read(false).expect(100);
            single.send(
                    "PUT " + BOOKS + "/documents/2 HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
                            + "Content-Length: 2\r\nExpect: 100-continue\r\n" + bearer("write:*") + "\r\n\r\n");
            single.read(false).expect(100);
            Files.writeString(file, "");
            access.refresh((_, _) -> {});
            access.refresh((_, _) -> {});
            line.send("{\"id\":1}");
            assertEquals("0", line.read(true).expect(401).at("indexed"));
            single.send("{}");
            single.read(true).expect(401);
        }
    }

    @Test
    void aTokenCountsForItsOwnRequestAlone() {
        try (HttpLine line = new HttpLine(web.port)) {
            line.ask("GET /v1/indexes", null, ROOT).expect(200);
            line.ask("GET /v1/indexes", null).expect(401);
            line.ask(
                            "GET /v1/indexes",
                            null,
                            "Authorization: Bearer " + secret("admin:*").toUpperCase(Locale.ROOT))
                    .expect(401);
            line.ask("GET /v1/indexes", null, ROOT, bearer("read:*")).expect(401);
        }
    }
}
