package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.cli.output.JsonTree;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Every case runs in this process and through a server, and expects the same of both. */
@ParameterizedClass
@ValueSource(strings = {"--data", "--server"})
class CommandsTest {
    private static final String DRINKS = """
            {"id":"a","title":"Green tea","text":"tea without milk","price":1.50}
            {"id":"b","text":"black tea"}
            {"id":"@c","text":"coffee"}
            """;

    @Parameter
    String kind;

    @TempDir
    Path folder;

    Place place;

    @BeforeEach
    void open() throws IOException {
        place = new Place(kind, folder.resolve("data"));
    }

    @AfterEach
    void close() {
        place.close();
    }

    @Test
    void searchGivesTheTotalAndBm25ScoresAsJson() throws IOException {
        place.feed(DRINKS, "index", "-").ok();
        JsonTree page = JsonTree.parse(
                place.run("search", "--json", "--limit", "1", "text:tea").ok());
        JsonTree hit = page.get("hits").elements().getFirst();
        assertEquals(2, page.number("total"));
        assertEquals(1, page.get("hits").elements().size());
        assertEquals("b", hit.get("id").text());
        assertEquals("black tea", hit.get("fields").get("text").text());
        assertEquals(Math.log(1.6) / 2.2, Double.parseDouble(hit.get("score").text()), 1e-6);
        assertEquals(
                "{\"total\":0,\"hits\":[]}\n",
                place.run("search", "--json", "cocoa").ok());
        assertEquals(List.of("@c"), place.ids("--offset", "2", "--limit", "4", "*"));
        assertTrue(place.run("search", "milk")
                .ok()
                .matches(" 1\\. +0\\.\\d{3}  a  Green tea\n +tea without milk\n1 hit in .*s\n"));
    }

    @Test
    void synonymsAreReplacedAndTokensShown() throws IOException {
        place.feed(DRINKS, "index", "-").ok();
        place.feed("\uFEFFjava, coffee\n\nchai => black tea\n", "synonyms", "--set", "-")
                .ok();
        assertEquals("java, coffee\nchai => black tea\n", place.run("synonyms").ok());
        assertEquals(List.of("b", "@c"), place.ids("--sort", "_written", "java chai"));
        place.feed("java coffee", "synonyms", "--set", "-").fails(2, "needs a comma");
        place.feed("", "synonyms", "--set", "-").ok();
        assertEquals(List.of(), place.ids("java"));
        assertEquals("0\ta\tÁ\n1\tc++\tC++\n", place.run("analyze", "Á.C++").ok());
        assertEquals(
                "1\tdog\tDogs\n",
                place.run("analyze", "--analyzer", "english", "The", "Dogs").ok());
        place.run("analyze", "--analyzer", "klingon", "x").fails(2, "no analyzer is named");
    }

    @Test
    void anAliasIsLoadedMovedAndSearchedLikeAnIndex() throws IOException {
        place.feed(DRINKS, "index", "--index", "v.1", "-").ok();
        place.run("create", "--index", "v.2").ok();
        assertEquals("drinks\tv.1\n", place.run("alias", "drinks", "v.1").ok());
        assertEquals(
                "drinks\tv.1,v.2\tv.2\n",
                place.run("alias", "drinks", "--write", "v.2").ok());
        place.feed("{\"id\":\"d\",\"text\":\"milk\"}", "index", "--index", "drinks", "-")
                .ok();
        assertTrue(place.run("search", "--index", "drinks", "text:milk")
                .ok()
                .matches("(?s).*  v.2/d\n.*  v.1/a .*2 hits.*"));
        assertTrue(place.run("search", "--index", "v.*", "1.5").ok().startsWith("0 hits"));
        assertEquals("", place.run("suggest", "--index", "none*", "z").ok());
        place.run("get", "--index", "drinks", "a").fails(2, "several indexes");
        assertEquals("drinks\tv.2\n", place.run("alias", "drinks", "v.2").ok());
        assertEquals(List.of("d"), place.ids("--index", "drinks", "*"));
        assertTrue(Outcome.of("check", "--data", folder.resolve("data").toString(), "--index", "drinks")
                .ok()
                .startsWith("v.2: sound"));
        place.run("drop", "--index", "drinks").fails(2, "is an alias");
        place.run("alias", "--drop").fails(2, "name the ALIAS");
        place.run("alias", "drinks", "--drop").ok();
        assertEquals("", place.run("alias").ok());
    }

    @Test
    void argumentsThatLookLikeOptionsOrFilesStayText() throws IOException {
        place.feed(DRINKS, "index", "-").ok();
        assertEquals(List.of("@c"), place.ids("--", "-tea"));
        assertEquals(List.of("b"), place.ids("\"black tea\""));
        assertEquals(List.of(), place.ids("@" + Files.writeString(folder.resolve("arguments"), "tea")));
        assertEquals(
                "{\"id\":\"@c\",\"text\":\"coffee\"}\n", place.run("get", "@c").ok());
        place.run("search", "-hot").fails(2, "Put -- before");
        place.run("search", "(tea").fails(2, "dunlin: ");
    }

    @Test
    void aBrokenLineIsNamedTheRestGoInAndTheNextImportWorks() throws IOException {
        Path file =
                Files.writeString(folder.resolve("three.jsonl"), "{\"id\":1}\n{\"id\":2,\n{\"id\":3}\n{\"id\":\"\"}\n");
        Outcome first = place.run("index", file.toString());
        first.fails(1, "three.jsonl:2: bad JSON");
        first.fails(1, "three.jsonl:4: the id is empty");
        first.fails(1, "indexed 2 documents");
        first.fails(1, "rejected 2 records");
        place.feed("{\"id\":2}", "index", "-").ok();
        assertEquals(List.of("1", "3", "2"), place.ids("*"));
    }

    @Test
    void idsThatLookLikeNumbersStayApartAndUnchanged() throws IOException {
        place.feed("{\"id\":\"007\"}\n{\"id\":7}\n{\"id\":9007199254740993}", "index", "-")
                .ok();
        assertEquals(List.of("007", "7", "9007199254740993"), place.ids("*"));
    }

    @Test
    void replacementsAndDeletesSurviveAMerge() throws IOException {
        place.feed(DRINKS + "{\"id\":\"d\",\"text\":\"cocoa\"}\n{\"id\":\"d\",\"text\":\"water\"}", "index", "-")
                .ok();
        place.feed("{\"id\":\"a\",\"price\":2.50}", "index", "-").ok();
        assertEquals(
                "no document has the id \"x\"\ndeleted 1 document\n",
                place.run("delete", "@c", "x", "@c").error());
        assertEquals(
                "deleted 1 document\n",
                place.run("delete", "--query", "tea OR cocoa").error());
        place.run("merge").ok();
        assertEquals(List.of("d", "a"), place.ids("*"));
        assertEquals("{\"id\":\"a\",\"price\":2.50}\n", place.run("get", "a").ok());
        place.run("get", "b").fails(1, "no document has the id \"b\"");
        JsonTree stats = JsonTree.parse(place.run("stats", "--json").ok());
        assertEquals(2, stats.number("documents"));
        assertEquals(1, stats.get("segments").elements().size());
        assertTrue(place.run("stats").ok().matches("(?s).*documents +2\n.*"));
    }

    @Test
    void statedSettingsMustAgreeWithTheIndexAndUnstatedOnesNeedNot() throws IOException {
        place.feed(DRINKS, "index", "--no-store", "--k1", "0.9", "-").ok();
        place.feed("{\"id\":\"d\",\"text\":\"cocoa\"}", "index", "-").ok();
        place.feed("{\"delete\":{\"_id\":0}}", "index", "--k1", "0.9", "--analyzer", "universal", "-")
                .ok();
        place.feed("{\"id\":\"e\"}", "index", "--k1", "1.2", "-").fails(2, "k1 0.9");
        assertEquals(List.of("a", "b", "@c", "d"), place.ids("*"));
        assertEquals("{\"id\":\"d\"}\n", place.run("get", "d").ok());
        assertTrue(place.run("search", "--json", "cocoa").ok().endsWith("\"fields\":{}}]}\n"));
    }

    @Test
    void namedIndexesAreCreatedListedAndDropped() throws IOException {
        place.run("create", "--index", "empty").ok();
        place.run("create", "--index", "empty").fails(1, "empty");
        place.run("create", "--index", "../outside").fails(2, "../outside");
        place.feed(DRINKS, "index", "--index", "drinks", "-").ok();
        assertEquals("drinks\nempty\n", place.run("list").ok());
        assertEquals(List.of(), place.ids("--index", "empty", "tea"));
        place.run("drop", "--index", "drinks").ok();
        place.run("search", "--index", "drinks", "tea").fails(1, "drinks");
        place.run("pipe").fails(1, "default");
    }

    @Test
    void pipeAnswersEveryLineWithOneLine() throws IOException {
        place.feed(DRINKS, "index", "-").ok();
        String score = JsonTree.parse(place.run("search", "--json", "coffee").ok())
                .get("hits")
                .elements()
                .getFirst()
                .get("score")
                .text();
        List<List<String>> exchanges = List.of(
                List.of("COUNT\ttea\rcoffee", "3"),
                List.of("TOP_10\tcocoa", "1"),
                List.of("TOP_100\ttea", "1"),
                List.of("TOP_1000\ttea\r", "1"),
                List.of("TOP_10_COUNT\t+tea -milk", "1"),
                List.of("TOP_100_COUNT\ttea", "2"),
                List.of("TOP_1000_COUNT\t*", "3"),
                List.of("HITS\tcoffee", "1\t@c:" + score),
                List.of("HITS\tcocoa", "0"),
                List.of("TOP_1\ttea", "UNSUPPORTED"),
                List.of("", "UNSUPPORTED"),
                List.of("COUNT", "ERROR\t.+"),
                List.of("COUNT\t\"tea", "ERROR\t.+"),
                List.of("COUNT\tcafé", "ERROR\t.*UTF-8"),
                List.of("COUNT\t" + "a ".repeat(1 << 20), "ERROR\t.*limit.*"),
                List.of("COUNT\tmilk", "1"));
        byte[] input = String.join("\n", exchanges.stream().map(List::getFirst).toList())
                .getBytes(StandardCharsets.ISO_8859_1);
        assertLinesMatch(
                exchanges.stream().map(List::getLast),
                place.feed(input, "pipe").ok().lines());
    }

    @Test
    void storedTextAndIdsCannotCommandATerminalOrBreakALine() throws IOException {
        String raw = "\033[2J\u009B\u202E\n\t";
        String escaped = "\\u001b[2J\u009B\u202E\\n\\t";
        place.feed(
                        "{\"id\":\"" + escaped + "\",\t\"title\":\"" + escaped + "\",\t\"" + escaped + "\":\"tea "
                                + escaped + "\"}",
                        "index",
                        "-")
                .ok();
        List<Outcome> outcomes = List.of(
                place.run("search", "tea"),
                place.run("search", "--json", "tea"),
                place.run("get", raw),
                place.run("get", raw + "x"),
                place.run("stats"),
                place.run("stats", "--json"),
                place.run("search", "--index", raw, "tea"),
                place.run("index", raw),
                place.run("search", "--" + raw));
        for (Outcome outcome : outcomes) {
            assertTrue((outcome.output() + outcome.error()).matches("[\n -~]+"), outcome::toString);
        }
        assertEquals(List.of(raw), place.ids("tea"));
        assertTrue(place.feed("HITS\ttea", "pipe").ok().matches("1\t[ -~]+\n"));
    }

    @Test
    void aLoadOfManyBatchesKeepsItsOrderAndItsLineNumbers() throws IOException {
        StringBuilder lines = new StringBuilder();
        for (int line = 1; line <= 25_000; line++) {
            lines.append("{\"id\":\"")
                    .append(line == 23_456 ? "" : line % 1000)
                    .append("\",\"line\":")
                    .append(line)
                    .append("}\n");
        }
        place.feed(lines.toString(), "index", "-").fails(1, "standard input:23456: ");
        assertEquals("1000\n", place.feed("COUNT\t*", "pipe").ok());
        assertEquals("{\"id\":\"7\",\"line\":24007}\n", place.run("get", "7").ok());
    }

    @Test
    void aBackupRestoresWhatWasThereWhenItWasMade() throws IOException {
        place.feed(DRINKS, "index", "-").ok();
        Path backup = folder.resolve(kind.equals("--data") ? "monday" : "data/_backups/monday");
        place.run("backup", kind.equals("--data") ? backup.toString() : "monday")
                .ok();
        place.run("delete", "a").ok();
        String restored = folder.resolve("restored").toString();
        Outcome.of("restore", "--data", restored, backup.toString()).ok();
        assertTrue(Outcome.of("get", "--data", restored, "a").ok().contains("Green tea"));
        assertNotEquals(
                0, Outcome.of("restore", "--data", restored, backup.toString()).status());
    }
}
