package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FacetCount;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SortKey;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Strings with no schema: matched whole, counted, and ordered as text, numbers or dates. */
class UndeclaredStringsTest {
    private static final String LONG = "word ".repeat(60);

    @TempDir
    Path folder;

    private Dunlin dunlin;
    private Index index;

    @BeforeEach
    void open() {
        dunlin = Dunlin.open(folder);
        index = dunlin.createIndex("any", IndexOptions.defaults());
    }

    @AfterEach
    void close() {
        dunlin.close();
    }

    /** Gives the documents 0, 1, 2 ... these values of the field f. */
    private void put(String... values) {
        index.write(IntStream.range(0, values.length)
                .mapToObj(i -> Write.put(Document.of("" + i, "{\"f\":" + values[i].replace('\'', '"') + "}")))
                .toList());
    }

    private String ids(SearchRequest request) {
        return index.search(request.withLimit(1000)).hits().stream()
                .map(Hit::id)
                .collect(Collectors.joining(" "));
    }

    private String hits(String query) {
        return ids(SearchRequest.of(query).withSort(SortKey.ID));
    }

    private String sorted(String key) {
        return ids(SearchRequest.of("*").withSort(SortKey.parse(key), SortKey.ID));
    }

    private Map<Object, Long> facet(String field) {
        return index.search(SearchRequest.of("*").withFacet(field, 1000)).facets().get(field).stream()
                .collect(Collectors.toMap(FacetCount::value, FacetCount::count));
    }

    private void onEveryTier(Runnable check) {
        check.run();
        index.merge();
        check.run();
        index.merge(Tier.COMPACT);
        check.run();
    }

    private static void assertRefused(String reason, Executable action) {
        String message = assertThrows(DunlinException.class, action).getMessage();
        assertTrue(message.contains(reason), message);
    }

    @Test
    void randomStringsAreMatchedCountedAndSortedAsTheModelSays() {
        Random random = new Random(15);
        List<String> words = List.of("Tea", "tea", "green tea", "Green Tea", "+", "é", "it", "z/1", LONG, "7");
        Map<String, List<String>> model = new TreeMap<>();
        for (int round = 0; round < 8; round++) {
            List<Document> documents = new ArrayList<>();
            for (int i = 0; i < 60; i++) {
                String id = "d" + random.nextInt(200);
                List<String> values = Stream.generate(() -> words.get(random.nextInt(words.size())))
                        .limit(random.nextInt(4))
                        .toList();
                model.put(id, values);
                String json = values.stream().map(value -> '"' + value + '"').collect(Collectors.joining(","));
                documents.add(Document.of(id, "{\"f\":[" + (i % 2 == 0 ? json : json.replace("/", "\\/")) + "]}"));
            }
            if (round % 3 == 1) {
                try (BulkLoad load = index.bulkLoad()) {
                    documents.forEach(load::add);
                    load.commit();
                }
            } else {
                index.write(documents.stream().map(Write::put).toList());
            }
            if (round % 4 == 2) {
                index.merge(round < 4 ? Tier.COMPACT : Tier.FAST);
            }
            agreesWith(model, words);
        }
    }

    private void agreesWith(Map<String, List<String>> model, List<String> words) {
        for (String word : words) {
            assertEquals(
                    model.keySet().stream()
                            .filter(id -> model.get(id).contains(word))
                            .collect(Collectors.joining(" ")),
                    hits("f.keyword:\"" + word + "\""));
        }
        assertEquals(
                model.values().stream()
                        .flatMap(values -> values.stream().distinct())
                        .collect(Collectors.groupingBy(value -> value, Collectors.counting())),
                facet("f"));
        Comparator<String> byLowest = Comparator.comparing(
                id -> model.get(id).isEmpty() ? null : Collections.min(model.get(id)),
                Comparator.nullsLast(Comparator.<String>naturalOrder()));
        assertEquals(model.keySet().stream().sorted(byLowest).collect(Collectors.joining(" ")), sorted("f"));
        assertEquals(sorted("f"), sorted("f.keyword"));
    }

    @Test
    void anExactValueTakesPrefixesRangesAndDeletes() {
        put("'C++'", "'C#'", "'C'", "'Cobol 85'", "1984", "true", "{'keyword':'C'}");
        onEveryTier(() -> {
            assertEquals("0", hits("f.keyword:C++"));
            assertEquals("2 6", hits("f.keyword:C"));
            assertEquals("3", hits("f.keyword:Cobol\\ 8*"));
            assertEquals("0 1", hits("f.keyword:{C TO \"C++\"]"));
            assertEquals("4", hits("f.keyword:1984"));
            assertEquals("", hits("f.keyword:cobol"));
            assertEquals(Map.of("C++", 1L, "C#", 1L, "C", 1L, "Cobol 85", 1L, 1984L, 1L, true, 1L), facet("f"));
            assertEquals("4 2 1 0 3 5 6", sorted("f"));
        });
        assertEquals(1, index.deleteByQuery("f.keyword:\"C#\""));
    }

    @Test
    void aStringTooLongForAKeywordIsStillFoundWholeAndCountedApart() {
        String start = "é".repeat(5000);
        put("'" + start + "a'", "'" + start + "b'", "'" + start + "a'", "'short'", "'\\ud800'");
        onEveryTier(() -> {
            assertEquals("0 2", hits("f.keyword:" + start + "a"));
            assertEquals(
                    List.of(1L, 1L, 1L, 2L),
                    facet("f").values().stream().sorted().toList());
        });
    }

    @Test
    void proseIsRefusedRatherThanCountedInPart() {
        put(IntStream.range(0, 600)
                .mapToObj(i -> i % 2 == 0 ? "'short'" : "'" + LONG + i + "'")
                .toArray(String[]::new));
        index.put(Document.of("other", "{\"f\":\"short\",\"g\":\"kept\"}"));
        onEveryTier(() -> {
            assertRefused("holds long texts", () -> facet("f"));
            assertRefused("holds long texts", () -> sorted("f.keyword"));
            assertRefused("holds long texts", () -> hits("f.keyword:short"));
            assertRefused("holds long texts", () -> index.deleteByQuery("-f.keyword:short"));
            assertEquals(Map.of("kept", 1L), facet("g"));
        });
    }

    @Test
    void stringsThatSpellNumbersAreRangedAndSortedDespiteAnOddOne() {
        put("'30'", "'2.5'", "'n/a'", "'$1,200.50'", "'8.25 €'", "'-4'");
        onEveryTier(() -> {
            assertEquals("0 3 4", hits("f:>5"));
            assertEquals("3 0 4 1 5 2", sorted("f:desc"));
            assertEquals("3 5 1 0 4 2", sorted("f.keyword"));
            assertEquals(1, facet("f").get("2.5"));
            assertTrue(index.search("f:>5").notes().getFirst().contains("not numbers"));
            assertRefused("not numbers", () -> index.deleteByQuery("-f:>5"));
        });
        put("30", "'30'", "'n/a'");
        assertEquals(Map.of(30L, 2L, "n/a", 1L, 1200.5, 1L, 8.25, 1L, -4L, 1L), facet("f"));
    }

    @Test
    void aTablesHeaderNamesItsFieldAsItWasTyped() {
        index.put(Document.of("0", "{\"unit_price\":9,\"instock\":true,\"Kind\":\"a\",\"kind\":\"b\"}"));
        index.put(Document.of("1", "{\"unit_price\":4,\"instock\":false,\"land\":\"Peru\"}"));
        assertEquals("0", hits("inStock:true"));
        assertEquals("1", hits("Unit\\ Price:<5 AND Land.keyword:Peru"));
        assertEquals("1", hits("{\"terms\": {\"Land.keyword\": [\"Peru\"]}}"));
        assertEquals("1", hits("{\"match\": {\"Land\": \"peru\"}}"));
        assertEquals("", hits("Kind:b"));
        assertEquals("1 0", sorted("Unit Price"));
        assertEquals(Map.of("Peru", 1L), facet("Land"));
        assertEquals(
                "{\"unit_price\":9}",
                index.search(SearchRequest.of("*").withFields("Unit Price"))
                        .hits()
                        .getFirst()
                        .document()
                        .json());
    }

    @Test
    void aFewNumbersAmongWordsAreSortedAsWords() {
        put("'Emma'", "'300'", "'1984'", "'Dune'", "'Ulysses'");
        assertEquals("2 1 3 0 4", sorted("f"));
    }

    @Test
    void datesInTheUsualSpellingsAreRangedAndSorted() {
        put(
                "'2024-06-01T09:00:00.123456+02:00'",
                "'Mon, 15 Jul 2024 09:00:00 GMT'",
                "'2023\\/12\\/31 23:59'",
                "'17.05.2024'",
                "'June 30, 2024'",
                "'6/13/2024 9:30 pm'",
                "'6/2/2024'");
        onEveryTier(() -> {
            assertEquals("2 3 0 6 5 4 1", sorted("f"));
            assertEquals("0 4 5 6", hits("f:[2024-06-01T00:00:00.000+0200 TO 2024-06-30T23:59:59.000+0200]"));
            assertEquals("0", hits("f:2024-06-01"));
            assertEquals("2", hits("f:<2024"));
            assertEquals(List.of(), index.search("f:<2024").notes());
        });
        Hit first = index.search(SearchRequest.of("*").withSort(SortKey.ascending("f")))
                .hits()
                .getFirst();
        assertEquals(List.of(Instant.parse("2023-12-31T23:59:00Z")), first.sortValues());
    }

    @Test
    void datesOfUnknownOrderAreRefused() {
        put("'1/2/2024'", "'1/3/2024'");
        assertRefused("day or the month first", () -> hits("f:>2024-01-15"));
        assertRefused("day or the month first", () -> sorted("f"));
        assertEquals("0 1", sorted("f.keyword"));
        put("'1/2/2024'", "'1/3/2024'", "'13/1/2024'");
        assertEquals("2 0 1", sorted("f"));
    }

    @Test
    void aNumberMayHaveAPlusOrAnExponent() {
        put("'+5'", "'1.5e-05'", "'1E+3'", "'+2.5%'", "'12E3'", "'1+1'");
        assertEquals("1 3 0 2 4 5", sorted("f"));
    }

    @Test
    void aBoundThatIsNoDateOrNumberIsNeverComparedWithTheWordsOfSome() {
        put("'2024-06-30T10:00:00Z'", "'2024-07-01'");
        for (String query : List.of("f:>2024-06-15T10", "f:>June", "f:[2024-06-01 TO 2024-06-31]", "f:>6/10/2024")) {
            assertRefused("holds dates", () -> hits(query));
            assertRefused("holds dates", () -> index.deleteByQuery(query));
        }
        put("'$50'", "'$9'", "'free'");
        assertRefused("holds numbers", () -> hits("f:>6€"));
        assertRefused("holds numbers", () -> hits("f:[6 TO abc]"));
        assertEquals("2", hits("f:[a TO z]"));
    }

    @Test
    void aRangeThatPassesOverADateOfUnknownOrderSaysSo() {
        put("'2024-03-01'", "'2024-04-01'", "'5/6/2024'");
        assertEquals("0 1", hits("f:>2024-01-15"));
        assertTrue(index.search("f:>2024-01-15").notes().getFirst().contains("not dates"));
    }

    @Test
    void replacedValuesHaveNoSayInTheOrder() {
        put("'soon'", "['later','never']", "'13/1/2024'");
        put("'10'", "'9'", "'100'");
        onEveryTier(() -> assertEquals("1 0 2", sorted("f")));
        put("'13/1/2024'", "'14/1/2024'", "'1/2/2024'", "'2/1/2024'");
        index.merge();
        put("'1/13/2024'", "'1/14/2024'");
        onEveryTier(() -> assertEquals("2 0 1 3", sorted("f")));
    }

    @Test
    void nowIsUnderstoodInSearchesAndDeletes() {
        Instant now = Instant.now();
        put("'" + now + "'", "'" + now.minus(Duration.ofDays(8)) + "'", "'" + now.minus(Duration.ofDays(6)) + "'");
        assertEquals("0 2", hits("f:>now-7d"));
        assertEquals("0", hits("f:[now-1h TO now+1h]"));
        assertEquals(1, index.deleteByQuery("f:<now-7d"));
        assertEquals("0 2", hits("*"));
    }
}
