package dev.dunlin.internal.compare;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.queryparser.classic.ParseException;
import org.apache.lucene.queryparser.classic.QueryParser;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TopDocs;
import org.apache.lucene.search.TopScoreDocCollectorManager;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.store.MMapDirectory;

/** Lucene at its best: mapped, without a query cache, and skipping as soon as it has k hits. */
final class LuceneContender implements Contender {
    private static final ScoreDoc[] NO_HITS = {};

    private final MMapDirectory directory;
    private final DirectoryReader reader;
    private final IndexSearcher searcher;
    private final QueryParser parser = new QueryParser(Corpus.FIELD, new SharedAnalyzer());
    private ScoreDoc[] hits = NO_HITS;

    LuceneContender(Path index) throws IOException {
        directory = new MMapDirectory(index);
        reader = DirectoryReader.open(directory);
        searcher = new IndexSearcher(reader);
        searcher.setQueryCache(null);
        searcher.setSimilarity(new BM25Similarity(DunlinIndex.BM25.k1(), DunlinIndex.BM25.b()));
        parser.setSplitOnWhitespace(true);
        parser.setAutoGeneratePhraseQueries(true);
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
        return reader.storedFields().document(hits[rank].doc).get("id");
    }

    @Override
    public void close() throws IOException {
        reader.close();
        directory.close();
    }
}
