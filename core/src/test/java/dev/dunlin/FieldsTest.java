package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Typed fields and schemas, as a user of the embedded API meets them. JSON is written with single quotes here. */
class FieldsTest {
    @TempDir
    Path folder;

    private Dunlin dunlin;
    private Index index;

    @BeforeEach
    void open() {
        dunlin = Dunlin.open(folder.resolve("data"));
        index = dunlin.createIndex(
                "shop", IndexOptions.defaults().withSchema(schema("'sku':'keyword','stock':'integer','sold':'date'")));
    }

    @AfterEach
    void close() {
        dunlin.close();
    }

    private static Schema schema(String fields) {
        return Schema.parse(("{'fields':{" + fields + "}}").replace('\'', '"'));
    }

    private static Document document(String id, String members) {
        return Document.of(id, "{" + members.replace('\'', '"') + "}");
    }

    private static void assertRefused(Kind kind, String message, Executable action) {
        DunlinException error = assertThrows(DunlinException.class, action);
        assertEquals(kind, error.kind());
        assertTrue(error.getMessage().replace('"', '\'').contains(message), error.getMessage());
    }

    private void assertHits(String ids, String query) {
        assertEquals(
                ids, index.search(query).hits().stream().map(Hit::id).sorted().collect(Collectors.joining(" ")), query);
    }

    /** Runs checks on the live tier, after a replay of the log, on the fast tier, and in a backup. */
    private void everywhere(Runnable checks) {
        checks.run();
        try (Dunlin reader = Dunlin.openReadOnly(folder.resolve("data"))) {
            index = reader.index("shop");
            checks.run();
        }
        index = dunlin.index("shop");
        index.merge();
        checks.run();
        index.backup(folder.resolve("copy"));
        dunlin.close();
        dunlin = Dunlin.open(folder.resolve("copy"));
        index = dunlin.index("shop");
        checks.run();
    }

    @Test
    void aKeywordIsMatchedWholeWithItsCaseAndPunctuation() {
        String address = "https://example.org/" + "é".repeat(4000);
        index.put(document("ann@example.org", "'sku':['size:9','Red Fox','\\u0041\\\\']"));
        index.put(document("b", "'sku':[9.50,true,'',null,'" + address + "'],'text':'size:9'"));
        everywhere(() -> {
            assertHits("ann@example.org", "+sku:\"size:9\" +sku:size\\:9 +sku:\"Red Fox\" +sku:A\\\\");
            assertHits("", "sku:size sku:\"red fox\" sku:9.5 Fox");
            assertHits("b", "+sku:9.50 +sku:true +sku:\"" + address + "\" +sku:https*");
            assertTrue(index.get("ann@example.org").isPresent());
        });
        assertEquals(1, index.deleteByQuery("sku:\"size:9\""));
        assertTrue(index.get("ann@example.org").isEmpty());
    }

    @Test
    void anUndeclaredFieldTakesItsTypeFromEachValue() {
        index.put(document("a", "'size':{'eu':9007199254740993},'new':true"));
        index.put(document("b", "'size.eu':[9007199254740992,1.5],'new':null"));
        index.put(Document.builder("c")
                .text("size.eu", "large")
                .number("size.eu", 1)
                .bool("new", false)
                .build());
        everywhere(() -> {
            assertHits("a", "size.eu:9007199254740993");
            assertHits("b c", "size.eu:[1 TO 1.5]");
            assertHits("c", "+large +new:false");
            assertEquals(
                    "{new=[boolean], size.eu=[text, float], sku=[keyword], sold=[date], stock=[integer]}",
                    index.stats().fieldTypes().toString());
        });
    }

    @Test
    void aValueThatDoesNotFitRejectsItsDocumentByName() {
        Document kept = document("a", "'stock':'42','sold':'17 May 2024'");
        index.put(kept);
        Map<String, String> refusals = Map.of(
                "'stock':[1,2.5]",
                "field 'stock' is declared as integer, but 2.5 is not a whole number",
                "'stock':'\\u001b[2J'",
                "but '?[2J' is not a number",
                "'stock':{'value':1}",
                "field 'stock' is declared as integer, but it holds an object",
                "'sold':true",
                "field 'sold' is declared as date, but true is not a date",
                "'sku':'" + "é".repeat(4097) + "'",
                "has 8194 bytes, and the limit is 8192",
                "'sku':'\\ud800'",
                "half a surrogate pair",
                "'\\u0000pairs':'x'",
                "starts with U+0000");
        try (BulkLoad load = index.bulkLoad()) {
            refusals.forEach((members, message) -> {
                Kind kind = message.contains("the limit") ? Kind.LIMIT_EXCEEDED : Kind.BAD_DOCUMENT;
                assertRefused(kind, message, () -> index.put(document("a", members)));
                assertRefused(kind, message, () -> load.add(document("a", members)));
            });
            load.commit();
        }
        assertHits("a", "+stock:42 +sold:2024-05");
        assertEquals(kept, index.get("a").orElseThrow());
    }

    @Test
    void anUndeclaredNumberBeyond64BitsIsFoundByItsDigitsAndRangedByTheNearest() {
        index.put(document("a", "'hash':18446744073709551615"));
        index.put(document("b", "'hash':18446744073709551614"));
        index.put(document("c", "'hash':-1e999"));
        index.put(document("d", "'hash':7"));
        assertHits("a", "hash:18446744073709551615");
        assertHits("c", "hash:<0");
        assertEquals(2, index.count("hash:>9223372036854775807"));
    }

    @Test
    void aRangeOfNumbersTakesInTheUndeclaredStringsThatSpellOne() {
        index.put(document("a", "'mixed':1990"));
        index.put(document("b", "'mixed':['1995',1995]"));
        index.put(document("c", "'mixed':'-1995.5'"));
        index.put(document("d", "'mixed':['about 1995','1.2.3','-','']"));
        index.put(document("e", "'mixed':'02000'"));
        for (int round = 0; round < 2; round++) {
            assertEquals(
                    List.of("a 1.0", "b 1.0", "e 1.0"),
                    index.search("mixed:[1990 TO 2000]").hits().stream()
                            .map(hit -> hit.id() + " " + hit.score())
                            .toList());
            assertHits("c", "mixed:<0");
            index.merge();
        }
        assertTrue(index.stats().fieldTypes().keySet().stream().noneMatch(name -> name.contains("spelled")));
    }

    @Test
    void aDeclarationAppliesToOldAndNewDocumentsAndLasts() {
        index.put(document("a", "'price':3,'title':'running'"));
        Schema added = schema("'price':'float','title':'text','body':{'type':'text','analyzer':'english','pairs':2}");
        index.declare(added);
        long sequence = index.stats().sequence();
        index.declare(added);
        assertEquals(sequence, index.stats().sequence());
        index.put(document("b", "'body':['running dogs'],'price':'2.5','title':1984,'body':'sleeping cats'"));
        try (BulkLoad load = index.bulkLoad()) {
            load.add(document("c", "'body':'runs','title':'runs'"));
            load.commit();
        }
        index.put(document("d", "'body':'run'"));
        everywhere(() -> {
            assertEquals(6, index.options().schema().fields().size());
            assertHits("a b", "price:[2 TO 3]");
            assertHits("b c d", "body:run");
            assertHits("b", "title:run title:1984");
            assertEquals(List.of("body", "title"), index.stats().fields());
        });
    }

    @Test
    void aDeclarationThatContradictsTheIndexIsRefusedWhole() {
        index.put(document("a", "'title':'tea','price':2.5,'new':true,'hash':9007199254740993"));
        Schema before = index.options().schema();
        Map.of(
                        "'sku':'text'", "field 'sku' is declared as 'keyword', so it cannot become 'text'",
                        "'title':'keyword'", "field 'title' cannot be 'keyword': document 'a' was indexed with text",
                        "'title':{'type':'text','pairs':1}", "text without those options",
                        "'title':{'type':'text','analyzer':'french'}", "text without those options",
                        "'price':'integer'", "the number 2.5",
                        "'hash':'float'", "the number 9007199254740993",
                        "'new':'date'", "the boolean true",
                        "'x':{'type':'text','analyzer':'elvish'}", "field 'x' cannot be declared: no analyzer is named",
                        "'x':{'type':'date','format':'HH:mm'}", "it needs a year, a month and a day")
                .forEach((field, message) -> assertRefused(
                        Kind.BAD_REQUEST, message, () -> index.declare(schema("'fine':'date'," + field))));
        assertEquals(before, index.options().schema());
        index.delete("a");
        index.declare(schema("'title':'keyword','price':'integer'"));
    }

    @Test
    void aLoadIsIndexedAgainForAFieldThatWasDeclaredMeanwhile() {
        try (BulkLoad load = index.bulkLoad()) {
            load.add(document("a", "'colour':'dark red'"));
            index.declare(schema("'colour':'keyword'"));
            load.commit();
        }
        assertHits("a", "colour:dark*");
        assertHits("", "colour:red");
        try (BulkLoad load = index.bulkLoad()) {
            load.add(document("b", "'girth':'wide'"));
            index.declare(schema("'girth':'integer'"));
            assertRefused(Kind.BAD_DOCUMENT, "cannot take the document 'b'", load::commit);
        }
        assertHits("a", "*");
    }

    @Test
    void withoutStoredTextALoadThatContradictsALaterDeclarationIsRefused() {
        Index bare = dunlin.createIndex("bare", IndexOptions.defaults().withStore(false));
        try (BulkLoad load = bare.bulkLoad()) {
            load.add(document("a", "'colour':'red'"));
            bare.declare(schema("'colour':'keyword'"));
            assertRefused(Kind.BAD_REQUEST, "declared during the load, and field 'colour'", load::commit);
        }
        assertEquals(0, bare.count("*"));
    }

    @Test
    void aSchemaComesBackFromItsJsonAndNamesItsMistakes() {
        Schema schema = Schema.empty()
                .with(
                        "a \"b\".c",
                        FieldOptions.of(FieldType.TEXT).withAnalyzer("russian").withPairs(4))
                .with("day", FieldOptions.of(FieldType.DATE).withFormat("d/M/yyyy"))
                .with("on", FieldType.BOOLEAN);
        assertEquals(schema, Schema.parse("\uFEFF" + schema.toJson()));
        Map.of(
                        "\n'a':'long'", "line 2 of the schema: in field 'a', no type is named 'long'",
                        "'a':{'type':'text','pairs':5}", "'pairs' must be from 1 to 4, not 5",
                        "'a':{'type':'keyword','analyzer':'english'}", "an option of text fields, not of keyword",
                        "'a':{'type':'text','analyser':'english'}", "no option is named 'analyser'",
                        "'a':{'name':{'type':'text'}}", "a nested field has a dotted name",
                        "'a':{}", "'type' is missing",
                        "'a':'text',", "bad JSON")
                .forEach((fields, message) -> assertRefused(Kind.BAD_REQUEST, message, () -> schema(fields)));
        assertRefused(
                Kind.BAD_REQUEST,
                "'year' is not known; a schema looks like",
                () -> Schema.parse("{\"year\":\"date\"}"));
    }

    @Test
    void rareTextFieldsCostBytesForTheirValuesAloneAndScoreTheSame() {
        List<Write> writes = IntStream.range(0, 2000)
                .mapToObj(id ->
                        Write.put(document("d" + id, "'t" + id % 100 + "':'tea" + " leaf".repeat(id / 100) + "'")))
                .toList();
        index.write(writes);
        List<Hit> live = index.search("t7:tea").hits();
        everywhere(() -> {
            assertEquals(
                    live.stream().map(Hit::score).toList(),
                    index.search("t7:tea").hits().stream().map(Hit::score).toList());
            assertEquals(20, index.count("t99:*"));
        });
        assertEquals(
                2000 * 5, index.stats().segments().getFirst().sectionBytes().get("lengths"));
    }

    @Test
    void rareFieldsCostBytesForTheirValuesAlone() {
        try (BulkLoad load = index.bulkLoad()) {
            for (int id = 0; id < 20_000; id++) {
                load.add(document("d" + id, "'n" + id % 1000 + "':[" + id + ",'word']"));
            }
            assertRefused(Kind.LIMIT_EXCEEDED, "limit of 1000", () -> load.add(document("more", "'other':1")));
            load.commit();
        }
        assertTrue(index.stats().segments().getFirst().sectionBytes().get("columns") < 2 * 20_000 * 8);
        assertEquals(
                20_000 * 5, index.stats().segments().getFirst().sectionBytes().get("lengths"));
        assertHits("d19007", "+n7:{18007 TO *] +n7:word");
    }
}
