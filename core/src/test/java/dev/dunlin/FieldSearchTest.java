package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.Explanation;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SortKey;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Filters, sorts, cursors, facets and explanations as a user of the embedded API meets them. */
class FieldSearchTest {
    private static final Schema SCHEMA = Schema.parse("""
            {"fields": {"tag": "keyword", "year": "integer", "day": "date", "note": {"type": "text", "analyzer": "english"}}}""");

    @TempDir
    Path folder;

    private Dunlin dunlin;
    private Index index;

    @BeforeEach
    void open() {
        dunlin = Dunlin.open(folder);
        index = dunlin.indexNames().isEmpty()
                ? dunlin.createIndex("shop", IndexOptions.defaults().withSchema(SCHEMA))
                : dunlin.index("shop");
    }

    @AfterEach
    void close() {
        dunlin.close();
    }

    private void put(String... objects) {
        for (int i = 0; i < objects.length; i++) {
            index.put(Document.of("d" + i, objects[i].replace('\'', '"')));
        }
    }

    private static List<String> ids(SearchResult result) {
        return result.hits().stream().map(Hit::id).toList();
    }

    private void assertHits(String query, String... ids) {
        assertEquals(List.of(ids), ids(index.search(SearchRequest.of(query).withSort(SortKey.ID))), query);
    }

    private void assertRefused(Kind kind, String reason, SearchRequest request) {
        DunlinException e = assertThrows(DunlinException.class, () -> index.search(request));
        assertEquals(kind, e.kind(), e.getMessage());
        assertTrue(e.getMessage().contains(reason), e.getMessage());
    }

    @Test
    void aKeywordWithPunctuationIsSearchedWholeAndDeleted() {
        put("{'tag':'size:9'}", "{'tag':'Size:9'}", "{'tag':['size','9']}");
        for (String query : List.of("tag:size:9", "tag:\"size:9\"", "tag:size\\:9", "tag:size:*")) {
            assertHits(query, "d0");
        }
        assertHits("size");
        assertEquals(1, index.deleteByQuery("tag:size:9"));
        assertHits("tag:*", "d1", "d2");
    }

    @Test
    void aDateCoversAllOfItsDayOrMonth() {
        put(
                "{'day':'2020-04-30T23:59:59.999Z'}",
                "{'day':'2020-05-01'}",
                "{'day':'2020-05-31T12:00:00Z'}",
                "{'day':'2020-06-01'}");
        assertHits("day:2020-05", "d1", "d2");
        assertHits("day:[2020-05-01 TO 2020-05-31]", "d1", "d2");
        assertHits("day:>2020-05", "d3");
        assertHits("day:<2020-05-31T12:00:00Z", "d0", "d1");
    }

    @Test
    void anUndeclaredFieldIsSearchedAsEachOfItsValuesIs() {
        put("{'x':7}", "{'x':'7 up'}", "{'x':true}", "{'x':[7.5,'true',false]}", "{'x':9007199254740993}", "{'x':-7}");
        assertHits("x:7", "d0", "d1");
        assertHits("x:true", "d2", "d3");
        assertHits("x:[-7 TO 7.5}", "d0", "d5");
        assertHits("x:>9007199254740992", "d4");
        assertHits("7", "d1");
        assertEquals(
                Collections.nCopies(6, 1f),
                index.search("x:*").hits().stream().map(Hit::score).toList());
    }

    @Test
    void eachTextFieldAnalyzesTheQueryInItsOwnWay() {
        put("{'note':'the dogs ran'}", "{'title':'the dogs'}", "{'title':'dog'}");
        assertHits("dogs", "d0", "d1");
        assertHits("the", "d1");
        assertHits("+note:the +note:DO*", "d0");
    }

    @Test
    void whatDoesNotFitAFieldIsRefusedByName() {
        put("{'title':'tea','year':1990}");
        SearchRequest all = SearchRequest.of("*");
        assertRefused(
                Kind.BAD_QUERY, "\"year\" is of type integer, and \"soon\" is not", SearchRequest.of("year:soon"));
        assertRefused(Kind.BAD_QUERY, "no prefixes", SearchRequest.of("year:19*"));
        assertRefused(
                Kind.BAD_QUERY,
                "filter 2: syntax error at character 1",
                all.withFilter("a").withFilter("(a"));
        assertRefused(Kind.BAD_REQUEST, "\"note\" holds text", all.withSort(SortKey.ascending("note")));
        assertRefused(Kind.BAD_REQUEST, "declare it as a keyword", all.withFacet("note", 5));
        assertRefused(
                Kind.LIMIT_EXCEEDED, "limit is " + Limits.MAX_FACET_VALUES, all.withFacet("tag", Integer.MAX_VALUE));
        String cursor = index.search(all.withSort(SortKey.ascending("year")))
                .hits()
                .getFirst()
                .cursor();
        for (String wrong : List.of(cursor, cursor.substring(1), "", "no cursor")) {
            assertRefused(
                    Kind.BAD_REQUEST,
                    "cursor",
                    all.withSort(SortKey.descending("year")).withAfter(wrong));
        }
    }

    @Test
    void aCursorGoesOnAfterItsHitIsReplacedAndMergedAwayAndTheIndexIsReopened() {
        put(IntStream.range(0, 9)
                .mapToObj(i -> "{'tag':'a','year':" + i / 6 + "}")
                .toArray(String[]::new));
        SearchRequest tagged = SearchRequest.of("tag:a").withLimit(4);
        List<SearchRequest> later = Stream.of(
                        tagged,
                        tagged.withSort(SortKey.ascending("year")),
                        tagged.withSort(SortKey.NEWEST).withLimit(6))
                .map(request ->
                        request.withAfter(index.search(request).hits().getLast().cursor()))
                .toList();
        index.delete("d0");
        index.put(Document.of("d3", "{\"tag\":\"a\",\"year\":0}"));
        index.merge();
        close();
        open();
        assertEquals(List.of("d4", "d5", "d6", "d7"), ids(index.search(later.get(0))));
        assertEquals(List.of("d4", "d5", "d3", "d6"), ids(index.search(later.get(1))));
        assertEquals(List.of("d2", "d1"), ids(index.search(later.get(2))));
    }

    @Test
    void anExplanationNamesEachClauseThatScoresAndNoFilter() {
        put("{'title':'green tea and green tea','year':1990}", "{'title':'milk'}");
        SearchRequest request = SearchRequest.of("\"green tea\"^2 year:<2000 milk")
                .withFilter("green")
                .withExplain(true);
        Explanation explanation =
                index.search(request).hits().getFirst().explanation().orElseThrow();
        assertEquals(
                List.of(
                        "title:\"green tea\", BM25 with boost 2, idf 1.3863, tf 2, length 5, averageLength 3",
                        "year:[* TO 2000}, its boost"),
                explanation.parts().stream().map(Explanation::description).toList());
        assertEquals(index.search(request.withExplain(false)).hits().getFirst().score(), explanation.score());
    }

    @Test
    void aLiveFieldKeepsItsTermsInOrderAsTheyArrive() {
        for (int round = 0, written = 0; round < 40; round++) {
            int from = written;
            written += round == 0 ? 400 : 1 + round % 4;
            index.write(IntStream.range(from, written)
                    .mapToObj(i -> Write.put(Document.of("d" + i, "{\"title\":\"w" + i * 7919 % 1000 + "\"}")))
                    .toList());
            long expected = IntStream.range(0, written)
                    .filter(i -> ("" + i * 7919 % 1000).charAt(0) >= '5')
                    .count();
            assertEquals(expected, index.count("title:>=w5"));
        }
    }
}
