package dev.dunlin.internal.typed;

import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SortKey;
import java.util.Arrays;
import org.apache.lucene.document.DoubleField;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.LongField;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.SortedNumericSelector;
import org.apache.lucene.search.SortedSetSelector;
import org.jspecify.annotations.Nullable;

/**
 * One search, as each engine takes it. Lucene's query is built beforehand, while Dunlin parses its own each time.
 *
 * @param sort null for the best scores
 */
record Search(SearchRequest request, Query query, @Nullable Sort sort) {
    static final int HITS = 10;

    /** Returns the ten best hits, with no count. */
    static Search of(String text, Query query) {
        return new Search(
                SearchRequest.of(text).withLimit(HITS).withTotal(false).withFields(false), query, null);
    }

    Search filtered(Search filter) {
        Query both = new BooleanQuery.Builder()
                .add(query, Occur.MUST)
                .add(filter.query, Occur.FILTER)
                .build();
        return new Search(request.withFilter(filter.request.query()), both, sort);
    }

    Search counted() {
        return new Search(request.withLimit(0).withTotal(true), query, null);
    }

    Search faceted(String field) {
        return new Search(request.withLimit(0).withFacet(field, HITS), query, null);
    }

    Search sorted(SortKey... keys) {
        return new Search(
                request.withSort(keys),
                query,
                new Sort(Arrays.stream(keys).map(Search::sortField).toArray(SortField[]::new)));
    }

    /** These sort fields skip by points or postings once the hits are full. */
    private static SortField sortField(SortKey key) {
        return switch (key.field()) {
            case "_written" -> new SortField(null, SortField.Type.DOC, key.descending());
            case "price" -> DoubleField.newSortField(key.field(), key.descending(), SortedNumericSelector.Type.MIN);
            case "date", "views" ->
                LongField.newSortField(key.field(), key.descending(), SortedNumericSelector.Type.MIN);
            default -> KeywordField.newSortField(key.field(), key.descending(), SortedSetSelector.Type.MIN);
        };
    }

    String describe() {
        return request.query() + " " + request.filters() + " " + request.sort() + " " + request.facets();
    }
}
