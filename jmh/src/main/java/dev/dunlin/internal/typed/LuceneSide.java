package dev.dunlin.internal.typed;

import dev.dunlin.model.FacetCount;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchResult;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.DocValues;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.CollectorManager;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopFieldCollectorManager;
import org.apache.lucene.search.TopScoreDocCollectorManager;
import org.apache.lucene.store.MMapDirectory;
import org.apache.lucene.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** Lucene at its best: mapped, without a query cache, and skipping as soon as it has ten hits. */
final class LuceneSide implements AutoCloseable {
    private static final double TOLERANCE = 1e-5;

    private final DirectoryReader reader;
    private final IndexSearcher searcher;

    LuceneSide(Path folder) throws IOException {
        reader = DirectoryReader.open(new MMapDirectory(folder));
        searcher = new IndexSearcher(reader);
        searcher.setQueryCache(null);
    }

    int documentCount() {
        return reader.numDocs();
    }

    /** Returns a count, a facet or hits. It reads no ids. */
    Object run(Search search) throws IOException {
        if (!search.request().facets().isEmpty()) {
            String field = search.request().facets().keySet().iterator().next();
            CollectorManager<OrdinalCounts, List<FacetCount>> counts = new OrdinalCounts(
                    DocValues.getSortedSet(reader.leaves().getFirst().reader(), field));
            return searcher.search(search.query(), counts);
        }
        if (search.request().limit() == 0) {
            return (long) searcher.count(search.query());
        }
        return search.sort() == null
                ? searcher.search(search.query(), new TopScoreDocCollectorManager(Search.HITS, Search.HITS))
                : searcher.search(
                        search.query(), new TopFieldCollectorManager(search.sort(), Search.HITS, Search.HITS));
    }

    /** Returns how Dunlin's result differs from Lucene's, or null if it does not. */
    @Nullable
    String difference(Search search, SearchResult ours) throws IOException {
        Object theirs = run(search);
        if (!(theirs instanceof TopDocs top)) {
            Object answer = ours.facets().isEmpty()
                    ? ours.total().orElseThrow()
                    : ours.facets().values().iterator().next();
            return answer.equals(theirs) ? null : answer + ", but Lucene has " + theirs;
        }
        if (top.scoreDocs.length != ours.hits().size()) {
            return ours.hits().size() + " hits, but Lucene has " + top.scoreDocs.length;
        }
        for (int rank = 0; rank < top.scoreDocs.length; rank++) {
            ScoreDoc expected = top.scoreDocs[rank];
            Hit hit = ours.hits().get(rank);
            String id = reader.storedFields().document(expected.doc).get(TypedIndexes.ID);
            boolean agrees = search.sort() != null ? hit.id().equals(id) : scoresAgree(search, hit, expected, id);
            if (!agrees) {
                return "rank " + rank + " is " + hit.id() + " " + hit.score() + ", but Lucene has " + id + " "
                        + expected.score;
            }
        }
        return null;
    }

    /** Rounding may order two close scores either way, so another document will do if Lucene scores it the same. */
    private boolean scoresAgree(Search search, Hit hit, ScoreDoc expected, String id) throws IOException {
        float theirs = expected.score;
        if (!hit.id().equals(id)) {
            int document = searcher.search(new TermQuery(new Term(TypedIndexes.ID, hit.id())), 1).scoreDocs[0].doc;
            theirs = searcher.explain(search.query(), document).getValue().floatValue();
        }
        return Math.abs(hit.score() - theirs) <= TOLERANCE * theirs
                && Math.abs(hit.score() - expected.score) <= TOLERANCE * theirs;
    }

    @Override
    public void close() throws IOException {
        IOUtils.close(reader, reader.directory());
    }
}
