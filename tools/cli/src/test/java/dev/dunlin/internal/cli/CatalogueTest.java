package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.cli.output.JsonTree;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Builds a shop's search page from its export, with --data and with --server. */
class CatalogueTest {
    private static final String SCHEMA = """
            {"fields": {"about": {"type": "text", "analyzer": "english", "pairs": 2}, "brand": "keyword",
                        "price": "float", "added": "date", "organic": "boolean"}}""";

    private static final String EXPORT = """
            ID;Title;About;Brand;Price;Added;Organic;Stock
            007;Sencha;Green tea from Japan, steamed <b>leaves</b>;Ito En;12,50;31.01.2024;yes;5
            7;Assam;Black tea with green notes;Twinings;1.200,00;01.02.2024;no;9007199254740
            8;Matcha;Powdered green teas \033[2J;Ito En;8;15.03.2023;yes;
            9;Kettle;Steel;;;;;0
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"--data", "--server"})
    void aSearchReturnsTheChosenFields(String kind) throws IOException {
        try (Place place = shop(kind)) {
            String chosen = place.run("search", "--json", "--fields", "brand,title", "sencha")
                    .ok();
            assertTrue(chosen.contains("\"fields\":{\"title\":\"Sencha\",\"brand\":\"Ito En\"}}"), chosen);
            String none = place.run("search", "--json", "--fields=false", "--total=false", "sencha")
                    .ok();
            assertTrue(none.startsWith("{\"total\":null,") && none.contains("\"fields\":{}}"), none);
            assertTrue(place.run("search", "--total=false", "sencha").ok().contains("1 hit shown"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"--data", "--server"})
    void filtersSortsFacetsAndPagesGiveTheSameAnswers(String kind) throws IOException {
        try (Place place = shop(kind)) {
            assertEquals(List.of("8", "007"), place.ids("--filter", "price:[1 TO 100]", "--sort", "price", "tea"));
            assertEquals(List.of("9", "8", "7", "007"), place.ids("--sort", "_written:desc", "*"));
            assertEquals(List.of("007"), place.ids("--filter", "organic:true", "--filter", "added:2024", "*"));
            String json = place.run(
                            "search",
                            "--json",
                            "--limit",
                            "1",
                            "--sort",
                            "added:desc,price,organic,brand,stock",
                            "--facet",
                            "brand,organic",
                            "--facet-limit",
                            "1",
                            "*")
                    .ok();
            assertTrue(
                    json.contains("\"sort\":[\"2024-02-01T00:00:00Z\",1200.0,false,\"Twinings\",9007199254740]"), json);
            assertTrue(
                    json.endsWith(
                            "\"facets\":{\"brand\":[{\"value\":\"Ito En\",\"count\":2}],\"organic\":[{\"value\":true,\"count\":2}]}}\n"),
                    json);
            String next = JsonTree.parse(
                            place.run("search", "--json", "--sort", "price", "--limit", "2", "--cursor", "*")
                                    .ok())
                    .get("next")
                    .text();
            place.run("delete", "007").ok();
            place.run("merge").ok();
            assertEquals(List.of("7", "9"), place.ids("--sort", "price", "--after", next, "*"));
            assertTrue(place.run("search", "--json", "--sort", "price", "--after", next, "*")
                    .ok()
                    .endsWith("\"sort\":[null]}],\"next\":null}\n"));
            assertEquals(place.ids("--sort", "title.keyword", "*"), place.ids("--sort", "title", "*"));
            place.run("search", "--after", "nonsense", "*").fails(2, "cursor");
            place.run("search", "--filter", "(a", "*").fails(2, "syntax error");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"--data", "--server"})
    void snippetsExplanationsAndSuggestionsGiveTheSameAnswers(String kind) throws IOException {
        try (Place place = shop(kind)) {
            String json =
                    place.run("search", "--json", "--snippets", "1", "leaves").ok();
            assertTrue(
                    json.contains(
                            "\"snippets\":[{\"field\":\"about\",\"value\":0,\"start\":0,\"text\":\"Green tea from Japan,"
                                    + " steamed <b>leaves</b>\",\"continues\":false,\"matches\":[[33,39]]}]"),
                    json);
            JsonTree best = JsonTree.parse(place.run("search", "--json", "--explain", "--pair-bonus", "green tea")
                            .ok())
                    .get("hits")
                    .elements()
                    .getFirst();
            assertEquals(
                    Float.parseFloat(best.get("score").text()),
                    Float.parseFloat(best.get("explanation").get("score").text()),
                    1e-5);
            assertTrue(best.get("explanation").toString().contains("green tea"), best::toString);
            assertEquals(List.of("007"), place.ids("--filter", "id:007", "--expand", "3", "japan"));
            assertLinesMatch(
                    List.of(
                            " 1.  8  Matcha",
                            "     Powdered green teas \\u001b[2J",
                            "     added 2023-03-15",
                            "brand: Ito En (2), Twinings (1)",
                            "1 to 1 of 3 hits in .*"),
                    place.run("search", "--sort", "added", "--limit", "1", "--facet", "brand", "tea")
                            .ok()
                            .lines()
                            .toList());
            assertEquals(
                    "steamed\t1\nsteel\t1\n",
                    place.run("suggest", "--field", "about", "ste").ok());
            assertEquals(
                    "{\"suggestions\":[{\"text\":\"black tea\",\"documents\":1}]}\n",
                    place.run("suggest", "--json", "black ").ok());
            assertEquals(
                    "Ito En\t2\n",
                    place.run("suggest", "--field", "brand", "It").ok());
            assertTrue(
                    place.run("suggest", "--field", "title", "sencha ").error().contains("\"pairs\""));
            List<JsonTree> vocabulary = JsonTree.parse(
                            place.run("stats", "--json").ok())
                    .get("vocabulary")
                    .elements();
            assertEquals(
                    List.of("about words", "about pairs", "title words"),
                    vocabulary.stream()
                            .map(each -> each.get("field").text() + " "
                                    + each.get("kind").text())
                            .toList());
            assertEquals(4, vocabulary.getLast().number("terms"));
            assertTrue(place.run("stats").ok().contains("pairs within 2"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"--data", "--server"})
    void aSchemaGrowsAndRefusesWhatConflicts(String kind) throws IOException {
        try (Place place = shop(kind)) {
            assertEquals(Schema.parse(SCHEMA), Schema.parse(place.run("schema").ok()));
            assertTrue(place.run("schema", "--add", file("{\"fields\": {\"size\": \"keyword\"}}"))
                    .ok()
                    .contains("\"size\""));
            place.feed(
                            "{\"id\":\"a\",\"size\":\"size:9\",\"year\":\"1999\"}",
                            "index",
                            "--schema",
                            file("{\"fields\": {\"year\": \"integer\"}}"),
                            "-")
                    .ok();
            assertEquals(List.of("a"), place.ids("+size:\"size:9\" +year:[1990 TO 2000]"));
            place.run("schema", "--add", file("{\"fields\": {\"price\": \"date\"}}"))
                    .fails(2, "\"price\"");
            place.feed("", "index", "--schema", file("{\"fields\": {\"title\": \"keyword\"}}"), "-")
                    .fails(2, "\"title\"");
            place.run("create", "--index", "other", "--schema", file("{\"fields\": {\"a\": \"colour\"}}"))
                    .fails(2, "line 1 of the schema");
            place.feed("id,title,price\nb,Mug,cheap\n", "index", "-")
                    .fails(1, "field \"price\" is float, but \"cheap\"");
            assertEquals("default\n", place.run("list").ok());
        }
    }

    @Test
    void aSchemaDoesNotMakeTablesOfOtherFiles() throws IOException {
        try (Place place = shop("--data")) {
            Path notes = Files.writeString(folder.resolve("notes.txt"), "Step 1, warm the pot.\nStep 2, pour.\n");
            Path licence = Files.writeString(folder.resolve("LICENSE"), "Anyone may pour.\n");
            place.run("index", notes.toString(), licence.toString()).ok();
            assertEquals(List.of("LICENSE", "notes.txt"), place.ids("--sort", "_id", "pour"));
            place.feed("{broken\n{\"id\":\"j\",\"title\":\"Jug\"}\n", "index", "-")
                    .fails(1, "input:1: bad JSON");
            assertEquals(List.of("j"), place.ids("title:jug"));
            Path rows = Files.writeString(folder.resolve("rows.txt"), "id|title\nm|Mug\n");
            place.run("index", "--separator", "|", rows.toString()).ok();
            assertEquals(List.of("m"), place.ids("title:mug"));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "KEY,title\n10,Mug\n9,Jug\n",
                "{'KEY':10,'title':'Mug'}\n{'title':'Jug','KEY':9}\n",
                "[{'KEY':10,'title':'Mug'},{'title':'Jug','KEY':9}]",
                "{'index':{}}\n{'KEY':10,'title':'Mug'}\n{'index':{}}\n{'title':'Jug','KEY':9}\n"
            })
    void aDeclaredKeyIsAFieldToo(String records) throws IOException {
        for (String key : List.of("id", "sku")) {
            try (Place place = new Place("--data", folder.resolve(key))) {
                String schema = file("{\"fields\": {\"" + key + "\": \"integer\"}}");
                place.feed(
                                records.replace("KEY", key).replace('\'', '"'),
                                "index",
                                "--id-field",
                                key,
                                "--schema",
                                schema,
                                "-")
                        .ok();
                assertEquals(List.of("9"), place.ids(key + ":9"));
                assertEquals(List.of("9", "10"), place.ids("--sort", key, "*"));
                String export = place.run("export").ok();
                place.feed(export, "index", "--index", "copy", "--schema", schema, "-")
                        .ok();
                assertEquals(export, place.run("export", "--index", "copy").ok());
            }
        }
    }

    @Test
    void aMistypedFieldIsNamedWhereverItStands() throws IOException {
        try (Place place = shop("--data")) {
            assertTrue(place.run("search", "--filter", "prise:8", "tea").error().contains("mean \"price\""));
            place.run("search", "--sort", "prise:desc", "tea").fails(2, "mean \"price\"");
            place.run("search", "--facet", "brnd", "tea").fails(2, "mean \"brand\"");
            place.run("search", "--sort", "id", "tea").fails(2, "_id");
            assertEquals(
                    "",
                    place.run(
                                    "search",
                                    "--filter",
                                    "id:8",
                                    "--sort",
                                    "_score,_id,_written,stock",
                                    "--facet",
                                    "brand",
                                    "tea")
                            .error());
            assertEquals(List.of("7", "007", "8"), place.ids("--sort", "price:DESC", "tea"));
        }
    }

    private Place shop(String kind) throws IOException {
        Place place = new Place(kind, folder.resolve("data"));
        place.feed(EXPORT, "index", "--schema", file(SCHEMA), "-").ok();
        return place;
    }

    /** Saved as Notepad does for "Unicode". */
    private String file(String schema) throws IOException {
        return Files.writeString(Files.createTempFile(folder, "schema", ".json"), schema, StandardCharsets.UTF_16)
                .toString();
    }
}
