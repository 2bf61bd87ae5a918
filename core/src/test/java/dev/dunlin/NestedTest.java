package dev.dunlin;

import static dev.dunlin.model.StructuredQuery.bool;
import static dev.dunlin.model.StructuredQuery.match;
import static dev.dunlin.model.StructuredQuery.matchAll;
import static dev.dunlin.model.StructuredQuery.matchPhrase;
import static dev.dunlin.model.StructuredQuery.nested;
import static dev.dunlin.model.StructuredQuery.prefix;
import static dev.dunlin.model.StructuredQuery.range;
import static dev.dunlin.model.StructuredQuery.term;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SortKey;
import dev.dunlin.model.StructuredQuery;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Nested fields. Their model is a second index, in which each object is a document. */
class NestedTest {
    private static final String WITHIN =
            "\"p.tag\": \"keyword\", \"p.note\": {\"type\": \"text\", \"analyzer\": \"english\"}";
    private static final List<String> MODES = List.of("avg", "max", "min", "sum", "none");

    @TempDir
    Path folder;

    private Dunlin dunlin;
    private Index index;
    private Index objects;
    private Random random;

    /** How many objects each document has, and whether it passes the outer filter. */
    private final Map<String, Integer> sizes = new HashMap<>();

    private final Map<String, Boolean> wanted = new HashMap<>();

    @BeforeEach
    void open() {
        dunlin = Dunlin.open(folder);
        index = dunlin.createIndex("nested", options("\"p\": \"nested\", \"p.q\": \"nested\", " + WITHIN));
        objects = dunlin.createIndex("objects", options(WITHIN));
    }

    private static IndexOptions options(String fields) {
        return IndexOptions.defaults().withSchema(Schema.parse("{\"fields\": {" + fields + "}}"));
    }

    @AfterEach
    void close() {
        dunlin.close();
    }

    @Test
    void everyTierAgreesWithAnIndexOfTheObjects() {
        trial(1, 60, 3);
    }

    @Test
    @Tag("long")
    void manyDocumentsAgreeToo() {
        trial(Long.getLong("dunlin.seed", 2), 1000, 30);
    }

    private void trial(long seed, int documents, int queries) {
        random = new Random(seed);
        for (int round = 0; round < 6; round++) {
            boolean replaces = round >= 3;
            write(documents, replaces ? 0 : round * documents, replaces ? 3 * documents : documents, round % 3 == 1);
            if (round == 2 || round == 4) {
                Tier tier = round == 2 ? Tier.COMPACT : Tier.FAST;
                index.merge(tier);
                objects.merge(tier);
            }
            for (int i = 0; i < queries; i++) {
                // Deleted objects count in scores until they are merged away, which the two indexes do at different
                // times.
                agree(
                        replaces && round != 4 ? StructuredQuery.constantScore(query(2)) : query(2),
                        MODES.get(random.nextInt(MODES.size())));
            }
        }
        dunlin.close();
        assertEquals(List.of(), Dunlin.check(folder, "nested").problems());
        dunlin = Dunlin.open(folder);
        index = dunlin.index("nested");
        objects = dunlin.index("objects");
        agree(StructuredQuery.constantScore(match("p.text", "w1 w2")), "sum");
    }

    /** Writes documents with distinct ids from a range. */
    private void write(int count, int first, int range, boolean inBulk) {
        List<Document> documents = new ArrayList<>();
        List<Document> parts = new ArrayList<>();
        List<Write> stale = new ArrayList<>();
        for (int number :
                random.ints(first, first + range).distinct().limit(count).toArray()) {
            String id = "d" + number;
            for (int i = 0; i < sizes.getOrDefault(id, 0); i++) {
                stale.add(Write.delete(id + "/" + i));
            }
            List<String> own = Stream.generate(this::object)
                    .limit(random.nextInt(100) == 0 ? 600 : random.nextInt(5))
                    .toList();
            sizes.put(id, own.size());
            wanted.put(id, random.nextInt(8) == 0);
            documents.add(
                    Document.of(id, "{\"wanted\":" + wanted.get(id) + ",\"p\":[" + String.join(", ", own) + "]}"));
            for (int i = 0; i < own.size(); i++) {
                parts.add(Document.of(id + "/" + i, "{\"p\":" + own.get(i) + "}"));
            }
        }
        objects.write(stale);
        objects.write(parts.stream().map(Write::put).toList());
        if (!inBulk) {
            index.write(documents.stream().map(Write::put).toList());
            return;
        }
        try (BulkLoad load = index.bulkLoad()) {
            load.add(Document.of(documents.getLast().id(), "{\"p\":[{\"text\":\"w1 replaced\",\"q\":{\"n\":1}}]}"));
            documents.forEach(load::add);
            load.commit();
        }
    }

    private String word() {
        return "w" + (int) Math.pow(30, random.nextDouble());
    }

    private String words(int most) {
        return Stream.generate(this::word).limit(1 + random.nextInt(most)).collect(Collectors.joining(" "));
    }

    private String object() {
        return Stream.of(
                        "\"text\":\"" + words(6) + "\"",
                        "\"note\":\"the " + words(2) + "\\n\"",
                        "\"tag\":\"" + word() + "\"",
                        "\"n\":" + random.nextInt(20),
                        "\"q\":[{\"n\":" + random.nextInt(5) + "},{\"n\":" + random.nextInt(5) + "}]")
                .filter(_ -> random.nextInt(5) > 0)
                .collect(Collectors.joining(",", "{", "}"));
    }

    private StructuredQuery query(int depth) {
        return switch (random.nextInt(depth == 0 ? 8 : 13)) {
            case 0, 1 -> match("p.text", words(3));
            case 2 -> matchPhrase("p.text", words(2));
            case 3 -> match("p.note", words(2));
            case 4 -> term(random.nextBoolean() ? "p.tag" : "p.text.keyword", word());
            case 5 -> range(random.nextBoolean() ? "p.n" : "p.q.n").gte(random.nextInt(8));
            case 6 -> prefix("p.text", "w2");
            case 7 -> matchAll();
            case 8, 9 -> bool().must(query(depth - 1)).must(query(depth - 1));
            case 10 -> bool().should(query(depth - 1)).should(query(depth - 1).withBoost(2));
            case 11 -> bool().must(query(depth - 1)).filter(query(depth - 1));
            default -> bool().must(query(depth - 1)).mustNot(query(depth - 1));
        };
    }

    private static SearchRequest request(StructuredQuery query, int limit) {
        return SearchRequest.of(query).withFields(false).withLimit(limit);
    }

    private static Map<String, Float> scores(SearchResult result) {
        return result.hits().stream().collect(Collectors.toMap(Hit::id, Hit::score));
    }

    private void agree(StructuredQuery inner, String mode) {
        Map<String, Float> expected = new HashMap<>();
        objects.search(request(inner, 1_000_000)).hits().stream()
                .collect(Collectors.groupingBy(
                        hit -> hit.id().split("/", 2)[0], Collectors.summarizingDouble(Hit::score)))
                .forEach((id, scores) -> expected.put(id, combined(scores, mode)));
        StructuredQuery query = nested("p", inner).with("score_mode", mode);
        assertRanks(expected, query);

        Map<String, Float> others = new HashMap<>();
        wanted.forEach((id, passes) -> others.compute(id, (_, _) -> passes && !expected.containsKey(id) ? 0f : null));
        assertRanks(others, bool().filter(term("wanted", true)).mustNot(query));

        Map<String, Float> either = new HashMap<>(expected);
        wanted.forEach((id, passes) ->
                either.compute(id, (_, score) -> passes ? Float.valueOf(1 + (score == null ? 0 : score)) : score));
        assertRanks(either, bool().should(query).should(StructuredQuery.constantScore(term("wanted", true))));

        expected.keySet().removeIf(id -> !wanted.get(id));
        assertRanks(expected, bool().must(query).filter(term("wanted", true)));
    }

    private static float combined(DoubleSummaryStatistics scores, String mode) {
        return (float)
                switch (mode) {
                    case "avg" -> scores.getAverage();
                    case "max" -> scores.getMax();
                    case "min" -> scores.getMin();
                    case "sum" -> scores.getSum();
                    default -> 0;
                };
    }

    private void assertRanks(Map<String, Float> expected, StructuredQuery query) {
        String message = query.toString();
        assertEquals(expected, scores(index.search(request(query, 1_000_000))), message);
        assertEquals(expected.size(), index.search(request(query, 0)).total().orElseThrow(), message);
        SearchResult best = index.search(request(query, 3).withTotal(false).withExplain(random.nextInt(8) == 0));
        assertEquals(
                expected.values().stream()
                        .sorted(Comparator.reverseOrder())
                        .limit(3)
                        .toList(),
                best.hits().stream().map(Hit::score).toList(),
                message);
        assertEquals(
                expected.keySet().stream().sorted().limit(5).toList(),
                index.search(request(query, 5).withSort(SortKey.ID)).hits().stream()
                        .map(Hit::id)
                        .toList(),
                message);
    }

    private void put(String id, String json) {
        index.put(Document.of(id, json.replace('\'', '"')));
    }

    private String hits(StructuredQuery query) {
        return index.search(request(query, 10).withSort(SortKey.ID)).hits().stream()
                .map(Hit::id)
                .collect(Collectors.joining());
    }

    @Test
    void valuesMustMeetInOneObjectAtEachLevel() {
        put("a", "{'p':[{'tag':'red','q':[{'x':1,'y':2},{'x':2,'y':1}]},{'tag':'blue','q':{'x':1,'y':1}}]}");
        put("b", "{'p':{'tag':'red','q':[[{'x':1,'y':1}],null]}}");
        put("c", "{'p':[{}],'title':'red'}");
        put("d", "{'p':null}");
        StructuredQuery ones = nested("p.q", bool().filter(term("p.q.x", 1)).filter(term("p.q.y", 1)));
        StructuredQuery redOnes =
                nested("p", bool().filter(term("p.tag", "red")).filter(ones));
        for (Tier tier : List.of(Tier.FAST, Tier.COMPACT, Tier.FAST)) {
            assertEquals("ab", hits(ones));
            assertEquals("b", hits(redOnes));
            assertEquals("abc", hits(nested("p", matchAll())));
            assertEquals("", hits(nested("p", match("title", "red"))));
            assertEquals("ab", hits(bool().filter(term("p.tag", "red")).filter(ones)));
            assertEquals("ab", hits(StructuredQuery.exists("p")));
            assertEquals("abc", hits(StructuredQuery.multiMatch("red", "*")));
            assertEquals(
                    Map.of("a", 3f, "b", 1f),
                    scores(index.search(request(nested("p.q", matchAll()).with("score_mode", "sum"), 10))));
            index.merge(tier);
        }
        assertEquals(1, index.deleteByQuery(redOnes.toString()));
        assertEquals("a", hits(ones));
    }

    @Test
    void whatDoesNotFitIsRefusedByName() {
        assertRefused("is not an object", () -> put("a", "{'p':['red']}"));
        assertRefused(
                "limit of 10000 objects",
                () -> put("a", "{'p':[" + String.join(",", Collections.nCopies(5001, "{'q':{}}")) + "]}"));
        put("a", "{'r':[{'n':1}]}");
        assertRefused("not declared as nested", () -> hits(nested("r", matchAll())));
        assertEquals("", hits(nested("r", matchAll()).with("ignore_unmapped", true)));
        assertRefused("does not lie within", () -> hits(nested("p.q", nested("p", matchAll()))));
        assertRefused("is nested", () -> index.search(SearchRequest.of("*").withFacet("p", 3)));
        assertRefused("name a field within it", () -> index.search("p:red"));
        assertRefused("rebuild", () -> index.declare(Schema.parse("{\"fields\": {\"r\": \"nested\"}}")));
    }

    private static void assertRefused(String reason, Executable action) {
        String message = assertThrows(DunlinException.class, action).getMessage();
        assertTrue(message.contains(reason), message);
    }
}
