package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.model.Document;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SegmentStats;
import dev.dunlin.model.Write;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.lucene.analysis.standard.StandardAnalyzer;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.NoMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.BooleanQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.PhraseQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.search.similarities.BM25Similarity;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LuceneScoresTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void scoresEqualLucenesOnAnyMixOfLiveAndSealedSegments(long seed) throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        IndexOptions options = seed == 1
                ? IndexOptions.defaults()
                : IndexOptions.defaults().withK1(0.9f).withB(0.4f);
        Set<String> mixes = new HashSet<>();
        try (Dunlin dunlin = Dunlin.open(folder);
                IndexWriter lucene = new IndexWriter(
                        new ByteBuffersDirectory(),
                        new IndexWriterConfig(new StandardAnalyzer()).setMergePolicy(NoMergePolicy.INSTANCE))) {
            Index index = dunlin.createIndex("mix", options);
            for (char step : "wwlwlwmwl".toCharArray()) {
                List<Document> documents = addToLucene(lucene, random);
                if (step == 'l') {
                    try (BulkLoad load = index.bulkLoad()) {
                        documents.forEach(load::add);
                        load.commit();
                    }
                } else {
                    index.write(documents.stream().map(Write::put).toList());
                }
                if (step == 'm') {
                    index.merge();
                }
                mixes.add(index.stats().segments().stream()
                        .map(SegmentStats::tier)
                        .distinct()
                        .collect(Collectors.joining("+")));
                try (DirectoryReader reader = DirectoryReader.open(lucene)) {
                    IndexSearcher searcher = new IndexSearcher(reader);
                    searcher.setSimilarity(new BM25Similarity(options.k1(), options.b()));
                    for (int i = 0; i < 5; i++) {
                        compare(index, searcher, word(random), word(random));
                    }
                }
            }
        }
        assertEquals(Set.of("live", "fast", "fast+live"), mixes);
    }

    /** Each document's id is its number in Lucene. */
    private static List<Document> addToLucene(IndexWriter lucene, SplittableRandom random) throws IOException {
        List<Document> documents = new ArrayList<>();
        for (int left = random.nextInt(1, 300); left > 0; left--) {
            String text = Stream.generate(() -> word(random))
                    .limit(random.nextInt(1, 90))
                    .collect(Collectors.joining(" "));
            documents.add(Document.builder("" + lucene.getDocStats().maxDoc)
                    .text("text", text)
                    .build());
            lucene.addDocument(List.of(new TextField("text", text, Field.Store.NO)));
        }
        return documents;
    }

    private static String word(SplittableRandom random) {
        return "w" + random.nextInt(1 << random.nextInt(1, 9));
    }

    private static void compare(Index index, IndexSearcher lucene, String first, String second) throws IOException {
        Map<String, Query> queries = Map.of(
                first + " " + second, both(first, second, Occur.SHOULD),
                "+" + first + " +" + second, both(first, second, Occur.MUST),
                "\"" + first + " " + second + "\"", new PhraseQuery("text", first, second));
        for (Map.Entry<String, Query> query : queries.entrySet()) {
            Map<String, Float> expected = new HashMap<>();
            for (ScoreDoc hit : lucene.search(query.getValue(), 10_000).scoreDocs) {
                expected.put("" + hit.doc, hit.score);
            }
            List<Hit> hits = index.search(
                            SearchRequest.of(query.getKey()).withLimit(10_000).withFields(false))
                    .hits();
            assertEquals(expected.size(), hits.size(), query.getKey());
            for (Hit hit : hits) {
                assertEquals(expected.get(hit.id()), hit.score(), 1e-5 * hit.score(), query.getKey());
            }
        }
    }

    private static Query both(String first, String second, Occur occur) {
        return new BooleanQuery.Builder()
                .add(new TermQuery(new Term("text", first)), occur)
                .add(new TermQuery(new Term("text", second)), occur)
                .build();
    }
}
