package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Explanation;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypedTextTest {
    @TempDir
    static Path folder;

    private static Dunlin dunlin;
    private static int indexes;

    @BeforeAll
    static void open() {
        dunlin = Dunlin.open(folder);
    }

    @AfterAll
    static void close() {
        dunlin.close();
    }

    /** Documents are numbered from 1, and a star at the end of a text asks for a prefix. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            red oak table    | red red red; oak table; a long red table of old oak; pine  | 3 2 1
            a red oak pine table | table table; red oak; red oak pine; pine oak table red | 4 3 2 1
            red wine         | red apples and white wine; the red wine was served at dinner | 2 1
            paris texas      | Texas Paris; Paris Texas (film); Paris Texas               | 3 1 2
            house            | horse; a very large house by the sea; hose pipe; hound     | 2 1 3
            wine             | wire; wine; nine                                           | 2
            choc*            | chicken; chocolate                                         | 2
            keybaord         | keyboard; key                                              | 1
            kebaords         | keyboard; keyboards                                        | 2
            cat              | car; cut                                                   | ``
            a100             | a101; a100                                                 | 2
            car*             | carpet; a small car; scar                                  | 2 1
            car              | carpet; a small car                                        | 2
            car red*         | carpet red; car redwood                                    | 2 1
            harry p*         | Harry met Sally; Sally; Harry Potter                       | 3 1
            kyeb*            | keyboard; kettle                                           | 1
            the*             | theory; a cat                                              | 1
            the who          | who; the who; the                                          | 2 1 3
            lord of rings    | of mice; rings lord; the lord of all the rings             | 3 2
            bakers           | The baker's oven; A cold oven                              | 1
            dont stop        | stop; Don't stop                                           | 2 1
            wi-fi            | wifi router; hi fi                                         | 1 2
            newyork          | New York; York is new                                      | 1
            usa              | the U.S.A.; a us                                           | 1
            "red wine" glass | glass of wine, red; red wine; red wine glass               | 3 2
            «red wine»       | wine red; red wine                                         | 2
            "red wine        | wine red; red wine                                         | 2 1
            5" nail          | nail; a 5" nail                                            | 2 1
            tea -milk        | tea; tea with milk                                         | 2 1
            title:(a AND     | title; other                                               | 1
            `{"match":`      | match; other                                               | 1
            ?!               | tea                                                        | ``
            ` `              | tea; milk                                                  | 1 2
            도서관           | 도서관에서 책을; 관광 도시 서울                            | 1
            """)
    void findsWhatWasMeantFirst(String text, String documents, String expected) {
        Index index = texts(IndexOptions.defaults(), documents.split("; ", -1));
        assertEquals(expected, ids(index, typed(text)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            universal | Wireles keyb*   | wireless keyb
            universal | wireless mouse  |
            universal | harry pottex    | harry potter
            universal | garden pottex   | garden potted
            universal | harrypotter     | harry potter
            universal | zzzzzz          |
            english   | spare baterries | spare batteries
            """)
    void saysWhatWasMeant(String analyzer, String text, String meant) {
        Index index = texts(
                IndexOptions.defaults().withAnalyzer(analyzer),
                "wireless keyboard and mouse",
                "harry potter",
                "garden potted",
                "spare batteries");
        assertEquals(Optional.ofNullable(meant), index.search(typed(text)).didYouMean());
    }

    @Test
    void aKnownWordIsCorrectedOnlyWhereItsNeighbourBearsThatOut() {
        Stream<String> others = Stream.of("Barak met Obama", "Ehud Barak", "Barak again");
        Index index = texts(
                IndexOptions.defaults(),
                Stream.concat(others, Collections.nCopies(12, "Barack Obama").stream())
                        .toArray(String[]::new));
        assertEquals(
                Optional.of("barack obama"), index.search(typed("barak obama")).didYouMean());
        assertEquals("4", ids(index, typed("barak obama").withLimit(1)));
        assertEquals(Optional.empty(), index.search(typed("ehud barak")).didYouMean());
        assertEquals(Optional.empty(), index.search(typed("barak")).didYouMean());
    }

    @Test
    void aTitleWeighsMoreUnlessTheRequestSaysOtherwise() {
        Index index = json(
                IndexOptions.defaults(),
                "{'title':'Lamp','about':{'text':'Oak'}}",
                "{'title':'Oak','about':{'text':'Lamp'}}");
        assertEquals("2 1", ids(index, typed("oak")));
        for (SearchRequest oak : List.of(typed("oak"), SearchRequest.of("oak"))) {
            assertEquals("1 2", ids(index, oak.withSearchFields("title", "about^2")));
            assertEquals(
                    "2 1",
                    ids(index, oak.withSearchFields("ti*^2", "about.text").withFilter("*")));
            assertEquals("2", ids(index, oak.withSearchFields("title").withFilter("lamp")));
        }
    }

    @Test
    void findsNumbersKeywordsAndIds() {
        IndexOptions options =
                IndexOptions.defaults().withSchema(Schema.parse("{\"fields\":{\"kind\":{\"type\":\"keyword\"}}}"));
        Index index =
                json(options, "{'name':'Desk','order':48213}", "{'name':'Desk','kind':'Dry Goods'}", "{'name':'3'}");
        index.put(Document.of("AB-1042", "{\"name\":\"Lamp\"}"));
        assertEquals("1", ids(index, typed("48213")));
        assertEquals("1 2", ids(index, typed("desk 48213")));
        assertEquals("2", ids(index, typed("dry goods")));
        assertEquals("AB-1042", ids(index, typed("ab-1042")));
        assertEquals("AB-1042", ids(index, typed("order AB-1042")));
        assertEquals("", ids(index, typed("48213").withSearchFields("name")));
    }

    @Test
    void takesSynonymsAndCanRequireEveryWordAsItIsSpelled() {
        Schema schema = Schema.empty().withSynonyms(List.of("sofa, couch", "new york, nyc"));
        Index index =
                texts(IndexOptions.defaults().withSchema(schema), "red couch", "red sofa", "red", "New York", "nyc");
        assertEquals("2 1 3", ids(index, typed("red sofa")));
        assertEquals("2 1", ids(index, typed("red sofa").withAllWords(true)));
        assertEquals("5 4", ids(index, typed("nyc")));
        assertEquals("4 5", ids(index, typed("new york").withAllWords(true)));
        assertEquals("", ids(index, typed("cuoch").withTypos(false)));
    }

    @Test
    void marksAndExplainsWhatMatched() {
        Index index = texts(IndexOptions.defaults(), "The baker's wireless keyboard");
        Hit hit = index.search(
                        typed("bakers wireles keyb*").withSnippets(1, 100).withExplain(true))
                .hits()
                .getFirst();
        assertEquals(
                "baker s wireless keyboard",
                hit.snippets().getFirst().matches().stream()
                        .map(match -> hit.snippets().getFirst().text().substring(match.start(), match.end()))
                        .collect(Collectors.joining(" "))
                        .replace('\'', ' '));
        List<String> lines = hit.explanation().orElseThrow().parts().stream()
                .map(Explanation::description)
                .toList();
        assertTrue(lines.containsAll(List.of("\"keyb\", found", "\"wireles\" near \"keyb\"")), lines::toString);
    }

    @Test
    void noTextFails() {
        Index index = texts(IndexOptions.defaults(), "tea and milk", "c++ 3.14 東京");
        List<String> pieces = List.of(
                "tea", "mlik", " ", "\"", "“", "(", "*", ":", "\\", "\0", "\uD83D", "😀", "東", "'s", "-", "3", "İ",
                "\u0301", "ﬃ");
        Random random = new Random(1);
        for (int i = 0; i < 500; i++) {
            String text = Stream.generate(() -> pieces.get(random.nextInt(pieces.size())))
                    .limit(random.nextInt(12))
                    .collect(Collectors.joining());
            SearchResult result = index.search(SearchRequest.of(text)
                    .withText(true)
                    .withPrefix(i % 2 == 0)
                    .withSnippets(1, 20)
                    .withExplain(true));
            assertEquals(result.hits().size(), result.total().orElseThrow(), text);
        }
        SearchResult pasted = index.search(
                typed(IntStream.range(0, 50_000).mapToObj(i -> "tea w" + i).collect(Collectors.joining(" "))));
        assertEquals(1, pasted.hits().size());
        assertEquals(List.of("only the first 4096 characters of the text are searched for"), pasted.notes());
    }

    @Test
    void aFieldWithoutPositionsTakesAnyText() {
        Schema schema = Schema.parse("{\"fields\":{\"text\":{\"type\":\"text\",\"positions\":false}}}");
        Index index = texts(IndexOptions.defaults().withSchema(schema), "new york 中文 at 10:30", "newyork 文", "new");
        assertEquals("2", ids(index, typed("newyork")));
        assertEquals("1", ids(index, typed("中文")));
        assertEquals("1", ids(index, typed("\"new york\"")));
        assertEquals("1", ids(index, SearchRequest.of("10:30")));
    }

    @Test
    void theFieldsThatAreTooManyToScoreStillMatch() {
        String words = IntStream.range(0, 40).mapToObj(i -> "w" + i).collect(Collectors.joining(" "));
        String wide = IntStream.range(900, 999)
                .mapToObj(i -> "'f" + i + "':'" + words + " keyboard'")
                .collect(Collectors.joining(",", "{", "}"));
        String numbers =
                IntStream.range(0, 80).mapToObj(i -> "'n" + i + "':7").collect(Collectors.joining(",", "{", "}"));
        Index index = json(
                IndexOptions.defaults(), wide, "{'f998':'w1 w2'}", "{'f998':'keyboard'}", "{'f998':'other'}", numbers);
        SearchResult result = index.search(typed(words + " keyb*").withExplain(true));
        assertEquals(List.of("1", "2", "3"), result.hits().stream().map(Hit::id).toList());
        assertEquals(3, result.total().orElseThrow());
        assertEquals("1 2 3", ids(index, typed("w1 w2 w3 w4 keybaord")));
        assertEquals("5", ids(index, typed("7")));
    }

    @Test
    void refusesOptionsThatWouldMislead() {
        Index index = texts(IndexOptions.defaults(), "tea");
        for (SearchRequest wrong : List.of(
                SearchRequest.of("tea").withPrefix(true),
                typed("tea").withStrict(true),
                typed("tea").withSearchFields("txet"),
                typed("tea").withSearchFields("text^0"))) {
            assertEquals(
                    DunlinException.Kind.BAD_REQUEST,
                    assertThrows(DunlinException.class, () -> index.search(wrong))
                            .kind());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Orbit - The Return               | 1
            Dune: Messiah                    | 2
            https://example.org/guide/setup  | 3
            std::vector                      | 4
            “the return”                     | 1
            text: dune                       | 2
            """)
    void querySyntaxReadsPastedTextAsItWasMeant(String query, String expected) {
        Index index = texts(
                IndexOptions.defaults(),
                "Orbit - The Return",
                "Dune: Messiah",
                "https://example.org/guide/setup",
                "Use std::vector");
        assertEquals(expected, ids(index, SearchRequest.of(query)));
    }

    private static SearchRequest typed(String text) {
        boolean prefix = text.endsWith("*");
        return SearchRequest.of(text.substring(0, text.length() - (prefix ? 1 : 0)))
                .withText(true)
                .withPrefix(prefix);
    }

    private static Index texts(IndexOptions options, String... texts) {
        return index(
                options,
                Stream.of(texts)
                        .map(text ->
                                Document.builder("1").text("text", text).build().json())
                        .toList());
    }

    private static Index json(IndexOptions options, String... documents) {
        return index(
                options,
                Stream.of(documents).map(json -> json.replace('\'', '"')).toList());
    }

    private static Index index(IndexOptions options, List<String> documents) {
        Index index = dunlin.createIndex("index" + indexes++, options);
        index.write(IntStream.range(0, documents.size())
                .mapToObj(i -> Write.put(Document.of("" + (i + 1), documents.get(i))))
                .toList());
        return index;
    }

    private static String ids(Index index, SearchRequest request) {
        return index.search(request).hits().stream().map(Hit::id).collect(Collectors.joining(" "));
    }
}
