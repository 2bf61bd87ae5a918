package dev.dunlin.internal.embedded;

import dev.dunlin.internal.harness.LuceneIndex;
import dev.dunlin.model.FacetCount;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SortKey;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.UnaryOperator;
import org.apache.lucene.document.DoubleField;
import org.apache.lucene.document.KeywordField;
import org.apache.lucene.document.LongField;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.SortedDocValues;
import org.apache.lucene.index.SortedSetDocValues;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.CollectorManager;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.SimpleCollector;
import org.apache.lucene.search.Sort;
import org.apache.lucene.search.SortField;
import org.apache.lucene.search.SortedNumericSelector;
import org.apache.lucene.search.SortedSetSelector;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopFieldCollectorManager;
import org.apache.lucene.search.TotalHits;
import org.jspecify.annotations.Nullable;

/**
 * One search, as each engine takes it. Lucene's query is built beforehand, while Dunlin parses its own each time.
 *
 * @param counted what Lucene counts beside the best hits, or null for no such count
 * @param sort null for the best scores
 */
record Search(
        SearchRequest request,
        Query query,
        @Nullable Query counted,
        @Nullable Sort sort) {
    static final int HITS = 10;

    /** Returns the ten best hits, with no count. */
    static Search of(String text, Query query) {
        return new Search(
                SearchRequest.of(text).withLimit(HITS).withTotal(false).withFields(false), query, null, null);
    }

    Search filtered(Search filter) {
        Query both = new BooleanQuery.Builder()
                .add(query, Occur.MUST)
                .add(filter.query, Occur.FILTER)
                .build();
        return new Search(request.withFilter(filter.request.query()), both, null, sort);
    }

    /** Asks for the hits and the count. Lucene counts the given query. */
    Search withTotal(Query matches) {
        return new Search(request.withTotal(true), query, matches, null);
    }

    SearchRequest rewritten(UnaryOperator<String> rewrite) {
        return SearchRequest.fromOptions(rewrite.apply(request.query()), request.options(), SearchOption::name);
    }

    Search counting() {
        return new Search(request.withLimit(0).withTotal(true), query, null, null);
    }

    Search faceted(String field) {
        return new Search(request.withLimit(0).withFacet(field, HITS), query, null, null);
    }

    Search sorted(SortKey... keys) {
        SortField[] fields = Arrays.stream(keys).map(Search::sortField).toArray(SortField[]::new);
        return new Search(request.withSort(keys), query, null, new Sort(fields));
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

    /** Returns Lucene's count, facet or hits. It skips as soon as it has ten hits, and reads no ids. */
    Object run(LuceneIndex lucene) throws IOException {
        if (!request.facets().isEmpty()) {
            String field = request.facets().keySet().iterator().next();
            CollectorManager<OrdinalCounts, List<FacetCount>> counts = new OrdinalCounts(
                    DocValues.getSortedSet(lucene.reader.leaves().getFirst().reader(), field));
            return lucene.searcher.search(query, counts);
        }
        if (request.limit() == 0) {
            return (long) lucene.searcher.count(query);
        }
        if (sort != null) {
            return lucene.searcher.search(query, new TopFieldCollectorManager(sort, HITS, HITS));
        }
        TopDocs top = lucene.searcher.search(query, LuceneIndex.best(HITS, false));
        return counted == null
                ? top
                : new TopDocs(
                        new TotalHits(lucene.searcher.count(counted), TotalHits.Relation.EQUAL_TO), top.scoreDocs);
    }

    boolean fitsOnePass() {
        return query.equals(counted);
    }

    /** Counts while it scores, and so skips nothing. */
    TopDocs runInOnePass(LuceneIndex lucene) throws IOException {
        return lucene.searcher.search(query, LuceneIndex.best(HITS, true));
    }

    /** Returns how Dunlin's result differs from Lucene's, or null if it does not. */
    @Nullable
    String difference(SearchResult ours, LuceneIndex lucene) throws IOException {
        Object theirs = run(lucene);
        if (!(theirs instanceof TopDocs top)) {
            Object answer = ours.facets().isEmpty()
                    ? ours.total().orElseThrow()
                    : ours.facets().values().iterator().next();
            return answer.equals(theirs) ? null : answer + ", but Lucene has " + theirs;
        }
        if (counted != null && ours.total().orElseThrow() != top.totalHits.value()) {
            return ours.total().orElseThrow() + " matches, but Lucene has " + top.totalHits.value();
        }
        if (top.scoreDocs.length != ours.hits().size()) {
            return ours.hits().size() + " hits, but Lucene has " + top.scoreDocs.length;
        }
        for (int rank = 0; rank < top.scoreDocs.length; rank++) {
            ScoreDoc expected = top.scoreDocs[rank];
            Hit hit = ours.hits().get(rank);
            String id = lucene.id(expected.doc);
            if (sort != null ? !hit.id().equals(id) : !scoresAgree(hit, expected, id, lucene.searcher)) {
                return "rank %d is %s %s, but Lucene has %s %s"
                        .formatted(rank, hit.id(), hit.score(), id, expected.score);
            }
        }
        return null;
    }

    /** Rounding may order two close scores either way, so another document will do if Lucene scores it the same. */
    private boolean scoresAgree(Hit hit, ScoreDoc expected, String id, IndexSearcher searcher) throws IOException {
        float theirs = expected.score;
        if (!hit.id().equals(id)) {
            int document = searcher.search(new TermQuery(new Term(LuceneIndex.ID, hit.id())), 1).scoreDocs[0].doc;
            theirs = searcher.explain(query, document).getValue().floatValue();
        }
        return LuceneIndex.agree(hit.score(), theirs) && LuceneIndex.agree(hit.score(), expected.score);
    }

    String describe() {
        return request.query() + " " + request.filters() + " " + request.sort() + " " + request.facets();
    }

    /**
     * Lucene's facet of an index of one segment, with nothing to spare: each match adds to an array by its ordinals as it is
     * collected. The facet module does the same in a second pass.
     */
    private static final class OrdinalCounts extends SimpleCollector
            implements CollectorManager<OrdinalCounts, List<FacetCount>> {
        private final SortedSetDocValues values;
        private final @Nullable SortedDocValues single;
        private final int[] counts;

        OrdinalCounts(SortedSetDocValues values) {
            this.values = values;
            single = DocValues.unwrapSingleton(values);
            counts = new int[(int) values.getValueCount()];
        }

        @Override
        public OrdinalCounts newCollector() {
            return this;
        }

        @Override
        public ScoreMode scoreMode() {
            return ScoreMode.COMPLETE_NO_SCORES;
        }

        @Override
        public void collect(int document) throws IOException {
            if (single != null) {
                if (single.advanceExact(document)) {
                    counts[single.ordValue()]++;
                }
            } else if (values.advanceExact(document)) {
                for (int left = values.docValueCount(); left > 0; left--) {
                    counts[(int) values.nextOrd()]++;
                }
            }
        }

        @Override
        public List<FacetCount> reduce(Collection<OrdinalCounts> collectors) throws IOException {
            PriorityQueue<Integer> best =
                    new PriorityQueue<>(Comparator.comparingInt((Integer ordinal) -> counts[ordinal])
                            .thenComparingInt(ordinal -> -ordinal));
            for (int ordinal = 0, floor = 0; ordinal < counts.length; ordinal++) {
                if (counts[ordinal] > floor) {
                    best.add(ordinal);
                    if (best.size() > HITS) {
                        best.remove();
                        floor = counts[best.element()];
                    }
                }
            }
            List<FacetCount> facet = new ArrayList<>();
            while (!best.isEmpty()) {
                int ordinal = best.remove();
                facet.add(new FacetCount(values.lookupOrd(ordinal).utf8ToString(), counts[ordinal]));
            }
            return facet.reversed();
        }
    }
}
