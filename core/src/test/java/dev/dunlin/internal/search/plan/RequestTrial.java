package dev.dunlin.internal.search.plan;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.internal.search.collect.sort.Cursor;
import dev.dunlin.internal.search.plan.QueryTree.Star;
import dev.dunlin.internal.search.request.Found;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.Explanation;
import dev.dunlin.model.FacetCount;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SortKey;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Checks random requests, with filters, sorts, cursors, facets and explanations, on one random corpus in every layout.
 * The model says what matches and scores, and plain sorting and counting of its values say the rest.
 */
final class RequestTrial {
    private static final int[] LIMITS = {1, 3, 10, 10, 100, 700};

    /** A match, with its score to the last bit, which the model has confirmed to within rounding. */
    private record Match(int document, float score, List<Object> values) {}

    private final RequestRunner roomy = new RequestRunner(new Searcher());
    private final RequestRunner cramped = new RequestRunner(OracleTrial.cramped());
    private final RequestRunner sharing = new RequestRunner(OracleTrial.sharing());
    private RequestRunner runner = roomy;
    private final Random random;
    private final RandomCorpus corpus;
    private final RandomValues values;
    private final RandomQueries queries;
    private final int size;
    private final long seed;
    private String context = "";

    RequestTrial(long seed, RandomCorpus.Shape shape) {
        this.seed = seed;
        random = new Random(new SplittableRandom(seed).nextLong());
        size = shape.documents();
        corpus = new RandomCorpus(random, shape);
        values = new RandomValues(random, size);
        queries = new RandomQueries(random, corpus, values::clause);
    }

    void run(Path folder, int mixes, int requests) throws IOException {
        BruteForceModel model = new BruteForceModel(
                corpus.documents(), Bm25.DEFAULT, new LuceneOracle(corpus.documents(), Bm25.DEFAULT));
        try (SegmentFactory factory = new SegmentFactory(folder, Bm25.DEFAULT, RandomValues.SCHEMA)) {
            List<RandomLayouts.Layout> layouts =
                    new RandomLayouts(random, factory, values.addTo(corpus)).layouts(mixes);
            for (int i = 0; i < requests; i++) {
                runner = i % 4 == 3 ? cramped : i % 4 == 1 ? sharing : roomy;
                checkRequest(model, layouts);
            }
        } catch (RuntimeException | AssertionError e) {
            throw new AssertionError("seed " + seed + ", " + context + ": " + e.getMessage(), e);
        }
    }

    private void checkRequest(BruteForceModel model, List<RandomLayouts.Layout> layouts) {
        QueryTree tree = random.nextInt(5) == 0 ? new Star(null) : queries.next();
        SearchRequest request = SearchRequest.of(queries.print(tree));
        model.scoresDependOnDeletions = false;
        double[] scores = model.scores(tree, 1);
        boolean scoresVary = model.scoresDependOnDeletions;
        for (int filters = random.nextInt(5) - 2; filters > 0; filters--) {
            QueryTree filter = random.nextInt(4) == 0 ? queries.next() : values.clause();
            request = request.withFilter(queries.print(filter));
            double[] kept = model.scores(filter, 1);
            Arrays.setAll(scores, document -> Double.isNaN(kept[document]) ? BruteForceModel.MISS : scores[document]);
        }
        SortKey[] sort = Stream.generate(this::anyKey).limit(random.nextInt(4)).toArray(SortKey[]::new);
        String filtered =
                request.filters().isEmpty() ? "" : request.filters().getLast().split(":", 2)[0];
        if (sort.length > 0 && RandomValues.FIELDS.contains(filtered) && random.nextBoolean()) {
            sort[0] = new SortKey(filtered, random.nextBoolean());
        }
        context = request.query() + ", filters " + request.filters();
        List<Match> all = ranking(layouts.getFirst().snapshot(), request, scores, sort);
        for (RandomLayouts.Layout layout : layouts) {
            if (scoresVary && !layout.deleted().isEmpty()) {
                continue;
            }
            SearchRequest asked = request.withSort(sort).withLimit(LIMITS[random.nextInt(LIMITS.length)]);
            context = layout.name() + ", " + asked.query() + ", filters " + asked.filters() + ", " + asked.sort()
                    + ", limit " + asked.limit();
            List<Match> expected = all.stream()
                    .filter(match -> !layout.deleted().get(match.document()))
                    .toList();
            checkPages(layout.snapshot(), asked, expected);
            checkFacet(layout.snapshot(), request, expected);
            checkCollapse(layout.snapshot(), asked, expected);
            checkExplanations(layout.snapshot(), asked, expected);
        }
    }

    private SortKey anyKey() {
        String field = random.nextInt(3) > 0
                ? values.anyField()
                : List.of("_score", "_written", "_written", "_id").get(random.nextInt(4));
        return new SortKey(field, random.nextBoolean());
    }

    private List<Match> ranking(Snapshot snapshot, SearchRequest request, double[] scores, SortKey[] sort) {
        List<Match> matches = new ArrayList<>();
        for (Hit hit : search(snapshot, request.withLimit(size)).hits()) {
            int document = Integer.parseInt(hit.id());
            assertEquals(scores[document], hit.score(), 1e-5 * hit.score(), hit::id);
            matches.add(new Match(
                    document,
                    hit.score(),
                    Arrays.stream(sort)
                            .map(key -> valueOf(key, document, hit.score()))
                            .toList()));
        }
        assertEquals(Arrays.stream(scores).filter(score -> !Double.isNaN(score)).count(), matches.size());
        Comparator<Match> order =
                (first, second) -> sort.length == 0 ? Float.compare(second.score(), first.score()) : 0;
        for (int i = 0; i < sort.length; i++) {
            int key = i;
            Comparator<Object> ascending = RandomValues::compare;
            order = order.thenComparing(
                    match -> match.values().get(key),
                    Comparator.nullsLast(sort[i].descending() ? ascending.reversed() : ascending));
        }
        matches.sort(order.thenComparingInt(Match::document));
        return matches;
    }

    private Object valueOf(SortKey key, int document, float score) {
        return switch (key.field()) {
            case "_score" -> Float.valueOf(score);
            case "_written" -> Long.valueOf(document);
            case "_id" -> Integer.toString(document);
            default ->
                values.of(document, key.field()).stream()
                        .min((first, second) -> (key.descending() ? -1 : 1) * RandomValues.compare(first, second))
                        .orElse(null);
        };
    }

    /** Takes the first page or one at an offset, and goes on from it twice by cursor. */
    private void checkPages(Snapshot snapshot, SearchRequest request, List<Match> expected) {
        int from = random.nextInt(4) > 0 ? 0 : random.nextInt(expected.size() + 2);
        SearchRequest next = request.withOffset(from);
        boolean scored = request.sort().isEmpty()
                || request.sort().stream().anyMatch(key -> key.field().equals("_score"));
        for (int page = 0; page < 3; page++, from += request.limit()) {
            // Beside a facet, the hits and the total may come from its pass through the matches.
            SearchResult result =
                    search(snapshot, (expected.size() + page) % 2 == 0 ? next.withFacet("kind", 1) : next);
            List<Cursor> places =
                    result.hits().stream().map(hit -> ((Found) hit).place()).toList();
            Comparator<Cursor> merging =
                    Cursor.order(request.sort().isEmpty() ? List.of(SortKey.BEST) : request.sort());
            assertEquals(places, places.reversed().stream().sorted(merging).toList());
            List<Match> wanted =
                    expected.stream().skip(from).limit(request.limit()).toList();
            assertEquals(expected.size(), result.total().orElseThrow());
            assertEquals(
                    wanted.stream()
                            .map(match -> Integer.toString(match.document()))
                            .toList(),
                    result.hits().stream().map(Hit::id).toList(),
                    "page " + page + " from " + from);
            for (int rank = 0; rank < wanted.size(); rank++) {
                Hit hit = result.hits().get(rank);
                assertEquals(scored ? wanted.get(rank).score() : 0, hit.score());
                for (int key = 0; key < request.sort().size(); key++) {
                    // A serial also counts the strangers that were merged away.
                    if (!request.sort().get(key).field().equals("_written")) {
                        assertEquals(
                                wanted.get(rank).values().get(key),
                                hit.sortValues().get(key));
                    }
                }
            }
            if (wanted.isEmpty()) {
                return;
            }
            next = request.withAfter(result.hits().getLast().cursor());
        }
    }

    private void checkFacet(Snapshot snapshot, SearchRequest request, List<Match> expected) {
        String field = values.anyField();
        int limit = LIMITS[random.nextInt(LIMITS.length)];
        Map<Object, Long> counts = expected.stream()
                .flatMap(match -> values.of(match.document(), field).stream().distinct())
                .collect(Collectors.groupingBy(value -> value, Collectors.counting()));
        List<FacetCount> wanted = counts.entrySet().stream()
                .map(entry -> new FacetCount(entry.getKey(), entry.getValue()))
                .sorted(Comparator.comparingLong((FacetCount count) -> -count.count())
                        .thenComparing(FacetCount::value, RandomValues::compare))
                .limit(limit)
                .toList();
        SearchResult result = search(snapshot, request.withLimit(0).withFacet(field, limit));
        assertEquals(Map.of(field, wanted), result.facets());
        assertEquals(expected.size(), result.total().orElseThrow());
    }

    /** The facet counts what the post filter leaves out, and the total counts what collapses. */
    private void checkCollapse(Snapshot snapshot, SearchRequest request, List<Match> expected) {
        String field = values.anyField();
        int offset = random.nextInt(3);
        boolean filtered = random.nextBoolean();
        List<Match> passing = expected.stream()
                .filter(match ->
                        !filtered || !values.of(match.document(), "kind").contains("k1"))
                .toList();
        Set<Object> groups = new TreeSet<>(Comparator.nullsFirst(RandomValues::compare));
        List<String> firsts = passing.stream()
                .filter(match -> groups.add(valueOf(SortKey.ascending(field), match.document(), 0)))
                .skip(offset)
                .limit(request.limit())
                .map(match -> Integer.toString(match.document()))
                .toList();
        SearchRequest collapsed =
                request.withCollapse(field).withOffset(offset).withFields(false).withFacet("kind", 20);
        SearchResult result = search(snapshot, filtered ? collapsed.withPostFilter("-kind:k1") : collapsed);
        assertEquals(firsts, result.hits().stream().map(Hit::id).toList(), "collapsed by " + field);
        assertEquals(passing.size(), result.total().orElseThrow());
        assertEquals(
                expected.size(),
                result.facets().get("kind").stream()
                        .mapToLong(FacetCount::count)
                        .sum());
    }

    private void checkExplanations(Snapshot snapshot, SearchRequest request, List<Match> expected) {
        List<Hit> hits =
                search(snapshot, request.withLimit(2).withExplain(true)).hits();
        assertEquals(Math.min(2, expected.size()), hits.size());
        for (int rank = 0; rank < hits.size(); rank++) {
            Explanation explanation = hits.get(rank).explanation().orElseThrow();
            assertEquals(expected.get(rank).score(), explanation.score(), explanation::toString);
            checkSum(explanation);
        }
    }

    private static void checkSum(Explanation explanation) {
        if (!explanation.parts().isEmpty()) {
            double sum =
                    explanation.parts().stream().mapToDouble(Explanation::score).sum();
            assertEquals(explanation.score(), sum, 1e-6 * sum, explanation::toString);
            explanation.parts().forEach(RequestTrial::checkSum);
        }
    }

    private SearchResult search(Snapshot snapshot, SearchRequest request) {
        return runner.run(snapshot, request, Searcher.NO_DEADLINE);
    }
}
