package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.http.routes.WebNode.BOOKS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.node.service.EngineService;
import dev.dunlin.internal.node.service.Read;
import dev.dunlin.internal.node.service.Service;
import dev.dunlin.internal.node.service.Workspace;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.SearchRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MultiSearchTest {
    private static final String MANY = "POST " + BOOKS + "/multi-search";

    @TempDir
    Path folder;

    private static String body(List<String> searches) {
        return "{\"searches\":[" + String.join(",", searches) + "]}";
    }

    @Test
    void eachSearchGetsTheResultOrTheErrorThatItWouldGetAlone() throws IOException {
        try (WebNode web = new WebNode(folder)) {
            List<String> searches = List.of(
                    "{\"q\":\"tea\",\"limit\":-1}",
                    "{\"q\":\"tea\",\"snippets\":1,\"facet\":\"price\"}",
                    "{\"q\":\"(\"}",
                    "{\"q\":\"tea\",\"offset\":99999999}",
                    "{\"q\":\"green\",\"sort\":\"price:desc\",\"cursor\":true,\"fields\":[\"price\"]}");
            web.ask(MANY, body(searches)).expect(404);
            web.ask("PUT " + BOOKS, null).expect(201);
            web.ask(
                            "POST " + BOOKS + "/documents",
                            "{\"id\":1,\"text\":\"green tea\",\"price\":2}\n{\"id\":2,\"text\":\"tea\"}")
                    .expect(200);
            assertEquals(
                    searches.stream()
                            .map(search -> web.ask("POST " + BOOKS + "/search", search)
                                    .body()
                                    .strip())
                            .collect(Collectors.joining(",", "{\"results\":[", "]}\n")),
                    web.ask(MANY, body(searches)).expect(200).body());
            web.ask(MANY, body(List.of())).refused(400, "BAD_REQUEST", "one or more objects");
            web.ask(MANY, body(List.of("\"tea\""))).refused(400, "BAD_REQUEST", "one or more objects");
            web.ask(MANY, body(Collections.nCopies(257, "{}"))).refused(400, "LIMIT_EXCEEDED", "256");
        }
    }

    @Test
    void aWriteBetweenTwoSearchesIsNotSeen() {
        try (Engine engine = Engine.open(folder, FolderOptions.defaults());
                EngineService service = new EngineService(engine, folder)) {
            engine.create("books", IndexOptions.defaults()).join();
            Service.Search<Long> countThenWrite = new Service.Search<>(
                    SearchRequest.of("*"),
                    result -> {
                        byte[] json = "{}".getBytes(UTF_8);
                        WriteBatch batch = new WriteBatch();
                        batch.put(json, 0, json.length, json, 0, json.length);
                        Objects.requireNonNull(service.write("books", batch).start())
                                .join();
                        return result.total().orElseThrow();
                    },
                    _ -> -1L);
            for (long count : List.of(0L, 1L)) {
                Read<List<Long>> read = service.searchMany(
                        IndexSelection.of("books"),
                        List.of(countThenWrite, countThenWrite),
                        System.nanoTime() + Duration.ofMinutes(5).toNanos());
                assertEquals(List.of(count, count), new Workspace().run((Read.Local<List<Long>>) read));
            }
        }
    }
}
