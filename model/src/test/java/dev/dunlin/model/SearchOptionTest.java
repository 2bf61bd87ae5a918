package dev.dunlin.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SearchOptionTest {
    private static SearchRequest read(Map<SearchOption<?>, List<String>> options) {
        return SearchRequest.fromOptions("tea", options, option -> "--" + option);
    }

    private static void assertRefused(String message, SearchOption<?> option, String... texts) {
        DunlinException refusal = assertThrows(DunlinException.class, () -> read(Map.of(option, List.of(texts))));
        assertEquals(DunlinException.Kind.BAD_REQUEST, refusal.kind());
        assertTrue(refusal.getMessage().contains(message), refusal.getMessage());
    }

    @Test
    void everyOptionComesBackFromItsText() {
        SearchRequest request = SearchRequest.of("tea")
                .withLimit(7)
                .withOffset(3)
                .withTotal(false)
                .withFields("a,b", " c")
                .withFilter("x, y")
                .withFilter("")
                .withPostFilter("a, b")
                .withCollapse("shop")
                .withSort(SortKey.ascending("odd:desc"), SortKey.BEST)
                .withCursors(true)
                .withAfter("AAAA")
                .withFacet("tag", 2)
                .withFacet("size:9", 30)
                .withSnippets(2, 40)
                .withExplain(true)
                .withStrict(true)
                .withOption(SearchOption.ALLOW_PARTIAL, true)
                .withOption(SearchOption.PAIR_BONUS, true)
                .withPairBonus(1f / 3)
                .withExpansion(5);
        SearchRequest back = read(request.options());
        for (SearchOption<?> option : SearchOption.ALL) {
            assertEquals(request.option(option), back.option(option), option.name());
        }
        assertEquals(Map.of("tag", 2, "size:9", 30), back.facets());
    }

    @Test
    void fieldsIsTrueFalseOrNamesEvenIfANameIsTrueOrFalse() {
        assertFalse(read(Map.of(SearchOption.FIELDS, List.of("false"))).fields());
        assertEquals(
                SearchOption.ALL_FIELDS,
                read(Map.of(SearchOption.FIELDS, List.of(""))).option(SearchOption.FIELDS));
        for (List<String> names :
                List.of(List.<String>of(), List.of("false"), List.of("1"), List.of("true", "title"))) {
            SearchRequest request = SearchRequest.of("tea").withOption(SearchOption.FIELDS, names);
            assertEquals(names, read(request.options()).option(SearchOption.FIELDS));
        }
    }

    @Test
    void aWrongOptionIsRefusedByName() {
        assertRefused("--limit must be a whole number", SearchOption.LIMIT, "-1");
        assertRefused("--limit must be a whole number", SearchOption.LIMIT, "2147483648");
        assertRefused("--offset is given more than once", SearchOption.OFFSET, "1", "1");
        assertRefused("--explain must be true or false", SearchOption.EXPLAIN, "yes");
        assertRefused("--after takes the cursor", SearchOption.AFTER, "");
        assertRefused("\"snippets\" must be from 0 to 100, not 101", SearchOption.SNIPPETS, "101");
        assertRefused("give one, or one for each facet", SearchOption.FACET_LIMIT, "1", "2");
        assertEquals(
                "the search option \"limt\" is not known",
                assertThrows(DunlinException.class, () -> SearchOption.named("limt"))
                        .getMessage());
    }
}
