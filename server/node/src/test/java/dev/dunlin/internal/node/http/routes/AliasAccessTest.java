package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.http.routes.WebNode.bearer;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.dunlin.client.ClientException;
import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.ErrorKind;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import dev.dunlin.internal.node.http.Router.Route;
import dev.dunlin.internal.node.http.routes.HttpLine.Answer;
import dev.dunlin.model.Alias;
import dev.dunlin.model.AliasChange;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** A token reaches nothing through an alias, a list or a pattern that it could not reach by name, and learns no name. */
class AliasAccessTest {
    private static final String TENANT = "admin:own*";

    private static final List<Consumer<RemoteIndex>> CALLS = List.of(
            index -> index.count("tea"),
            index -> index.search(SearchRequest.of("tea").withSort("_id")),
            index -> index.searchMany(List.of(SearchRequest.of("tea"))),
            index -> index.suggest("t", 1),
            index -> index.get("1"),
            index -> index.scan(_ -> {}),
            index -> index.put("1", "{\"text\":\"tea\"}"),
            index -> index.deleteByQuery("coffee"),
            index -> index.declare("{\"fields\":{\"kind\":\"keyword\"}}"),
            index -> index.merge("fast"),
            index -> index.backup("copy"),
            RemoteIndex::schema,
            RemoteIndex::stats,
            RemoteIndex::vocabulary);

    private static WebNode web;
    private static DunlinClient owner;
    private static DunlinClient tenant;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        web = new WebNode(folder, options -> options.withAccess(WebNode.tokens("admin:*", TENANT)));
        owner = connect("admin:*");
        tenant = connect(TENANT);
        for (String name : List.of("own.1", "own.2", "hidden")) {
            owner.createIndex(name, IndexOptions.defaults());
            owner.index(name).put("1", "{\"text\":\"tea\"}");
        }
        owner.index("hidden").put("2", "{\"text\":\"tea teapot\",\"classified\":1}");
        owner.changeAliases(
                AliasChange.set("own", "own.2"),
                AliasChange.set("own-trap", "hidden"),
                AliasChange.set("own-mixed", "own.1"),
                AliasChange.add("own-mixed", "hidden"),
                AliasChange.set("foreign", "own.1"));
    }

    private static DunlinClient connect(String rule) {
        return DunlinClient.connect(
                "127.0.0.1", web.node.port(), ClientOptions.defaults().withToken(WebNode.secret(rule)));
    }

    @AfterAll
    static void stop() {
        owner.close();
        tenant.close();
        web.close();
    }

    private static String assertForbidden(Executable call) {
        ClientException refusal = assertThrows(ClientException.class, call);
        assertEquals(ErrorKind.FORBIDDEN, refusal.kind(), refusal.getMessage());
        return refusal.getMessage();
    }

    @Test
    void everyCallGoesThroughAnAliasOnlyWithTheRightOnItsNameAndItsIndexes() {
        for (Consumer<RemoteIndex> call : CALLS) {
            call.accept(tenant.index("own"));
            for (String alias : List.of("own-trap", "own-mixed", "foreign")) {
                assertFalse(
                        assertForbidden(() -> call.accept(tenant.index(alias))).contains("hidden"));
            }
        }
        tenant.ensureIndex("own", IndexOptions.defaults());
        assertForbidden(() -> tenant.ensureIndex("own-trap", IndexOptions.defaults()));
    }

    @Test
    void noRouteReachesAnIndexThroughAnAliasOrAList() {
        String before = owner.index("hidden").stats();
        for (Route route : web.node.web().orElseThrow().routes()) {
            for (String name : route.path().contains("{index}")
                    ? List.of("own-trap", "own-mixed", "own.1,hidden", "own*,own-trap")
                    : List.<String>of()) {
                Answer answer = RouteAccessTest.use(web, route, name, bearer(TENANT));
                String asked = route.method() + " " + route.path() + " of " + name + ": " + answer.body();
                // The slow queries are those that gave the alias's name.
                assertEquals(
                        route.path().endsWith("slow-queries") && !name.contains(",") ? 2 : 4,
                        answer.status() / 100,
                        asked);
                assertFalse(answer.body().contains("hidden") && !name.contains("hidden"), asked);
            }
        }
        assertEquals(before, owner.index("hidden").stats());
    }

    @Test
    void aPatternAnswersAsIfTheOtherIndexesDidNotExist() {
        for (String read : List.of(
                "search?q=tea&explain",
                "search?q=classified:1",
                "search?q=tea&sort=classified",
                "suggest?q=tea",
                "schema")) {
            assertEquals(
                    web.get("/v1/indexes/own.1,own.2/" + read, bearer("admin:*"))
                            .body(),
                    web.get("/v1/indexes/*/" + read, bearer(TENANT)).body());
        }
        assertEquals(0, tenant.index("hid*").count("*"));
        assertEquals(
                assertForbidden(() -> tenant.index("own,hidden").count("*")).replace("hidden", "missing"),
                assertForbidden(() -> tenant.index("own,missing").count("*")));
        assertEquals(
                "own.2",
                tenant.index("own")
                        .search(SearchRequest.of("tea"))
                        .hits()
                        .getFirst()
                        .index()
                        .orElseThrow());
    }

    @Test
    void aTokenListsAndChangesOnlyItsOwnAliases() {
        assertEquals(List.of("own"), tenant.aliases().stream().map(Alias::name).toList());
        assertEquals(
                "{\"aliases\":[{\"alias\":\"own\",\"indexes\":[\"own.2\"]}]}\n",
                web.get("/v1/aliases", bearer(TENANT)).body());
        for (AliasChange change : List.of(
                AliasChange.set("own", "hidden"), AliasChange.set("new", "own.1"), AliasChange.drop("foreign"))) {
            assertForbidden(() -> tenant.changeAliases(AliasChange.set("own-new", "own.1"), change));
        }
        assertEquals(4, owner.aliases().size());
    }
}
