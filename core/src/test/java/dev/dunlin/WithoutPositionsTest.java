package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.StructuredQuery;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Text fields that omit positions. Their model is an index of the same documents that keeps them. */
class WithoutPositionsTest {
    private static final Schema SCHEMA = Schema.parse("{\"fields\":{\"log\":{\"type\":\"text\",\"positions\":false}}}");

    private final Random random = new Random(14);

    @TempDir
    Path folder;

    private Dunlin dunlin;
    private Index index;

    @BeforeEach
    void open() {
        dunlin = Dunlin.open(folder);
        index = dunlin.createIndex("lean", IndexOptions.defaults().withSchema(SCHEMA));
    }

    @AfterEach
    void close() {
        dunlin.close();
    }

    private String word() {
        return "w" + random.nextInt(1 << random.nextInt(10));
    }

    private List<Document> documents(int count) {
        return IntStream.range(0, count)
                .mapToObj(_ -> Document.of(
                        "d" + random.nextInt(20_000),
                        IntStream.range(0, 1 + random.nextInt(30))
                                .mapToObj(_ -> word())
                                .collect(Collectors.joining(" ", "{\"log\":\"", "\"}"))))
                .toList();
    }

    private static void load(Index target, List<Document> documents) {
        try (BulkLoad load = target.bulkLoad()) {
            documents.forEach(load::add);
            load.commit();
        }
    }

    private static String answer(Index target, String query) {
        return target.count(query) + " "
                + target.search(query).hits().stream()
                        .map(hit -> hit.id() + "=" + hit.score())
                        .toList();
    }

    private static long bytes(Index target, String section) {
        return target.stats().segments().getFirst().sectionBytes().get(section);
    }

    private static void assertRefused(String reason, Executable action) {
        DunlinException refusal = assertThrows(DunlinException.class, action);
        assertEquals(DunlinException.Kind.BAD_QUERY, refusal.kind());
        assertTrue(refusal.getMessage().contains(reason), refusal.getMessage());
    }

    @Test
    void wordsGiveTheSameAnswersOnEveryTierInLessRoom() {
        Index model = dunlin.createIndex("model", IndexOptions.defaults());
        List<Document> loaded = documents(3000);
        List<Write> written = documents(300).stream().map(Write::put).toList();
        List.of(index, model).forEach(each -> load(each, loaded));
        assertTrue(bytes(index, "postings") < 0.7 * bytes(model, "postings"));
        List.of(index, model).forEach(each -> each.write(written));
        agreesWith(model);
        for (Tier tier : List.of(Tier.FAST, Tier.COMPACT, Tier.FAST)) {
            List.of(index, model).forEach(each -> each.merge(tier));
            agreesWith(model);
            String section = tier == Tier.FAST ? "postings" : "positions";
            assertTrue(bytes(index, section) < 0.7 * bytes(model, section));
            assertEquals(List.of(), Dunlin.check(folder, "lean").problems());
        }
    }

    private void agreesWith(Index model) {
        for (String shape : List.of("%s %s", "+%s +%s", "%s -%s", "+%s +%s1*", "%s %s~1")) {
            for (int round = 0; round < 5; round++) {
                String query = shape.formatted(word(), word());
                assertEquals(answer(model, query), answer(index, query), query);
            }
        }
        assertEquals(model.count("+w3 +w9"), index.count("log:w9-w3-w9"));
        assertEquals(model.count("+w3 +w9 +w1*"), index.count("w9_w3-w1*"));
        assertEquals(
                model.search("+w3 +w9").hits().getFirst().score(),
                index.search(SearchRequest.of("w9-w3").withExplain(true))
                        .hits()
                        .getFirst()
                        .score(),
                1e-5);
    }

    @Test
    void aPhraseIsRefusedWhereItNamesTheFieldAndOtherwisePassesItBy() {
        assertRefused("\"log\" has no positions", () -> index.search("log:\"disk full\""));
        index.put(Document.of("a", "{\"log\":\"disk full\"}"));
        assertRefused("\"log\" has no positions", () -> index.search("\"disk full\""));
        index.put(Document.of("b", "{\"title\":\"disk full\"}"));
        for (int merges = 0; merges < 2; merges++, index.merge()) {
            assertEquals("b", index.search("\"disk full\"").hits().getFirst().id());
            assertEquals(1, index.count("\"disk full\""));
            assertEquals(1, index.count("log:\"disk\""));
            assertEquals(
                    2,
                    index.search(SearchRequest.of("disk full").withText(true))
                            .hits()
                            .size());
            assertEquals(
                    1,
                    index.search(SearchRequest.of("\"disk full\"").withText(true))
                            .hits()
                            .size());
            assertEquals(
                    1, index.count(StructuredQuery.multiMatch("disk full", "*").with("type", "phrase")));
            assertRefused("has no positions", () -> index.count(StructuredQuery.matchPhrase("log", "disk full")));
            assertRefused("has no positions", () -> index.count(StructuredQuery.matchPhrasePrefix("log", "disk f")));
        }
    }

    @Test
    void aDeleteMustNotDependOnTheOrderOfWords() {
        index.put(Document.of("a", "{\"log\":\"fi then wi\",\"title\":\"kept\"}"));
        for (String query : List.of("log:wi-fi", "wi-fi", "-\"fi then\"")) {
            assertRefused("has no positions", () -> index.deleteByQuery(query));
        }
        assertEquals(
                1, index.deleteByQuery(StructuredQuery.match("log", "wi fi").withAllWords()));
    }

    @Test
    void aFieldWithTextLosesItsPositionsInAMergeAndGetsThemBackInARebuild() {
        Index grown = dunlin.createIndex("grown", IndexOptions.defaults());
        load(grown, documents(500));
        long phrases = grown.count("log:\"w0 w1\"");
        long before = bytes(grown, "postings");
        grown.declare(SCHEMA);
        assertEquals(
                FieldOptions.of(FieldType.TEXT).withPositions(false),
                grown.schema().fields().get("log"));
        grown.put(Document.of("new", "{\"log\":\"more\"}"));
        grown.merge();
        assertTrue(bytes(grown, "postings") < 0.8 * before);
        grown.rebuild(IndexOptions.defaults()).join();
        grown.merge();
        assertEquals(phrases, grown.count("log:\"w0 w1\""));
    }
}
