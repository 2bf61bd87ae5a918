package dev.dunlin.internal.node;

import static dev.dunlin.internal.node.TestNode.assertFails;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.ErrorKind;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.internal.base.util.SupervisedThread;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.node.net.TestLimits;
import dev.dunlin.internal.search.lexicon.Census;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.internal.search.suggest.Suggester;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SortKey;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.function.LongPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Stops each kind of query at its looks at the clock, by count and not by time, on a compact and a live segment. */
@Timeout(60)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class StoppedQueryTest {
    /** A request looks at the clock once as each of its stages starts. More looks than these come from its loops. */
    private static final int LOOKS_AT_STARTS = 3;

    private final RequestRunner runner = new RequestRunner(new Searcher());
    private final Searcher searcher = new Searcher();
    private final Suggester suggester = new Suggester();
    private final long deadlineNs = System.nanoTime() + TimeUnit.HOURS.toNanos(1);
    private TestNode test;
    private Engine engine;
    private IndexSnapshot held;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        test = new TestNode(
                folder,
                options -> options.withLimits(TestLimits.with(limits -> limits.hits = 50)),
                ClientOptions.defaults());
        test.books.declare("{\"fields\": {\"tag\": \"keyword\", \"n\": \"integer\"}}");
        Random random = new Random(3);
        for (int part = 0; part < 2; part++) {
            WriteBatch batch = new WriteBatch();
            for (int i = 0; i < 600; i++) {
                String words = each(4, _ -> "tea w" + random.nextInt(2000));
                batch.put(
                        part + "-" + i,
                        "{\"text\":\"%s\",\"tag\":\"t%s\",\"n\":%s}"
                                .formatted(words, random.nextInt(), random.nextInt()));
            }
            test.books.write(batch);
            if (part == 0) {
                test.books.merge("compact");
            }
        }
        engine = Engine.openReadOnly(folder);
        held = engine.index("books").acquire();
    }

    @AfterAll
    void stop() {
        held.release();
        engine.close();
        test.close();
    }

    Stream<Named<Callable<Object>>> queries() {
        SearchRequest everything = SearchRequest.of("tea");
        return Stream.of(
                search("words", SearchRequest.of(each(600, i -> "w" + i))),
                search("a prefix", SearchRequest.of("w*")),
                search("fuzzy words", SearchRequest.of("w123~2 w456~2")),
                search("ranges", SearchRequest.of(each(300, i -> "n:[" + i + " TO *]"))),
                search("a sloppy phrase", SearchRequest.of("\"tea tea\"~9")),
                search("a sort", everything.withSort(SortKey.parse("tag")).withOffset(1000)),
                search("a facet of keywords", everything.withFacet("tag", 3)),
                search("a facet of numbers", everything.withFacet("n", 3)),
                search("snippets", everything.withSnippets(2, 40).withLimit(100)),
                search("explanations", everything.withExplain(true).withLimit(200)),
                Named.of(
                        "suggestions",
                        () -> suggester.suggest(held.snapshot(), "text", "w", 10, List.of(), deadlineNs)),
                Named.of("the vocabulary", () -> Census.take(held.snapshot(), deadlineNs)),
                Named.of("the matches of a delete", this::matchesOfADelete));
    }

    @ParameterizedTest
    @MethodSource("queries")
    void itStopsMidwayAndLeavesItsBuffersFitForTheNext(Callable<Object> query) throws Exception {
        AtomicInteger looks = new AtomicInteger();
        Object expected = supervised(query, _ -> looks.incrementAndGet() < 0);
        assertTrue(looks.get() > LOOKS_AT_STARTS, looks + " looks");
        // A list that the cache has taken in meanwhile takes fewer looks, so the last ones are left out.
        for (int stopAt : List.of(LOOKS_AT_STARTS, looks.get() / 2)) {
            AtomicInteger left = new AtomicInteger(stopAt);
            Throwable cause = assertThrows(
                            ExecutionException.class, () -> supervised(query, _ -> left.decrementAndGet() <= 0))
                    .getCause();
            assertTrue(
                    cause instanceof DunlinException stop && stop.kind() == DunlinException.Kind.DEADLINE_EXCEEDED,
                    String.valueOf(cause));
            assertEquals(expected, query.call());
        }
    }

    @Test
    void theOperatorsLimitOnHitsHoldsForBothKindsOfSearch() {
        dev.dunlin.client.SearchRequest page =
                dev.dunlin.client.SearchRequest.of("tea").withOffset(40);
        assertEquals(10, test.ids(page).size());
        assertFails(ErrorKind.LIMIT_EXCEEDED, "limit of 50 hits", () -> test.ids(page.withLimit(11)));
        assertFails(
                ErrorKind.LIMIT_EXCEEDED,
                "limit of 50 hits",
                () -> test.ids(page.withLimit(11).withSort("n")));
    }

    private Object matchesOfADelete() {
        byte[] query = "w1* OR w2*".getBytes(StandardCharsets.UTF_8);
        List<List<Integer>> matches = new ArrayList<>();
        searcher.forEachMatch(
                held.snapshot(),
                query,
                0,
                query.length,
                deadlineNs,
                (segment, document) -> matches.add(List.of(segment, document)));
        return matches;
    }

    private Named<Callable<Object>> search(String name, SearchRequest request) {
        return Named.of(name, () -> {
            SearchResult result = runner.run(held.snapshot(), request.withTotal(true), deadlineNs);
            return List.of(
                    result.total(),
                    result.facets(),
                    result.hits().stream()
                            .map(hit -> List.of(hit.id(), hit.score(), hit.snippets()))
                            .toList());
        });
    }

    private static Object supervised(Callable<Object> query, LongPredicate mustStop) throws Exception {
        FutureTask<Object> task = new FutureTask<>(query);
        Thread thread = new SupervisedThread(task, "query", mustStop);
        thread.start();
        thread.join();
        return task.get();
    }

    private static String each(int count, IntFunction<String> word) {
        return IntStream.range(0, count).mapToObj(word).collect(Collectors.joining(" "));
    }
}
