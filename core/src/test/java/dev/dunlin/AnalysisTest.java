package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.Snippet;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Custom analyzers and synonyms, as an index's searches see them. */
class AnalysisTest {
    private static final String GRAMS = """
            {'analysis': {'filter': {'starts': {'type': 'edge_ngram', 'max_gram': 10}},
                          'analyzer': {'grams': {'tokenizer': 'universal', 'filter': ['starts']}}},
             'fields': {'text': {'type': 'text', 'analyzer': 'grams', 'search_analyzer': 'universal'}}}""";

    @TempDir
    Path folder;

    private Dunlin dunlin;

    @BeforeEach
    void open() {
        dunlin = Dunlin.open(folder.resolve("data"));
    }

    @AfterEach
    void close() {
        dunlin.close();
    }

    @Test
    void synonymsChangeOnARunningIndexAndLast() {
        Index index = index(
                "english", "{}", "a red couch", "red sofas", "red sofa", "hotels in New York", "NYC hotels", "York");
        assertEquals("1 2", ids(index, "sofa"));
        index.declare(Schema.empty().withSynonyms(List.of("Sofa, couch", "new york, nyc", "settee => couch")));
        assertEquals("1 2 0", ids(index, "sofa"), "the word that was typed comes first, though its synonym is rarer");
        assertEquals("0 1 2", ids(index, "text:\"red couches\""));
        assertEquals("0", ids(index, "settee"));
        assertEquals("4 3", ids(index, "+nyc +hotel"));
        assertEquals(2, index.count("+new +york +hotel"));
        assertEquals(2, index.count("new AND york"));
        assertEquals("4", ids(index, "\"new york hotels\""));
        assertEquals(3, index.count("new york"));
        assertEquals("4", ids(index, "hotel -new -york"));
        assertEquals(0, index.count("red -couch"));
        Snippet snippet = index.search(SearchRequest.of("settee").withSnippets(1, 50))
                .hits()
                .getFirst()
                .snippets()
                .getFirst();
        assertEquals(List.of(new Snippet.Match(6, 11)), snippet.matches());

        index.backup(folder.resolve("copy"));
        for (String query : List.of(
                "couch",
                "text:settee",
                "red AND NOT couch",
                "new AND york",
                "{'bool': {'must_not': {'match': {'text': 'nyc'}}}}",
                "{'match': {'text': {'query': 'new york', 'operator': 'and'}}}")) {
            assertRefused("has synonyms", () -> dunlin.index("one").deleteByQuery(query.replace('\'', '"')));
        }
        assertEquals(0, index.deleteByQuery("york AND red"));
        assertEquals(1, index.deleteByQuery("{\"term\": {\"text\": \"couch\"}}"));
        dunlin.close();
        open();
        index = dunlin.index("one");
        assertEquals("1 2", ids(index, "couch"));
        index.declare(schema("{'fields': {'year': 'integer'}}"));
        assertEquals("1 2", ids(index, "couch"));
        index.declare(schema("{'synonyms': []}"));
        assertEquals("", ids(index, "couch"));
        assertEquals("0 1 2", ids(dunlin.restore(folder.resolve("copy"), "one", "two", false), "couch"));
    }

    @Test
    void synonymsFindWhatTheirRulesSay() {
        Random random = new Random(1);
        List<String> words = List.of("a", "b", "c", "d", "e", "f", "g", "h");
        List<String> texts = randomTexts(random, words, 300);
        Index index = index("universal", "{'synonyms': ['a, b c', 'd => e, f g']}", texts.toArray(String[]::new));
        for (String other : List.of("e", "g", "h")) {
            assertEquals(having(texts, "(a|b c) " + other), index.count("\"a " + other + "\""));
            assertEquals(having(texts, other + " (a|b c) (e|f g)"), index.count("\"" + other + " b c d\""));
            assertEquals(having(texts, "a|b|c|" + other), index.count("b c " + other));
            assertEquals(having(texts, "^(?=.*" + other + ")(.*a|(?=.*b).*c)"), index.count("+b +c +" + other));
            assertEquals(having(texts, "^(?!.*(e|f g)).*" + other), index.count(other + " -d"));
        }
    }

    /** The texts are enough for lists of word pairs, which would miss terms that share a position. */
    @Test
    void stackedTermsMatchPhrasesOnEveryTier() {
        Random random = new Random(2);
        List<String> texts = randomTexts(random, List.of("ab", "abc", "ax", "b", "ba", "cab"), 3000);
        Index written = index("universal", GRAMS, texts.toArray(String[]::new));
        Index loaded = dunlin.createIndex("loaded", written.options());
        try (BulkLoad load = loaded.bulkLoad()) {
            IntStream.range(0, texts.size()).forEach(id -> load.add(document(id, texts.get(id))));
            load.commit();
        }
        for (int round = 0; round < 3; round++) {
            for (String phrase : List.of("a", "a b", "ab a", "ab ab", "c ba a", "abc ca")) {
                long expected = having(texts, "\\b" + phrase.replace(" ", "\\w* "));
                assertEquals(expected, written.count('"' + phrase + '"'), phrase);
                assertEquals(expected, loaded.count('"' + phrase + '"'), phrase);
            }
            written.merge(round == 0 ? Tier.FAST : Tier.COMPACT);
        }
    }

    @Test
    void anIndexMayHaveACustomAnalyzerWhoseGraphGivesAlternatives() {
        String parts = """
                {'analysis': {'analyzer': {'default': {'tokenizer': 'whitespace', 'filter': [
                   {'type': 'word_delimiter_graph', 'catenate_words': true}, 'lowercase', 'porter_stem']}}}}""";
        Index index = index("universal", parts, "WiFi batteries", "wifi", "wi fi", "fi wi");
        assertEquals(3, index.count("Wi-Fi"));
        assertEquals(2, index.count("wifi"));
        assertEquals("0", ids(index, "Batteries*"));
        assertRefused("stands for several words with the analyzer \"default\"", () -> index.deleteByQuery("text:WiFi"));
        assertEquals(2, index.deleteByQuery("text:wifi"));
        assertRefused(
                "would change an analyzer",
                () -> index.declare(schema("{'analysis': {'filter': {'lowercase': {'type': 'trim'}}}}")));
        dunlin.close();
        open();
        assertEquals("2", ids(dunlin.index("one"), "WiFi"));
    }

    @Test
    void indexesWithTheirOwnAnalyzersAndSynonymsAreSearchedAsOne() {
        index("universal", GRAMS, "green tea", "chai");
        Index other =
                dunlin.createIndex("other", IndexOptions.defaults().withSchema(schema("{'synonyms': ['gre, tea']}")));
        other.put(Document.of("x", "{\"name\":\"tea\"}"));
        assertEquals(2, dunlin.index("one,other").count("gre"));
        assertEquals(1, dunlin.index("one,other").count("text:gre"));
    }

    @Test
    void aPrefixOrAFuzzyWordIsSplitAsTextIs() {
        Index index = index(
                "universal", "{}", "kim@lark.org", "lark kim", "annual_budget.xlsx", "도서관에서", "3.14", "3", "#tagged");
        for (String query : List.of("kim@la*", "text:KIM@lark.*", "kim@lark.o*", "kim@lrak.org~1", "kim@lark.org~1")) {
            assertEquals("0", ids(index, query), query);
            assertEquals(List.of(), index.search(query).notes());
        }
        assertEquals("2 3 4 6", ids(index, "annual_b* 도서* 3.* #tag*"));
        assertEquals("", ids(index, "kim@o* annual_x* 관도* kim@lxxk.org~1"));
        assertRefused("not one word", () -> index.deleteByQuery("text:annual_*"));
    }

    @Test
    void typedSyllablesMatchOnlyBesideANeighbour() {
        Index index = index(
                "universal", "{'synonyms': ['电脑, 计算机']}", "도서관을 책", "서울", "ワイヤレスキーボード", "コーヒー", "北京大学", "东京", "计算机");
        Map.of("도서관에서", "0", "책", "0", "キーボード", "2", "ｷｰﾎﾞ", "2", "北京的天气", "4", "电脑", "6", "도서관 서울", "0 1")
                .forEach((text, expected) -> assertEquals(
                        expected,
                        index.search(SearchRequest.of(text).withText(true).withPrefix(true)).hits().stream()
                                .map(Hit::id)
                                .collect(Collectors.joining(" ")),
                        text));
    }

    @Test
    void aSplitPrefixTakesAllItsEndings() {
        List<String> numbers =
                IntStream.range(0, 700).mapToObj(Integer::toString).toList();
        List<String> texts = randomTexts(new Random(3), numbers, 500).stream()
                .map(text -> text.replace(" ", " x").replace("1 x", "1 a_x"))
                .toList();
        Index index = index("universal", "{}", texts.toArray(String[]::new));
        for (int round = 0; round < 3; round++) {
            assertEquals(having(texts, "a_x"), index.count("a_x*"));
            assertEquals(having(texts, "a_x2"), index.count("a_x2*"));
            assertEquals(having(texts, "^(?!.*a_x3).*x5"), index.count("+x5* -a_x3*"));
            index.merge(round == 0 ? Tier.FAST : Tier.COMPACT);
        }
    }

    @Test
    void mistakesAreRefusedAndChangeNothing() {
        Index index = index("universal", GRAMS, "tea");
        assertRefused("needs a comma", () -> index.declare(schema("{'synonyms': ['a, b', 'tea chai']}")));
        assertRefused("has an empty entry", () -> index.declare(schema("{'synonyms': ['a =>']}")));
        assertRefused("array of rules", () -> schema("{'synonyms': 'a, b'}"));
        assertRefused("cannot become", () -> index.declare(schema(GRAMS.replace("10", "11"))));
        assertRefused(
                "the analyzers are: grams, ",
                () -> index.declare(schema("{'fields': {'x': {'type': 'text', 'analyzer': 'gram'}}}")));
        assertEquals(schema(GRAMS), Schema.parse(index.options().schema().toJson()));
    }

    private Index index(String analyzer, String schema, String... texts) {
        Index index = dunlin.createIndex(
                "one", IndexOptions.defaults().withAnalyzer(analyzer).withSchema(schema(schema)));
        index.write(IntStream.range(0, texts.length)
                .mapToObj(id -> Write.put(document(id, texts[id])))
                .toList());
        return index;
    }

    private static Document document(int id, String text) {
        return Document.of(Integer.toString(id), "{\"text\":\"" + text + "\"}");
    }

    private static Schema schema(String json) {
        return Schema.parse(json.replace('\'', '"'));
    }

    private static String ids(Index index, String query) {
        return index.search(query).hits().stream().map(Hit::id).collect(Collectors.joining(" "));
    }

    private static List<String> randomTexts(Random random, List<String> words, int count) {
        List<String> texts = new ArrayList<>();
        while (texts.size() < count) {
            texts.add(random.ints(1 + random.nextInt(12), 0, words.size())
                    .mapToObj(words::get)
                    .collect(Collectors.joining(" ")));
        }
        return texts;
    }

    private static long having(List<String> texts, String pattern) {
        return texts.stream().filter(Pattern.compile(pattern).asPredicate()).count();
    }

    private static void assertRefused(String message, Executable call) {
        String refusal =
                String.valueOf(assertThrows(DunlinException.class, call).getMessage());
        assertTrue(refusal.contains(message), refusal);
    }
}
