package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.model.Document;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.Write;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.apache.lucene.analysis.Analyzer;
import org.apache.lucene.analysis.cjk.CJKAnalyzer;
import org.apache.lucene.analysis.en.EnglishAnalyzer;
import org.apache.lucene.analysis.ru.RussianAnalyzer;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.search.BooleanClause.Occur;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreDoc;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.util.QueryBuilder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Stop words leave gaps in documents and phrases, and count in no length. Lucene says what that does to scores. */
class LanguageScoresTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "english, the of a dog dogs dog's Running runs park parks ball",
        "russian, и на не закон законами кодекс Кодекса суд суды право",
        "cjk, the of 中文 搜索 文 東京 ball park"
    })
    void wordsAndPhrasesScoreAsInLuceneWhenLiveAndWhenSealed(String name, String vocabulary) throws IOException {
        List<String> words = List.of(vocabulary.split(" ", -1));
        Random random = new Random(1);
        try (Analyzer analyzer = luceneAnalyzer(name);
                Dunlin dunlin = Dunlin.open(folder);
                IndexWriter lucene = new IndexWriter(new ByteBuffersDirectory(), new IndexWriterConfig(analyzer))) {
            Index index = dunlin.createIndex(name, IndexOptions.defaults().withAnalyzer(name));
            List<Write> writes = new ArrayList<>();
            for (int id = 0; id < 400; id++) {
                String text = text(words, random.nextInt(1 << random.nextInt(8)), random);
                writes.add(
                        Write.put(Document.builder("" + id).text("text", text).build()));
                lucene.addDocument(List.of(new TextField("text", text, Field.Store.NO)));
            }
            index.write(writes);
            QueryBuilder queries = new QueryBuilder(analyzer);
            try (DirectoryReader reader = DirectoryReader.open(lucene)) {
                IndexSearcher searcher = new IndexSearcher(reader);
                for (int round = 0; round < 60; round++) {
                    if (round == 30) {
                        index.merge();
                    }
                    String text = text(words, 1 + random.nextInt(5), random);
                    int slop = random.nextInt(2) * random.nextInt(4);
                    compare(index, '"' + text + "\"~" + slop, searcher, queries.createPhraseQuery("text", text, slop));
                    compare(index, text, searcher, queries.createBooleanQuery("text", text, Occur.SHOULD));
                    compare(
                            index,
                            "+" + text.replace(" ", " +"),
                            searcher,
                            queries.createBooleanQuery("text", text, Occur.MUST));
                }
            }
        }
    }

    private static Analyzer luceneAnalyzer(String name) {
        return switch (name) {
            case "english" -> new EnglishAnalyzer();
            case "russian" -> new RussianAnalyzer();
            default -> new CJKAnalyzer();
        };
    }

    private static String text(List<String> words, int length, Random random) {
        return random.ints(length, 0, words.size()).mapToObj(words::get).collect(Collectors.joining(" "));
    }

    /** Lucene gives no query for stop words alone. */
    private static void compare(Index index, String query, IndexSearcher lucene, Query same) throws IOException {
        Map<String, Float> expected = new HashMap<>();
        for (ScoreDoc hit : same == null ? new ScoreDoc[0] : lucene.search(same, 2000).scoreDocs) {
            expected.put("" + hit.doc, hit.score);
        }
        List<Hit> hits = index.search(SearchRequest.of(query).withLimit(2000).withFields(false))
                .hits();
        assertEquals(expected.keySet(), hits.stream().map(Hit::id).collect(Collectors.toSet()), query);
        for (Hit hit : hits) {
            assertEquals(expected.get(hit.id()), hit.score(), 1e-5 * hit.score(), query);
        }
    }
}
