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
import dev.dunlin.model.Suggestion;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Vocabulary;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SuggestionsTest {
    private static final Schema PAIRS = Schema.parse("{\"fields\": {\"text\": {\"type\": \"text\", \"pairs\": 2}}}");

    @TempDir
    Path folder;

    private Dunlin dunlin;

    @BeforeEach
    void open() {
        dunlin = Dunlin.open(folder);
    }

    @AfterEach
    void close() {
        dunlin.close();
    }

    @Test
    void aFilterNarrowsWordsAndWholeValues() {
        Index index = dunlin.createIndex(
                "shop", IndexOptions.defaults().withSchema(Schema.parse("{\"fields\": {\"tag\": \"keyword\"}}")));
        List<String> kinds = List.of("Coffee Beans", "Coffee Beans", "coffins", "Coffee Cups", "Tea");
        for (int i = 0; i < kinds.size(); i++) {
            index.put(
                    Document.of("" + i, "{\"kind\":\"%1$s\",\"tag\":\"%1$s\",\"n\":%2$d}".formatted(kinds.get(i), i)));
        }
        index.delete("3");
        for (String field : List.of("tag", "kind.keyword")) {
            assertEquals(
                    List.of(new Suggestion("Coffee Beans", 2), new Suggestion("coffins", 1)),
                    index.suggest(field, "Cof", 5));
            assertEquals(
                    List.of(new Suggestion("Coffee Beans", 1)), index.suggest(field, "coffee b", 5, List.of("n:>0")));
            assertEquals(List.of(new Suggestion("Tea", 1)), index.suggest(field, "", 5, List.of("n:>0", "-kind:cof*")));
        }
        assertEquals(List.of(new Suggestion("coffins", 1)), index.suggest("", "cof", 5, List.of("n:[2 TO 4]")));
        assertThrows(DunlinException.class, () -> index.suggest("n", "1", 5));
        assertThrows(DunlinException.class, () -> index.suggest("", "cof", 5, List.of("n:(")));
    }

    @Test
    void anyTextFieldCompletesAWordTheCommonestFirst() {
        Index index = index(IndexOptions.defaults(), "green tea", "Green grass", "great Élan", "grey grey");
        assertEquals(
                List.of(new Suggestion("A green", 2), new Suggestion("A grey", 1), new Suggestion("A great", 1)),
                index.suggest("A GRE", 10));
        assertEquals(List.of("elan"), texts(index, "él"));
        assertEquals(List.of(), texts(index, "green "));
        assertEquals(
                "suggest: no such field \"test\"; did you mean \"text\"?",
                assertThrows(DunlinException.class, () -> index.suggest("test", "gre", 10))
                        .getMessage());
    }

    @Test
    void stemsAreOfferedAsTheWordsThatWereWritten() {
        IndexOptions english = IndexOptions.defaults().withAnalyzer("english");
        for (IndexOptions options : List.of(english, english.withSchema(PAIRS).withStore(false))) {
            Index index = index(options, "we run", "Running happily, running", "a happy theory of universities");
            assertEquals(List.of("running"), texts(index, "runni"));
            assertEquals(List.of("happy"), texts(index, "happy").subList(0, 1));
            assertEquals(List.of("universities"), texts(index, "univ"));
            assertEquals(List.of("theory"), texts(index, "the"));
        }
        Index bare = index(english.withStore(false), "running");
        DunlinException refusal = assertThrows(DunlinException.class, () -> bare.suggest("ru", 1));
        assertTrue(refusal.getMessage().contains("holds only stems"), refusal.getMessage());
    }

    @Test
    void theNextWordAgreesWithTheOneBeforeAndBringsItsStopWords() {
        Index index = index(
                IndexOptions.defaults().withAnalyzer("russian").withSchema(PAIRS),
                "Уголовный кодекс даёт право на защиту",
                "статья Уголовного кодекса, право. Суд",
                "нормы уголовного кодекса\nИтог");
        assertEquals(List.of("уголовный кодекс"), texts(index, "уголовный "));
        assertEquals(List.of("Уголовного кодекса"), texts(index, "Уголовного к"));
        assertEquals(List.of("уголовном кодекса"), texts(index, "уголовном "));
        assertEquals(List.of("право на защиту"), texts(index, "право "));
        assertEquals(List.of("право на защиту"), texts(index, "право на з"));
        assertEquals(List.of("кодекса даёт"), texts(index, "кодекса "));
    }

    @Test
    void pairsPutTheWordThatFitsTheContextBeforeACommonerOne() {
        Index index = index(
                IndexOptions.defaults().withSchema(PAIRS),
                "tea, green",
                "tea, green",
                "grey sky",
                "grey sea",
                "grey cat",
                "hot strong coffee",
                "iced strong lager",
                "iced strong lager",
                "hot, coffee",
                "hot, coffee");
        assertEquals(List.of("grey", "green"), texts(index, "gr"));
        assertEquals(List.of("tea green", "tea grey"), texts(index, "tea gr"));
        assertEquals(List.of("strong lager", "strong coffee"), texts(index, "strong "));
        assertEquals(List.of("hot strong coffee", "hot strong lager"), texts(index, "hot strong "));
    }

    @Test
    void textWithoutSpacesGoesOnACharacterAtATime() {
        for (String analyzer : List.of("standard", "cjk")) {
            Index index = index(IndexOptions.defaults().withAnalyzer(analyzer).withSchema(PAIRS), "東京都に住む");
            assertEquals(List.of("東京", "東京都"), texts(index, "東京"), analyzer);
        }
    }

    @Test
    void everyTierAgreesWithACountOfTheDocumentsThatAreLeft() {
        long seed = Long.getLong("dunlin.seed", System.nanoTime());
        Random random = new Random(seed);
        Index index = index(IndexOptions.defaults().withSchema(PAIRS));
        Map<String, List<String>> model = new LinkedHashMap<>();
        for (int round = 0; round < 6; round++) {
            List<Document> documents = new ArrayList<>();
            for (int i = 0; i < 300; i++) {
                String id = "" + random.nextInt(700);
                List<String> words = random.ints(1 + random.nextInt(6), 1, 200)
                        .mapToObj(bound -> "w" + random.nextInt(bound))
                        .toList();
                model.remove(id);
                model.put(id, words);
                documents.add(Document.builder(id)
                        .text("text", String.join(" ", words))
                        .build());
            }
            if (round % 3 == 1) {
                try (BulkLoad load = index.bulkLoad()) {
                    documents.forEach(load::add);
                    load.commit();
                }
            } else {
                index.write(documents.stream().map(Write::put).toList());
            }
            String doomed = "w" + (10 + round);
            index.deleteByQuery(doomed);
            model.values().removeIf(words -> words.contains(doomed));
            if (round == 3) {
                index.merge(seed % 2 == 0 ? Tier.FAST : Tier.COMPACT);
            }
            compare(index, List.copyOf(model.values()), "seed " + seed + ", round " + round);
        }
    }

    private static void compare(Index index, List<List<String>> documents, String context) {
        Map<String, Long> words = counts(documents, 0, 0, false);
        Map<String, Long> offered = new TreeMap<>();
        index.suggest("w", 1000).forEach(each -> offered.put(each.text(), each.documents()));
        assertEquals(words, offered, context);
        assertEquals(
                words.values().stream()
                        .sorted(Comparator.reverseOrder())
                        .limit(5)
                        .toList(),
                index.suggest("w", 5).stream().map(Suggestion::documents).toList(),
                context);
        Map<String, Long> sequels = counts(documents, 1, 1, false);
        sequels.keySet().removeIf(pair -> !pair.startsWith("w1 "));
        offered.clear();
        index.suggest("w1 ", 1000).forEach(each -> offered.put(each.text(), each.documents()));
        assertEquals(sequels, offered, context);
        for (Vocabulary vocabulary : index.vocabulary()) {
            int nearest = Math.min(1, vocabulary.window());
            Map<String, Long> terms = counts(documents, nearest, vocabulary.window(), true);
            assertEquals(terms.size(), vocabulary.terms(), context);
            assertEquals(terms.values().stream().mapToLong(count -> count).sum(), vocabulary.postings(), context);
            assertEquals(
                    terms.values().stream()
                            .filter(count -> count == 2 || count == 3)
                            .count(),
                    vocabulary.listLengths().get(1),
                    context);
            for (Vocabulary.Growth point : vocabulary.growth()) {
                List<List<String>> first = documents.subList(0, (int) point.documents());
                assertEquals(counts(first, nearest, vocabulary.window(), true).size(), point.terms(), context);
            }
        }
        assertEquals(
                List.of(0, 2),
                index.vocabulary().stream().map(Vocabulary::window).toList());
    }

    /** Counts the documents of each word, at distance 0, or of each two words within the distances. */
    private static Map<String, Long> counts(List<List<String>> documents, int nearest, int farthest, boolean sorted) {
        Map<String, Long> counts = new TreeMap<>();
        for (List<String> words : documents) {
            Set<String> held = new HashSet<>();
            for (int i = 0; i < words.size(); i++) {
                for (int j = i + nearest; j <= i + farthest && j < words.size(); j++) {
                    Stream<String> parts = IntStream.of(i, j).distinct().mapToObj(words::get);
                    held.add((sorted ? parts.sorted() : parts).collect(Collectors.joining(" ")));
                }
            }
            held.forEach(term -> counts.merge(term, 1L, Long::sum));
        }
        return counts;
    }

    @Test
    void theBonusRaisesNearbyWordsInEitherOrderAndAddsNoMatch() {
        Index index = index(
                IndexOptions.defaults().withSchema(PAIRS),
                "red w x y fox",
                "w x y fox red",
                "red\nfox w x y",
                "w x y z z");
        index.put(Document.of("4", "{\"text\": [\"w x y red\", \"fox\"]}"));
        SearchRequest plain = SearchRequest.of("red fox");
        List<Hit> before = index.search(plain).hits();
        List<Hit> after = index.search(plain.withPairBonus(0.2f)).hits();
        assertEquals(List.of("1", "0", "2", "4"), after.stream().map(Hit::id).toList());
        assertEquals(before.getFirst().score(), after.get(1).score(), 1e-6);
        float bonus = after.getFirst().score() - before.getFirst().score();
        assertTrue(bonus > 0);
        assertEquals(
                2 * bonus,
                index.search(plain.withPairBonus(0.4f)).hits().getFirst().score()
                        - before.getFirst().score(),
                1e-5);
        assertEquals(
                0,
                index.search(SearchRequest.of("+red +fox -y").withPairBonus(1))
                        .total()
                        .orElseThrow());
        Index without = index(IndexOptions.defaults(), "red fox");
        assertThrows(DunlinException.class, () -> without.search(plain.withPairBonus(1)));
    }

    @Test
    void expansionFindsDocumentsByTheWordsThatKeepCompanyWithTheQuerys() {
        Index index = index(
                IndexOptions.defaults().withSchema(PAIRS),
                "hong kong",
                "kong hong",
                "hong kong alpha",
                "alpha hong",
                "kong",
                "alpha",
                "alpha",
                "hong once",
                "once");
        assertEquals(5, index.count("hong"));
        SearchRequest request = SearchRequest.of("hong");
        List<Hit> hits = index.search(request.withExpansion(1)).hits();
        assertEquals(6, hits.size());
        assertEquals("4", hits.getLast().id());
        assertEquals(8, index.search(request.withExpansion(10)).total().orElseThrow());
        index.write(List.of(Write.delete("0"), Write.delete("1")));
        assertEquals(5, index.search(request.withExpansion(10)).total().orElseThrow());
    }

    private Index index(IndexOptions options, String... texts) {
        Index index = dunlin.createIndex("i" + dunlin.indexNames().size(), options);
        index.write(IntStream.range(0, texts.length)
                .mapToObj(id -> Write.put(
                        Document.builder("" + id).text("text", texts[id]).build()))
                .toList());
        return index;
    }

    private static List<String> texts(Index index, String typed) {
        return index.suggest(typed, 10).stream().map(Suggestion::text).toList();
    }
}
