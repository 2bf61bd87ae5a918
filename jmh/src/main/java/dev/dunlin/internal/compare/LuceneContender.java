package dev.dunlin.internal.compare;

import java.io.IOException;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.queryparser.classic.ParseException;
import org.apache.lucene.queryparser.classic.QueryParser;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopScoreDocCollectorManager;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.util.IOUtils;

/** Lucene at its best: mapped, without a query cache, and skipping as soon as it has k hits. */
final class LuceneContender implements Contender {
    private static final ScoreDoc[] NO_HITS = {};

    private final DirectoryReader reader;
    private final long fresh;
    private final QueryParser parser = new QueryParser(Corpus.FIELD, new SharedAnalyzer());
    private IndexSearcher searcher;
    private ScoreDoc[] hits = NO_HITS;

    /** Takes over the reader and its directory. */
    LuceneContender(DirectoryReader reader, long fresh) {
        this.reader = reader;
        this.fresh = fresh;
        searcher = configure(new IndexSearcher(reader));
        parser.setSplitOnWhitespace(true);
        parser.setAutoGeneratePhraseQueries(true);
    }

    private static IndexSearcher configure(IndexSearcher searcher) {
        searcher.setQueryCache(null);
        searcher.setSimilarity(new BM25Similarity(DunlinIndex.OPTIONS.k1(), DunlinIndex.OPTIONS.b()));
        return searcher;
    }

    /** Scores by Dunlin's statistics from now on. This is for comparing answers, never for timing. */
    void borrowStatistics(DunlinContender lender) {
        searcher = configure(new BorrowedStatistics(reader, lender.snapshot()));
    }

    @Override
    public Shape shape() {
        return new Shape(reader.leaves().size(), reader.numDocs(), reader.numDeletedDocs(), fresh);
    }

    @Override
    public long run(Query query, Mode mode) throws IOException {
        try {
            var parsed = parser.parse(query.text);
            if (mode.limit == 0) {
                hits = NO_HITS;
                return searcher.count(parsed);
            }
            int threshold = mode.counts ? Integer.MAX_VALUE : mode.limit;
            TopDocs top = searcher.search(parsed, new TopScoreDocCollectorManager(mode.limit, threshold));
            hits = top.scoreDocs;
            return mode.counts ? top.totalHits.value() : hits.length;
        } catch (ParseException e) {
            throw new IOException("Lucene cannot parse " + query.text, e);
        }
    }

    @Override
    public int hitCount() {
        return hits.length;
    }

    @Override
    public float score(int rank) {
        return hits[rank].score;
    }

    @Override
    public String id(int rank) throws IOException {
        return reader.storedFields().document(hits[rank].doc).get(LuceneIndexes.ID);
    }

    @Override
    public void close() throws IOException {
        IOUtils.close(reader, reader.directory());
    }
}
