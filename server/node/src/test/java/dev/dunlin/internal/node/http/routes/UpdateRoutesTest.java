package dev.dunlin.internal.node.http.routes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.util.Limits;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UpdateRoutesTest {
    private static final String BOOKS = "/v1/indexes/books";
    private static final String ONE = BOOKS + "/documents/1";

    private WebNode web;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        web = new WebNode(folder, options -> options);
        web.ask("PUT " + BOOKS, null).expect(201);
    }

    @AfterEach
    void stop() {
        web.close();
    }

    @Test
    void aPatchCreatesUpdatesOrLeavesItsDocument() {
        assertTrue(web.ask("PATCH " + ONE, "{\"a\":1}").expect(404).body().contains("NO_SUCH_DOCUMENT"));
        web.ask("PATCH " + ONE, "{\"a\":1}", "If-Match: *").expect(412);
        String tag = web.ask("PATCH " + ONE + "?upsert", "{\"id\":1,\"a\":1}")
                .expect(201)
                .headers()
                .get("ETag");
        var same = web.ask("PATCH " + ONE, "{\"a\":1}").expect(200);
        assertTrue(same.body().contains("\"unchanged\""), same.body());
        assertEquals(tag, same.headers().get("ETag"));
        String type = "Content-Type: application/merge-patch+json";
        assertTrue(web.ask("PATCH " + ONE, "{\"b\":2}", "If-Match: " + tag, type)
                .expect(200)
                .body()
                .contains("\"updated\""));
        web.ask("PATCH " + ONE, "{\"b\":3}", "If-Match: " + tag).expect(412);
        assertEquals(
                "{\"id\":\"1\",\"a\":1,\"b\":2}",
                web.get(ONE).expect(200).body().strip());
    }

    @Test
    void linesThatMakeMoreTextThanOneBatchMayAreAllAppliedInOrder() {
        int size = 4 << 20;
        web.ask("PUT " + ONE, "{\"filler\":[" + " ".repeat(size) + "]}").expect(201);
        int count = Limits.MAX_UPDATED_BYTES / size + 2;
        String lines = IntStream.rangeClosed(1, count)
                .mapToObj(at -> "{\"id\":1,\"n\":" + at + "}\n")
                .collect(Collectors.joining());
        String reply = web.ask("POST " + BOOKS + "/update", lines + "{\"id\":2}")
                .expect(422)
                .body();
        assertTrue(reply.contains("\"indexed\":" + count + ",\"rejected\":1"), reply);
        assertTrue(reply.contains("\"line\":" + (count + 1) + ",\"code\":\"CONFLICT\""), reply);
        assertTrue(web.get(BOOKS + "/search?q=n:" + count + "&fields=false")
                .expect(200)
                .body()
                .contains("\"total\":1"));
    }
}
