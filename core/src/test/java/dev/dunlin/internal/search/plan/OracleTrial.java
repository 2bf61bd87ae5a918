package dev.dunlin.internal.search.plan;

import static org.junit.jupiter.api.Assertions.fail;

import dev.dunlin.internal.search.plan.Answer.Hit;
import dev.dunlin.internal.search.plan.RandomLayouts.Layout;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.SearchRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * Checks random queries on one random corpus; the seed and the shape replay it.
 *
 * <p>A query's complete ranking on one fast segment must agree with the model and with Lucene. Every other answer, for
 * any layout, limit and deletions, must then be the start of that ranking less the deleted documents, to the last bit.
 * That holds because deleted documents count in the statistics until they are merged away.
 */
final class OracleTrial {
    private static final double TOLERANCE = 1e-5;
    private static final int[] LIMITS = {0, 1, 10, 100, 1000};
    private static final List<Bm25> PARAMETERS = List.of(
            new Bm25(1.2f, 0.75f),
            new Bm25(0.9f, 0.4f),
            new Bm25(1.2f, 0.75f),
            new Bm25(2, 1),
            new Bm25(1.2f, 0),
            new Bm25(0, 0.75f));

    private final Searcher searcher = new Searcher();
    private final Searcher cramped = cramped();
    private final Searcher sharing = sharing();
    private final Random random;
    private final long seed;
    private final RandomCorpus.Shape shape;
    private String context = "";

    OracleTrial(long seed, RandomCorpus.Shape shape) {
        this.random = new Random(new SplittableRandom(seed).nextLong());
        this.seed = seed;
        this.shape = shape;
    }

    /** Returns a searcher that runs every group term at a time, on a few hundred documents at once. */
    static Searcher cramped() {
        Searcher searcher = new Searcher();
        Snapshot empty = new Snapshot(List.of(), "standard", Bm25.DEFAULT);
        searcher.prepare(empty, SearchRequest.of("*"), List.of(), Searcher.NO_DEADLINE).binder.roomBytes = 5000;
        return searcher;
    }

    /** Returns a searcher that gives half of its documents to a helper at the first chance. */
    static Searcher sharing() {
        Searcher searcher = new Searcher();
        Snapshot empty = new Snapshot(List.of(), "standard", Bm25.DEFAULT);
        Evaluation evaluation = searcher.prepare(empty, SearchRequest.of("*"), List.of(), Searcher.NO_DEADLINE);
        evaluation.ranking.aloneNs = 0;
        evaluation.deadline().stepsBetweenChecks = 3;
        return searcher;
    }

    void run(Path folder, int mixes, int queryCount) throws IOException {
        Bm25 bm25 = PARAMETERS.get(Math.floorMod(seed, PARAMETERS.size()));
        RandomCorpus corpus = new RandomCorpus(random, shape);
        LuceneOracle lucene = new LuceneOracle(corpus.documents(), bm25);
        BruteForceModel model = new BruteForceModel(corpus.documents(), bm25, lucene);
        RandomQueries queries = new RandomQueries(random, corpus, null);
        List<Map.Entry<String, String>> documents = corpus.documents().stream()
                .map(document -> Map.entry(document.id(), document.json()))
                .toList();
        try (SegmentFactory factory = new SegmentFactory(folder, bm25)) {
            List<Layout> layouts = new RandomLayouts(random, factory, documents).layouts(mixes);
            for (int i = 0; i < queryCount; i++) {
                QueryTree tree = queries.next();
                String query = queries.print(tree);
                List<Hit> ranking = search(layouts.getFirst(), query, shape.documents(), true)
                        .hits();
                checkOrder(ranking);
                checkScores("Lucene", lucene.scores(tree), ranking, LuceneOracle.scoresAlike(tree));
                model.scoresDependOnDeletions = false;
                checkScores("the model", model.scores(tree, 1), ranking, true);
                layouts.forEach(layout -> checkLayout(layout, query, ranking, model.scoresDependOnDeletions));
                Layout any = layouts.get(i % layouts.size());
                if (!search(any, query, 100, true).equals(Answer.of(cramped, any.snapshot(), query, 100, true))) {
                    report("term at a time gives another answer");
                }
                int limit = 1 << i % 8;
                if (!search(any, query, limit, i % 3 > 0)
                        .equals(Answer.of(sharing, any.snapshot(), query, limit, i % 3 > 0))) {
                    report("with a helper it gives another answer");
                }
            }
        } catch (RuntimeException e) {
            throw new AssertionError("seed " + seed + ", " + shape + context, e);
        }
    }

    private void checkOrder(List<Hit> ranking) {
        for (int rank = 1; rank < ranking.size(); rank++) {
            Hit before = ranking.get(rank - 1);
            Hit hit = ranking.get(rank);
            if (before.score() < hit.score() || (before.score() == hit.score() && number(before) >= number(hit))) {
                report(before + " ranks before " + hit);
            }
        }
    }

    private void checkScores(String oracle, double[] expected, List<Hit> ranking, boolean alike) {
        double[] actual = new double[expected.length];
        Arrays.fill(actual, BruteForceModel.MISS);
        ranking.forEach(hit -> actual[number(hit)] = hit.score());
        for (int document = 0; document < expected.length; document++) {
            if (Double.isNaN(expected[document]) != Double.isNaN(actual[document])
                    || (alike && Math.abs(actual[document] - expected[document]) > TOLERANCE * actual[document])) {
                report("document " + document + " scores " + actual[document] + ", but " + expected[document] + " by "
                        + oracle);
            }
        }
    }

    private void checkLayout(Layout layout, String query, List<Hit> ranking, boolean scoresVary) {
        List<Hit> expected = layout.deleted().isEmpty()
                ? ranking
                : ranking.stream()
                        .filter(hit -> !layout.deleted().get(number(hit)))
                        .toList();
        for (int limit : LIMITS) {
            for (boolean count : limit == 0 ? List.of(true) : List.of(true, false)) {
                Answer answer = search(layout, query, limit, count);
                if (answer.total() != (count ? expected.size() : -1)
                        || answer.hits().size() != Math.min(limit, expected.size())) {
                    report("a total of " + answer.total() + " and "
                            + answer.hits().size() + " hits, but " + expected.size() + " match");
                }
                for (int rank = 0;
                        rank < answer.hits().size()
                                && (!scoresVary || layout.deleted().isEmpty());
                        rank++) {
                    if (!answer.hits().get(rank).equals(expected.get(rank))) {
                        report("rank " + rank + " is " + answer.hits().get(rank) + ", not " + expected.get(rank));
                    }
                }
            }
        }
    }

    private Answer search(Layout layout, String query, int limit, boolean count) {
        context = ", " + layout.name() + ", limit " + limit + ", count " + count + ", query " + query;
        return Answer.of(searcher, layout.snapshot(), query, limit, count);
    }

    private void report(String problem) {
        fail(problem + "; seed " + seed + ", " + shape + context);
    }

    private static int number(Hit hit) {
        return Integer.parseInt(hit.id());
    }
}
