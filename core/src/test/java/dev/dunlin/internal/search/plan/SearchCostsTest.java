package dev.dunlin.internal.search.plan;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.sun.management.ThreadMXBean;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.base.util.TopCounts;
import dev.dunlin.internal.search.collect.facet.Facet;
import dev.dunlin.internal.search.collect.sort.Sorter;
import dev.dunlin.internal.search.expand.NearTerms;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FacetCount;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SortKey;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Every kind of work looks at the deadline, and a search for words allocates nothing beside typed fields. */
class SearchCostsTest {
    private final Searcher searcher = new Searcher();
    private SegmentFactory factory;
    private Snapshot snapshot;

    @BeforeEach
    void open(@TempDir Path folder) throws IOException {
        factory = new SegmentFactory(folder, Bm25.DEFAULT, RandomValues.SCHEMA);
        List<Map.Entry<String, String>> documents = IntStream.range(0, 300)
                .mapToObj(i -> Map.entry("d" + i, "{\"text\":\"a b w" + i + "\",\"year\":" + i + ",\"kind\":\"k\"}"))
                .toList();
        SegmentView live = SegmentFactory.without(factory.live(documents, List.of()), _ -> false);
        snapshot = factory.snapshot(List.of(SegmentFactory.without(factory.merge(List.of(live)), _ -> false)));
    }

    @AfterEach
    void close() {
        factory.close();
    }

    @Test
    void aDeadlineThatPassesAfterPlanningStopsEachKindOfWork() {
        for (String query : List.of("*", "w*", "year:>5", "kind:k", "a")) {
            for (String key : List.of("year:desc", "kind", "_written:desc", "_written", "_id", "_score")) {
                assertStops(() -> new Sorter()
                        .collector(late(query), List.of(SortKey.parse(key)), 10, null)
                        .finish());
            }
            assertStops(() -> countFacet(late(query), "kind"));
            assertStops(() -> countFacet(late(query), "year"));
            assertStops(() -> late(query).explain(9));
        }
        assertStops(() -> late("+w* +year:>5").count());
        assertStops(() -> new NearTerms("w1", 2, late("a").deadline())
                .search(snapshot.segments().getFirst().segment().field("text")::terms, _ -> true));
    }

    private static void countFacet(Evaluation query, String field) {
        Facet facet = new Facet(query, field, TopCounts.first(1), new Scratch());
        Collector.pass(query, List.of(facet), List.of());
        facet.finish();
    }

    @Test
    void sortedHitsAFacetAndTheTotalShareOnePassThroughFewMatches() {
        SearchRequest request = SearchRequest.of("a")
                .withSort(SortKey.parse("year:desc"))
                .withFacet("year", 1)
                .withLimit(2)
                .withTotal(true);
        Matches batches = searcher.prepare(snapshot, request, List.of(), Searcher.NO_DEADLINE)
                .matches(0, false);
        long before = batches.documentsRead();
        SearchResult result = new RequestRunner(searcher).run(snapshot, request, Searcher.NO_DEADLINE);
        assertEquals(
                List.of("d299", "d298"), result.hits().stream().map(Hit::id).toList());
        assertEquals(List.of(new FacetCount(0L, 1)), result.facets().get("year"));
        assertEquals(300, result.total().orElseThrow());
        assertEquals(300, batches.documentsRead() - before);
    }

    /** Returns a planned query whose deadline has passed, and whose next step reads the clock. */
    private Evaluation late(String query) {
        Evaluation planned = searcher.prepare(snapshot, SearchRequest.of(query), List.of(), Searcher.NO_DEADLINE);
        Deadline deadline = planned.deadline();
        assertStops(() -> deadline.start(System.nanoTime() - 1));
        int steps = 0;
        while (!stops(deadline)) {
            steps++;
        }
        for (; steps > 0; steps--) {
            deadline.step();
        }
        return planned;
    }

    private static boolean stops(Deadline deadline) {
        try {
            deadline.step();
            return false;
        } catch (DunlinException e) {
            return true;
        }
    }

    private static void assertStops(Executable work) {
        assertEquals(
                DunlinException.Kind.DEADLINE_EXCEEDED,
                assertThrows(DunlinException.class, work).kind());
    }

    @Test
    void aWarmSearchForWordsAllocatesNothing() {
        byte[] query = "+text:a w7 -nowhere:b text:*".getBytes(StandardCharsets.UTF_8);
        // Vectors are objects until they are compiled, so this query is answered from the live tier's plain code.
        Snapshot live = factory.snapshot(List.of(SegmentFactory.without(
                factory.live(List.of(Map.entry("d", "{\"text\":\"a w7\",\"year\":1}")), List.of()), _ -> false)));
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        // The JVM allocates a little on this thread when it first compiles a method, so the best round counts.
        long fewestBytes = Long.MAX_VALUE;
        for (int round = 0; round < 10; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int search = 0; search < 200; search++) {
                searcher.search(live, query, 0, query.length, 0, true, Searcher.NO_DEADLINE);
            }
            fewestBytes = Math.min(fewestBytes, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertEquals(0, fewestBytes);
        assertEquals(1, searcher.total());
    }
}
