package dev.dunlin.internal.realtime;

import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.internal.harness.Corpus;
import dev.dunlin.internal.harness.DunlinIndex;
import dev.dunlin.internal.harness.Folders;
import dev.dunlin.internal.harness.Report;
import dev.dunlin.internal.harness.SharedAnalyzer.AnalyzedText;
import dev.dunlin.internal.harness.Timing;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.model.Document;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Write;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.StoredField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.SearcherManager;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.store.FSDirectory;
import org.apache.lucene.store.NRTCachingDirectory;
import org.apache.lucene.util.ArrayUtil;
import org.apache.lucene.util.IOUtils;

/** Writes by id beside Lucene: how many go in a second, and how soon one can be found. */
record Writes(List<Corpus.Entry> entries, List<Document> documents, Path work, Report report) {
    private static final int ROUNDS = 5;
    private static final int DUNLIN_WRITES = 3000;
    private static final int LUCENE_WRITES = 40;

    /** Puts the documents from one thread into an empty index, until all are searchable. Rounds are interleaved. */
    void measureRates() throws IOException {
        double[][] rates = new double[3][ROUNDS];
        for (int round = -1; round < ROUNDS; round++) {
            // The first round is the warm-up, which the next overwrites.
            rates[0][Math.max(0, round)] = luceneRate();
            rates[1][Math.max(0, round)] = dunlinRate(1);
            rates[2][Math.max(0, round)] = dunlinRate(100);
        }
        report.line("\n%,d puts by id with stored text; %d rounds.\n", documents.size(), ROUNDS);
        report.table(1, "writer | writes a second: median | range | ratio");
        addRate("Lucene, refreshed every 100 ms, never synced", rates[0], rates[0]);
        addRate("Dunlin, synced before each reply, pipelined singly", rates[1], rates[0]);
        addRate("Dunlin, synced before each reply, batches of 100", rates[2], rates[0]);
    }

    private void addRate(String writer, double[] rates, double[] lucene) {
        double median = Timing.median(rates);
        report.row(
                "%s | %,.0f | %s | %.2f",
                writer, median, Report.range("%,.0f", rates, 0), median / Timing.median(lucene));
    }

    private double luceneRate() throws IOException {
        try (Folders.Temporary folder = Folders.temporary(work);
                NearRealTimeLucene lucene = new NearRealTimeLucene(folder.path())) {
            long startNs = System.nanoTime();
            for (Corpus.Entry entry : entries) {
                lucene.put(entry);
            }
            lucene.refresh();
            return entries.size() / Timing.secondsSince(startNs);
        }
    }

    private double dunlinRate(int batchSize) throws IOException {
        try (Folders.Temporary folder = Folders.temporary(work);
                Dunlin dunlin = Dunlin.open(folder.path())) {
            Index index = dunlin.createIndex(DunlinIndex.NAME, IndexOptions.defaults());
            long startNs = System.nanoTime();
            CompletableFuture<?> last = CompletableFuture.completedFuture(null);
            for (int start = 0; start < documents.size(); start += batchSize) {
                List<Document> batch = documents.subList(start, Math.min(documents.size(), start + batchSize));
                last = index.writeAsync(batch.stream().map(Write::put).toList());
            }
            last.join();
            double rate = documents.size() / Timing.secondsSince(startNs);
            if (index.count("*")
                    != documents.stream().map(Document::id).distinct().count()) {
                throw new IOException("some writes are not searchable");
            }
            return rate;
        }
    }

    /** Writes a document with a new word, and searches for that word from the moment that the write returns. */
    void measureDelays() throws IOException {
        report.line("\nFrom reply to searchable, one write at a time:\n");
        try (Folders.Temporary folder = Folders.temporary(work);
                Dunlin dunlin = Dunlin.open(folder.path())) {
            Index index = dunlin.createIndex(DunlinIndex.NAME, IndexOptions.defaults());
            double[] replies = new double[DUNLIN_WRITES];
            int missed = 0;
            for (int i = 0; i < DUNLIN_WRITES; i++) {
                Document document = marked(i).document();
                replies[i] = 1e3 * Timing.seconds(() -> index.put(document));
                missed += index.count(document.id()) == 1 ? 0 : 1;
            }
            report.line(
                    "- Dunlin: the first search missed %d of %,d writes; a synced reply takes %.2f ms (median), %.2f ms (p99)",
                    missed, DUNLIN_WRITES, Timing.median(replies), Timing.quantile(replies, 0.99));
        }
        try (Folders.Temporary folder = Folders.temporary(work);
                NearRealTimeLucene lucene = new NearRealTimeLucene(folder.path())) {
            SplittableRandom random = new SplittableRandom(1);
            double[] delays = new double[LUCENE_WRITES];
            for (int i = 0; i < LUCENE_WRITES; i++) {
                // A write straight after the last refresh would always wait the whole period.
                LockSupport.parkNanos(random.nextLong(100_000_000));
                Corpus.Entry entry = marked(i);
                lucene.put(entry);
                delays[i] = 1e3 * Timing.seconds(() -> lucene.await(entry.id()));
            }
            report.line("- Lucene: searchable after %.0f ms (median of %d)", Timing.median(delays), LUCENE_WRITES);
        }
    }

    /** Returns a document whose id is a word that only it has. */
    private Corpus.Entry marked(int number) {
        String word = "marker" + number;
        return new Corpus.Entry(word, entries.get(number % entries.size()).text() + " " + word);
    }

    /** Lucene with stored text and a reader that is refreshed every 100 ms. It never commits, so it never syncs. */
    private static final class NearRealTimeLucene implements Closeable {
        private final NRTCachingDirectory directory;
        private final IndexWriter writer;
        private final SearcherManager searchers;
        private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
        private final ScheduledFuture<?> refreshes;
        private final Field id = new StringField("id", "", Field.Store.YES);
        private final Field text = new StoredField(Corpus.FIELD, "");
        private final AnalyzedText terms = new AnalyzedText();
        private final Field indexed = new TextField(Corpus.FIELD, terms);
        private final Analyzer analyzer = Analyzers.create(Analyzers.UNIVERSAL);
        private char[] characters = new char[0];

        NearRealTimeLucene(Path folder) throws IOException {
            directory = new NRTCachingDirectory(FSDirectory.open(folder), 5, 60);
            IndexWriterConfig config =
                    new IndexWriterConfig().setRAMBufferSizeMB(64).setUseCompoundFile(false);
            writer = new IndexWriter(directory, config.setCommitOnClose(false));
            searchers = new SearcherManager(writer, null);
            refreshes = timer.scheduleAtFixedRate(this::refresh, 100, 100, TimeUnit.MILLISECONDS);
        }

        void put(Corpus.Entry entry) throws IOException {
            id.setStringValue(entry.id());
            text.setStringValue(entry.text());
            characters = ArrayUtil.grow(characters, entry.text().length());
            entry.text().getChars(0, entry.text().length(), characters, 0);
            terms.set(characters, 0, entry.text().length(), analyzer);
            writer.updateDocument(new Term("id", entry.id()), List.of(id, text, indexed));
        }

        void refresh() {
            try {
                searchers.maybeRefreshBlocking();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        void await(String word) throws IOException {
            while (true) {
                IndexSearcher searcher = searchers.acquire();
                int found = searcher.count(new TermQuery(new Term(Corpus.FIELD, word)));
                searchers.release(searcher);
                if (found > 0) {
                    return;
                }
                LockSupport.parkNanos(100_000);
            }
        }

        @Override
        public void close() throws IOException {
            boolean refreshing = refreshes.cancel(false);
            timer.close();
            IOUtils.close(searchers, writer, directory);
            if (!refreshing) {
                throw new IOException("a refresh failed", refreshes.exceptionNow());
            }
        }
    }
}
