package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.Alias;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.Durability;
import dev.dunlin.model.FacetCount;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SortKey;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Aliases, lists and patterns. That their answers are those of one index is tested beside a root, in RootModelTest. */
class SeveralIndexesTest {
    @TempDir
    Path folder;

    private Dunlin dunlin;

    @BeforeEach
    void open() {
        dunlin = Dunlin.open(folder, FolderOptions.defaults().withDurability(Durability.PERIODIC));
    }

    @AfterEach
    void close() {
        dunlin.close();
    }

    private void create(String name, String fields, String... documents) {
        Index index = dunlin.createIndex(
                name,
                IndexOptions.defaults().withSchema(Schema.parse("{\"fields\":{" + fields.replace('\'', '"') + "}}")));
        for (int i = 0; i < documents.length; i++) {
            index.put(Document.of("" + i, documents[i].replace('\'', '"')));
        }
    }

    private static List<String> places(SearchResult result) {
        return result.hits().stream()
                .map(hit -> hit.index().orElse("") + "/" + hit.id())
                .toList();
    }

    private String found(String indexes) {
        return String.join(" ", places(dunlin.index(indexes).search("*")));
    }

    private static void assertRefused(Kind kind, String words, Executable call) {
        DunlinException refusal = assertThrows(DunlinException.class, call);
        assertEquals(kind, refusal.kind(), refusal.getMessage());
        assertTrue(refusal.getMessage().contains(words), refusal.getMessage());
    }

    @Test
    void aListSelectsByNameAliasAndPatternAndCountsEachIndexOnce() {
        List.of("a", "log.1", "log.11", "log.1--sources").forEach(name -> create(name, "", "{}"));
        dunlin.changeAliases(AliasChange.set("log.now", "a"));
        assertEquals("/0", found("a"));
        assertEquals("a/0", found("log.now,a,a"));
        assertEquals("log.1/0 log.11/0", found("log.*"));
        assertEquals("log.11/0", found("*1*1"));
        assertEquals("a/0 log.11/0", found("*,-*.1"));
        assertEquals("log.1/0", found("log.*,-log.*,log.1"));
        assertEquals("log.1--sources/0", found("*--sources"));
        assertEquals(
                List.of("no index matches \"x*\""),
                dunlin.index("x*").search("tea").notes());
        assertEquals(0, dunlin.index("x*").count("*"));
        assertRefused(Kind.NO_SUCH_INDEX, "\"b\"", () -> found("a,b"));
        for (String wrong : List.of("a,", ",a", "-a,a", "../*", "A*", "a, b")) {
            assertRefused(Kind.BAD_REQUEST, "use", () -> found(wrong));
        }
        assertRefused(Kind.LIMIT_EXCEEDED, "characters", () -> found("a,".repeat(3000) + "a"));
        assertRefused(
                Kind.BAD_REQUEST, "list or a pattern", () -> dunlin.index("a*").deleteByQuery("*"));
    }

    @Test
    void noNameWithDotsLeavesTheFolderOrTakesOneOfItsFiles() {
        for (String name : List.of(".", "..", "../a", "a/../b", ".a", "dunlin.lock", "dunlin.replica", "_aliases")) {
            assertRefused(Kind.BAD_REQUEST, "cannot name an index", () -> create(name, ""));
            assertRefused(Kind.BAD_REQUEST, "cannot name an alias", () -> dunlin.changeAliases(AliasChange.drop(name)));
        }
    }

    @Test
    void indexesWithDifferentSchemasEachKeepTheirOwnMeaning() {
        create(
                "a",
                "'n':'integer','t':{'type':'text','analyzer':'english'},'k':'keyword'",
                "{'n':2,'t':'running','k':'x'}",
                "{'n':5}");
        create(
                "b",
                "'n':'float','t':'text','k':'integer','day':'date'",
                "{'n':2,'t':'running','day':'2020-01-01'}",
                "{'n':2.5,'t':'run'}");
        create("c", "", "{'other':'run'}");
        Index all = dunlin.index("*");
        assertEquals(
                List.of("a/0", "b/1"),
                places(all.search("t:run")).stream().sorted().toList());
        assertEquals(List.of("b/0"), places(all.search("day:2020")));
        assertEquals(List.of(), all.search("day:2020").notes());
        SearchRequest sorted = SearchRequest.of("*")
                .withSort(SortKey.ascending("n"))
                .withFacet("n", 1)
                .withLimit(1);
        assertEquals(
                List.of(new FacetCount(2.0, 2)), all.search(sorted).facets().get("n"));
        List<String> paged = new ArrayList<>();
        for (List<Hit> page = all.search(sorted).hits();
                !page.isEmpty();
                page = all.search(sorted.withAfter(page.getFirst().cursor())).hits()) {
            paged.add(page.getFirst().index().orElseThrow() + page.getFirst().id());
        }
        assertEquals(List.of("a0", "b0", "b1", "a1", "c0"), paged);
        assertRefused(
                Kind.BAD_REQUEST,
                "strings in others",
                () -> all.search(SearchRequest.of("*").withFacet("k", 1)));
        assertRefused(Kind.BAD_QUERY, "index \"b\"", () -> all.search("k:x"));
    }

    @Test
    void aFieldThatOnlySomeIndexesDeclareHasTheValuesOfAll() {
        String declared = "'name':'text','name.keyword':'keyword','price':'float','at':'date'";
        create("a", declared, "{'name':'Mug','price':1,'at':'2024-01-01'}", "{'price':30,'at':'2024-03-01'}");
        create("b", "", "{'name':'Mug','price':'2.5','at':'2024-02-01'}");
        Index all = dunlin.index("a,b");
        for (String field : List.of("price", "at")) {
            assertEquals(
                    List.of("a/0", "b/0", "a/1"),
                    places(all.search(SearchRequest.of("*").withSort(SortKey.ascending(field)))));
        }
        assertEquals(2, all.count("at:>=2024-02-01"));
        assertEquals(
                List.of(new FacetCount("Mug", 2)),
                all.search(SearchRequest.of("*").withFacet("name.keyword", 5))
                        .facets()
                        .get("name.keyword"));
    }

    @Test
    void aNestedQueryIsRefusedWhereAnIndexHasThoseObjectsMixed() {
        create("a", "'parts':'nested'", "{'parts':[{'size':9}]}");
        create("b", "", "{'parts':[{'size':9}]}");
        create("c", "", "{'other':1}");
        String query = "{'nested':{'path':'parts','query':{'term':{'parts.size':9}}}}".replace('\'', '"');
        assertEquals(1, dunlin.index("a,c").count(query));
        assertRefused(Kind.BAD_QUERY, "index \"b\"", () -> dunlin.index("a,b").count(query));
    }

    @Test
    void anAliasReadsAllItsIndexesAndWritesOnlyWhereThatIsClear() {
        create("a", "", "{}");
        create("b", "");
        dunlin.changeAliases(AliasChange.set("x", "a"));
        Index alias = dunlin.index("x");
        assertTrue(alias.get("0").isPresent());
        dunlin.changeAliases(AliasChange.add("x", "b"));
        assertRefused(Kind.BAD_REQUEST, "none is its write index", () -> alias.delete("0"));
        dunlin.changeAliases(AliasChange.write("x", "b"));
        alias.put(Document.of("1", "{}"));
        assertEquals("a/0 b/1", found("x"));
        for (Executable call :
                List.<Executable>of(() -> alias.get("1"), () -> alias.deleteByQuery("*"), alias::merge)) {
            assertRefused(Kind.BAD_REQUEST, "several indexes", call);
        }
        assertRefused(Kind.BAD_REQUEST, "is an alias", () -> dunlin.dropIndex("x"));
        assertRefused(Kind.BAD_REQUEST, "is an alias", () -> create("x", ""));
        dunlin.dropIndex("b");
        assertEquals(List.of(new Alias("x", List.of("a"), Optional.empty())), dunlin.aliases());
    }

    @Test
    void aRefusedStepUndoesTheOthers() {
        create("a", "");
        AliasChange good = AliasChange.set("x", "a");
        assertRefused(Kind.NO_SUCH_INDEX, "\"b\"", () -> dunlin.changeAliases(good, AliasChange.add("x", "b")));
        assertRefused(Kind.NO_SUCH_INDEX, "no alias", () -> dunlin.changeAliases(good, AliasChange.drop("y")));
        assertRefused(Kind.BAD_REQUEST, "has no alias", () -> dunlin.changeAliases(good, AliasChange.remove("y", "a")));
        assertRefused(
                Kind.BAD_REQUEST,
                "only stand for indexes",
                () -> dunlin.changeAliases(good, AliasChange.set("y", "x")));
        assertRefused(
                Kind.BAD_REQUEST, "name of an index", () -> dunlin.changeAliases(good, AliasChange.set("a", "a")));
        assertEquals(List.of(), dunlin.aliases());
    }

    @Test
    void noSearchFailsOrSeesTwoIndexesWhileAnAliasMovesAndOldIndexesAreDropped() {
        create("v0", "", "{}");
        dunlin.changeAliases(AliasChange.set("x", "v0"));
        Index alias = dunlin.index("x");
        AtomicBoolean done = new AtomicBoolean();
        CompletableFuture<Void> searches = CompletableFuture.runAsync(() -> {
            do {
                assertEquals(1, alias.count("*"));
            } while (!done.get());
        });
        try {
            for (int i = 1; i <= 10; i++) {
                create("v" + i, "", "{}");
                dunlin.changeAliases(AliasChange.add("x", "v" + i), AliasChange.remove("x", "v" + (i - 1)));
                dunlin.dropIndex("v" + (i - 1));
            }
        } finally {
            done.set(true);
        }
        searches.join();
        try (Dunlin reader = Dunlin.openReadOnly(folder)) {
            assertEquals(List.of("v10/0"), places(reader.index("x").search("*")));
        }
    }
}
