package dev.dunlin.internal.search.plan;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.internal.search.plan.Answer.Hit;
import dev.dunlin.internal.search.plan.RandomLayouts.Layout;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.SearchRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A structured query's complete ranking on one fast segment must agree with the model and with Lucene. Every other answer,
 * for any layout, limit and deletions, must be the start of that ranking to the last bit.
 */
class StructuredModelTest {
    private final Searcher searcher = new Searcher();
    private final Searcher sharing = OracleTrial.sharing();
    private final RequestRunner runner = new RequestRunner(searcher);

    @TempDir
    Path folder;

    @ParameterizedTest(name = "seed {0}: {1} documents, {2} words")
    @CsvSource({"1, 30, 8, 100", "2, 400, 60, 100", "3, 3000, 300, 25"})
    void everyKindAgreesWithTheModelAndLuceneOnEveryLayout(long seed, int size, int vocabulary, int queries)
            throws IOException {
        Random random = new Random(new SplittableRandom(seed).nextLong());
        RandomCorpus corpus = new RandomCorpus(random, new RandomCorpus.Shape(size, vocabulary, 6));
        RandomValues values = new RandomValues(random, size);
        LuceneOracle lucene = new LuceneOracle(corpus.documents(), Bm25.DEFAULT);
        BruteForceModel model = new BruteForceModel(corpus.documents(), Bm25.DEFAULT, lucene);
        RandomClauses clauses = new RandomClauses(random, corpus, values, model, lucene);
        try (SegmentFactory factory = new SegmentFactory(folder, Bm25.DEFAULT, RandomValues.SCHEMA)) {
            List<Layout> layouts = new RandomLayouts(random, factory, values.addTo(corpus)).layouts(1);
            for (int i = 0; i < queries; i++) {
                clauses.dependsOnDeletions = false;
                RandomClauses.Case next = clauses.next(0);
                String query = next.query().toJson();
                try {
                    List<Hit> ranking = Answer.of(searcher, layouts.getFirst().snapshot(), query, size, true)
                            .hits();
                    checkScores("the model", next.scores(), ranking);
                    checkScores(
                            "Lucene", next.lucene() == null ? next.scores() : lucene.scores(next.lucene()), ranking);
                    for (Layout layout : layouts) {
                        if (!clauses.dependsOnDeletions || layout.deleted().isEmpty()) {
                            checkLayout(layout, query, ranking);
                        }
                    }
                } catch (RuntimeException | AssertionError e) {
                    throw new AssertionError(e + "; seed " + seed + ", query " + query, e);
                }
            }
        }
    }

    @Tag("long")
    @ParameterizedTest(name = "seed {0}")
    @MethodSource("dev.dunlin.internal.search.plan.QueryModelTest#seeds")
    void theyAgreeOnCorporaOfAnyShape(int seed) throws IOException {
        SplittableRandom random = new SplittableRandom(seed).split();
        int size = 10 * (int) Math.pow(4000, random.nextDouble());
        everyKindAgreesWithTheModelAndLuceneOnEveryLayout(
                seed, size, 5 * (int) Math.pow(200, random.nextDouble()), 100);
    }

    private static void checkScores(String oracle, double[] expected, List<Hit> ranking) {
        double[] actual = new double[expected.length];
        Arrays.fill(actual, BruteForceModel.MISS);
        ranking.forEach(hit -> actual[Integer.parseInt(hit.id())] = hit.score());
        for (int document = 0; document < expected.length; document++) {
            double tolerance = Double.isNaN(actual[document]) ? 0 : 1e-5 * actual[document] + 1e-30;
            assertEquals(expected[document], actual[document], tolerance, oracle);
        }
    }

    private void checkLayout(Layout layout, String query, List<Hit> ranking) {
        List<Hit> live = ranking.stream()
                .filter(hit -> !layout.deleted().get(Integer.parseInt(hit.id())))
                .toList();
        for (int limit : new int[] {0, 1, 10, 200}) {
            boolean count = limit != 10;
            Answer expected = new Answer(count ? live.size() : -1, live.subList(0, Math.min(limit, live.size())));
            String context = layout.name() + ", limit " + limit;
            assertEquals(expected, Answer.of(searcher, layout.snapshot(), query, limit, count), context);
            if (limit == (query.length() % 2 == 0 ? 1 : 10)) {
                assertEquals(
                        expected, Answer.of(sharing, layout.snapshot(), query, limit, count), context + ", shared");
            }
        }
        // An explanation probes each clause for one document, where a search reads them.
        SearchRequest explained =
                SearchRequest.of(query).withLimit(1).withExplain(true).withFields(false);
        runner.run(layout.snapshot(), explained, Searcher.NO_DEADLINE)
                .hits()
                .forEach(hit -> assertEquals(live.getFirst().score(), hit.score(), 1e-6 * hit.score(), layout.name()));
    }
}
