package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.model.Document;
import dev.dunlin.model.Durability;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.QueryText;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Write;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random vectors and weighted queries, on random mixes of tiers and deletions, against exact decimal arithmetic. */
class SparseModelTest {
    private static final int TERMS = 120;

    private record Row(Map<String, BigDecimal> vector, int shelf) {}

    private record Scored(String id, float score) {}

    @TempDir
    Path folder;

    /** In the order of writing. */
    private final Map<String, Row> model = new LinkedHashMap<>();

    private SplittableRandom random = new SplittableRandom(0);
    private int style;

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3})
    void everyTierGivesTheTrueBestDocuments(int seed) {
        trial(seed, seed == 0 ? 4500 : 300);
    }

    @Test
    @Tag("long")
    void soItDoesOnManyLargerCorpora() {
        for (int seed = 4; seed < 16; seed++) {
            trial(seed, 12_000);
        }
    }

    private void trial(int seed, int size) {
        random = new SplittableRandom(seed);
        style = seed % 4;
        model.clear();
        Path data = folder.resolve("seed-" + seed);
        FolderOptions options =
                FolderOptions.defaults().withDurability(Durability.PERIODIC).withMemoryBytes(4 << 20);
        try (Dunlin dunlin = Dunlin.open(data, options)) {
            Schema schema = Schema.empty().with("v", FieldType.SPARSE).with("shelf", FieldType.INTEGER);
            Index index = dunlin.createIndex("a", IndexOptions.defaults().withSchema(schema));
            write(index, size / 4, size);
            compare(index);
            load(index, size);
            write(index, size / 8, size);
            compare(index);
            index.merge(Tier.COMPACT);
            compare(index);
            index.merge(Tier.COMPACT);
            compare(index);
            write(index, size / 8, size);
            compare(index);
            index.merge();
            write(index, size / 8, size);
        }
        assertEquals(List.of(), Dunlin.check(data, "a").problems());
        try (Dunlin reopened = Dunlin.open(data, options)) {
            compare(reopened.index("a"));
        }
    }

    private void write(Index index, int count, int size) {
        List<Write> writes = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            String id = "d" + random.nextInt(4 * size);
            boolean deletes = random.nextInt(6) == 0;
            model.remove(id);
            writes.add(deletes ? Write.delete(id) : Write.put(document(id)));
        }
        assertEquals(Map.of(), index.write(writes).rejected());
    }

    private void load(Index index, int size) {
        try (BulkLoad load = index.bulkLoad()) {
            for (int i = 0; i < size; i++) {
                load.add(document("d" + random.nextInt(4 * size)));
            }
            load.commit();
        }
    }

    private Document document(String id) {
        Map<String, BigDecimal> vector = new HashMap<>();
        for (int left = random.nextInt(25); left > 0; left--) {
            vector.put(term(), weight());
        }
        Row row = new Row(vector, random.nextInt(20));
        model.remove(id);
        model.put(id, row);
        return Document.builder(id)
                .weights("v", vector)
                .number("shelf", row.shelf())
                .build();
    }

    private String term() {
        return "#T " + (int) (TERMS * Math.pow(random.nextDouble(), 4));
    }

    /** Decimals with a long tail, whole numbers with many ties, the whole range, and weights that are all alike. */
    private BigDecimal weight() {
        return switch (style) {
            case 0 -> BigDecimal.valueOf(1 + (int) (3000 * Math.pow(random.nextDouble(), 6)), 3);
            case 1 -> BigDecimal.valueOf(1 + random.nextInt(3));
            case 2 -> BigDecimal.valueOf(Math.max(1, 1_000_000_000 >> random.nextInt(31)), 3);
            default -> BigDecimal.valueOf(7);
        };
    }

    private void compare(Index index) {
        for (int round = 0; round < 10; round++) {
            Map<String, Float> weights = new LinkedHashMap<>();
            for (int left = 1 + random.nextInt(round % 2 == 0 ? 4 : 120); left > 0; left--) {
                // Multiples of a power of two, which the query's integers hold exactly.
                weights.put(
                        "#T " + random.nextInt(TERMS + 5),
                        style == 3 ? 1 : (1 + random.nextInt(1 << random.nextInt(11))) / 256f);
            }
            String query = "v:" + QueryText.weighted(weights);
            String other = term();
            String named = "v:" + QueryText.phrase(other);
            int shelves = 1 + random.nextInt(20);
            String shelf = "shelf:<" + shelves;
            List<Scored> products = scores(row -> product(row, weights));
            compare(index, SearchRequest.of(query), products);
            switch (round % 5) {
                case 0 ->
                    compare(
                            index,
                            SearchRequest.of(query).withFilter(shelf),
                            where(products, row -> row.shelf() < shelves));
                case 1 ->
                    compare(
                            index,
                            SearchRequest.of(query + " -" + named),
                            where(products, row -> !row.vector().containsKey(other)));
                case 2 ->
                    compare(
                            index,
                            SearchRequest.of(query).withFilter(named),
                            where(products, row -> row.vector().containsKey(other)));
                case 3 -> {
                    // Few optional clauses take turns, and many run as one union.
                    int copies = round % 2 == 0 ? 20 : 1;
                    compare(
                            index,
                            SearchRequest.of(query + (" " + shelf).repeat(copies)),
                            scores(row -> product(row, weights) + (row.shelf() < shelves ? copies : 0)));
                }
                default ->
                    compare(
                            index,
                            SearchRequest.of("+" + named + " " + query),
                            scores(row -> row.vector().containsKey(other)
                                    ? product(row, weights) + product(row, Map.of(other, 1f))
                                    : 0));
            }
        }
    }

    private static float product(Row row, Map<String, Float> weights) {
        long sum = 0;
        for (Map.Entry<String, BigDecimal> term : row.vector().entrySet()) {
            Float weight = weights.get(term.getKey());
            sum += weight == null
                    ? 0
                    : Math.round(weight * 256)
                            * term.getValue().movePointRight(3).longValueExact();
        }
        return (float) (sum / 256_000.0);
    }

    /** Returns the documents that score, best first. The sort is stable, so ties stay in the order of writing. */
    private List<Scored> scores(Function<Row, Float> score) {
        return model.entrySet().stream()
                .map(entry -> new Scored(entry.getKey(), score.apply(entry.getValue())))
                .filter(hit -> hit.score() > 0)
                .sorted(Comparator.comparingDouble(hit -> -hit.score()))
                .toList();
    }

    private List<Scored> where(List<Scored> hits, Predicate<Row> test) {
        return hits.stream().filter(hit -> test.test(model.get(hit.id()))).toList();
    }

    private void compare(Index index, SearchRequest request, List<Scored> expected) {
        int limit = 1 + random.nextInt(1 << random.nextInt(9));
        SearchRequest page = request.withLimit(limit).withFields(false);
        SearchResult first = index.search(page);
        assertEquals(expected.size(), first.total().orElseThrow(), request.query());
        assertEquals(expected.stream().limit(limit).toList(), hits(first), request.query());
        if (expected.size() > limit) {
            SearchResult second =
                    index.search(page.withAfter(first.hits().getLast().cursor()));
            assertEquals(expected.stream().skip(limit).limit(limit).toList(), hits(second), request.query());
            Hit best = index.search(page.withLimit(1).withExplain(true)).hits().getFirst();
            assertEquals(best.score(), best.explanation().orElseThrow().score());
        }
    }

    private static List<Scored> hits(SearchResult result) {
        return result.hits().stream()
                .map(hit -> new Scored(hit.id(), hit.score()))
                .toList();
    }
}
