package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Bulk files in, and exports and runs out: in this process and through a server, with the same results. */
@ParameterizedClass
@ValueSource(strings = {"--data", "--server"})
class ExchangeTest {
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
    void bulkActionsLeaveWhatElasticsearchWouldLeave() {
        place.feed("old\ttea\ngone\ttea\nback\ttea", "index", "--format", "tsv", "-")
                .ok();
        Outcome bulk = place.feed("""
                {"index":{"_id":"a"}}
                {"n":1.50,"by":{"name":"Ann","age":3}}
                {"update":{"_id":"a"}}
                {"doc":{"by":{"age":4},"text":"new"}}
                {"create":{"_id":"a"}}
                {"text":"refused"}
                {"create":{"_id":"old"}}
                {"text":"refused"}
                {"delete":{"_id":"gone"}}
                {"update":{"_id":"gone"}}
                {"doc":{"text":"refused"}}
                {"delete":{"_id":"back"}}
                {"create":{"_id":"back"}}
                {"text":"again"}
                {"index":{"_id":"brief"}}
                {}
                {"delete":{"_id":"brief"}}
                {"update":{"_id":"b"}}
                {"doc":{"text":"upserted"},"doc_as_upsert":true}
                {"update":{"_id":"old"}}
                {"script":{"source":"ctx._source.n++"}}
                """, "index", "-");
        assertLinesMatch(
                List.of(
                        ".*:21: .*script.*",
                        ".*:6: .*create.*",
                        ".*:8: .*create.*",
                        ".*:11: .*update.*",
                        "indexed 4 .*; created 4, replaced 0; updated 1; deleted 3; rejected 4 records"),
                bulk.error().lines().toList());
        assertEquals(1, bulk.status());
        assertEquals("""
                {"id":"old","text":"tea"}
                {"id":"a","n":1.50,"by":{"name":"Ann","age":4},"text":"new"}
                {"id":"back","text":"again"}
                {"id":"b","text":"upserted"}
                """, place.run("export").ok());
    }

    @Test
    void anIndexWithoutTextIsNeitherUpdatedNorExported() {
        String update = "{\"update\":{\"_id\":1}}\n{\"doc\":{}}";
        place.feed(update, "index", "--no-store", "-").fails(1, ":2: an \"update\" needs the document's other fields");
        place.run("export").fails(1, "stores no text");
    }

    @Test
    void anExportImportsBackTheSameWhateverItsFieldsAreNamed() {
        place.feed("""
                {"key":"007","index":{"_id":"x"}}
                {"key":"7","id":"own","n":9007199254740993}
                {"key":"a\\n\\"b","\\u0069d":1,"_id":2}
                {"key":"c","_id":"own","text":"Élan\\u001b[2J","text":"again"}
                {"key":"d","_source":{"text":"inner"},"more":1}
                {"key":"e"}
                {"key":"deleted"}
                """, "index", "--id-field", "key", "-").ok();
        place.feed("{\"_id\":\"f\",\"_source\":{\"_source\":{\"id\":1}}}", "index", "-")
                .ok();
        place.run("delete", "deleted").ok();
        Outcome export = place.run("export");
        assertEquals("exported 7 documents\n", export.error());
        place.feed(export.ok(), "index", "--index", "copy", "-").ok();
        assertEquals(
                place.run("search", "--json", "*").ok().replace("\\u0069", "i"),
                place.run("search", "--index", "copy", "--json", "*").ok());
    }

    @Test
    void aTopicIsAnyOfItsWordsWithRepeatsCounted() throws IOException {
        place.feed("a b\tdogs\nc\tparks\nd\tuniversities", "index", "--format", "tsv", "--analyzer", "english", "-")
                .ok();
        String topics = "1\t-dog AND (Parking-park\n2\tthe\n3\tuniversity*";
        List<List<String>> run = place.feed(topics, "run", "--topics", "-")
                .ok()
                .lines()
                .map(line -> List.of(line.split(" ", -1)))
                .toList();
        assertEquals(
                List.of("1 Q0 c 1", "1 Q0 a%20b 2", "3 Q0 d 1"),
                run.stream().map(cells -> String.join(" ", cells.subList(0, 4))).toList());
        double once = Math.log(1 + 2.5 / 1.5) / 2.2;
        assertEquals(2 * once, Double.parseDouble(run.get(0).get(4)), 1e-6);
        assertEquals(once, Double.parseDouble(run.get(1).get(4)), 1e-6);
        assertEquals(
                2,
                place.feed(topics, "run", "--topics", "-", "--limit", "1")
                        .ok()
                        .lines()
                        .count());
    }

    @Test
    void aTopicIsSplitByTheAnalyzerOfEachField() throws IOException {
        String topics = "1\t中文搜索\n2\tthe cafés\n3\t?";
        declare("{\"fields\": {\"in 中文:\": {\"type\": \"text\", \"analyzer\": \"cjk\"}}}");
        place.feed("{\"id\":\"a\",\"in 中文:\":\"搜索引擎\",\"year\":1}", "index", "-")
                .ok();
        assertTrue(place.feed(topics, "run", "--topics", "-").ok().matches("1 Q0 a 1 \\S+ dunlin\n"));
        declare("{\"fields\": {\"text\": {\"type\": \"text\", \"analyzer\": \"english\"}}}");
        place.feed("{\"id\":\"b\",\"text\":\"café\"}\n{\"id\":\"c\",\"title\":\"The\"}", "index", "-")
                .ok();
        assertLinesMatch(
                List.of("1 Q0 a 1 .*", "2 Q0 b 1 .*", "2 Q0 c 2 .*"),
                place.feed(topics, "run", "--topics", "-").ok().lines().toList());
    }

    private void declare(String schema) throws IOException {
        place.feed(
                        "{\"delete\":{\"_id\":\"none\"}}",
                        "index",
                        "--schema",
                        Files.writeString(folder.resolve("schema.json"), schema).toString(),
                        "-")
                .ok();
    }

    @Test
    void tiedHitsGetFallingScoresSoThatEvaluatorsKeepTheirOrder() {
        place.feed("a\ttea\nb\ttea", "index", "--format", "tsv", "-").ok();
        String[] cells = place.feed("1\ttea", "run", "--topics", "-").ok().split("\\s", -1);
        assertEquals(List.of("a", "b"), List.of(cells[2], cells[8]));
        assertEquals(Math.nextDown(Float.parseFloat(cells[4])), Float.parseFloat(cells[10]));
    }

    @Test
    void topicsComeAsMarkupOrRecordsAndABadOneCostsOnlyItself() throws IOException {
        place.feed("a\ttea\nb\tmilk", "index", "--format", "tsv", "-").ok();
        String markup = "<top>\n<num> Number: 9\n<title> tea\n<desc> Description:\nmilk\n</top>";
        assertTrue(place.feed(markup, "run", "--topics", "-").ok().matches("9 Q0 a 1 \\S+ dunlin\n"));
        assertTrue(place.feed(markup, "run", "--topics", "-", "--topic-fields", "desc")
                .ok()
                .startsWith("9 Q0 b 1"));
        assertTrue(place.feed("{\"_id\":\"q\",\"text\":\"tea\",\"metadata\":{}}", "run", "--topics", "-")
                .ok()
                .startsWith("q Q0 a 1"));

        String huge = IntStream.range(0, 5000).mapToObj(word -> "w" + word).collect(Collectors.joining(" "));
        Path file = Files.writeString(
                folder.resolve("topics.txt"), "qid\tquery\n1\ttea\n1\tmilk\n2\t" + huge + "\n3\tmilk");
        Outcome run = place.run("run", "--topics", file.toString());
        assertEquals(1, run.status());
        assertLinesMatch(List.of("1 Q0 a .*", "3 Q0 b .*"), run.output().lines().toList());
        assertLinesMatch(
                List.of(".*:3: an earlier topic.*", ".*:4: .*limit.*", "ran 2 topics.*"),
                run.error().lines().toList());
        place.feed("", "run", "--topics", "-").fails(1, "no topic");
    }
}
