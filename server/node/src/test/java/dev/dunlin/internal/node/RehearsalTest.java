package dev.dunlin.internal.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.access.Tokens;
import dev.dunlin.internal.node.binary.BinaryHandler;
import dev.dunlin.internal.node.http.HttpOptions;
import dev.dunlin.internal.node.service.EngineService;
import dev.dunlin.internal.search.plan.Warmup;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class RehearsalTest {
    @ParameterizedTest
    @CsvSource({"false, false", "true, false", "true, true"})
    void itsSearchesPassThroughBothPorts(boolean withHttp, boolean withTokens, @TempDir Path folder)
            throws IOException {
        try (TestNode node = new TestNode(folder)) {
            node.books.put("a/b c", TestNode.text("green tea with milk"));
        }
        List<Throwable> logged = new CopyOnWriteArrayList<>();
        NodeOptions options = NodeOptions.of(folder).withLog((_, cause) -> logged.add(cause));
        options = withHttp ? options.withHttp(new HttpOptions(0, List.of())) : options;
        options = withTokens ? options.withAccess(Access.OPEN.withTokens(Tokens.NONE, null)) : options;
        try (Engine engine = Engine.open(folder, options.folderOptions());
                EngineService service = new EngineService(engine, folder);
                IndexSnapshot held = engine.index("books").acquire();
                Rehearsal rehearsal = new Rehearsal(options, "books")) {
            Supplier<String> queries = Warmup.queries(held.snapshot());
            assertTrue(queries.get().matches(".*(text|green|tea|with|milk).*"));

            assertEquals(
                    withHttp ? 6 : 1,
                    rehearsal.run(
                            () -> new BinaryHandler(service), service, engine, queries, System.nanoTime(), 50_000));
        }
        assertEquals(List.of(), logged);
    }
}
