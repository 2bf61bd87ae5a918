package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.QueryText;
import dev.dunlin.internal.cli.output.JsonTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** Vector collections and CIFF in, weighted searches and runs out: in this process and through a server. */
@ParameterizedClass
@ValueSource(strings = {"--data", "--server"})
class SparseCommandsTest {
    private static final String VECTORS = """
            {"id": "0", "contents": "", "vector": {}}
            {"id": "1", "contents": "green tea", "vector": {"tea": 1.37, "##s": 0.2, "a\\"b": 2}}
            {"id": "2", "contents": "milk", "vector": {"tea": 0.5, "milk": 3, "none": 0}}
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

    private String hits(String... arguments) throws IOException {
        String[] call = Stream.concat(Stream.of("--json"), Stream.of(arguments)).toArray(String[]::new);
        return JsonTree.parse(place.run("search", call).ok()).get("hits").elements().stream()
                .map(hit -> hit.get("id").text() + "=" + hit.get("score").text())
                .collect(Collectors.joining(" "));
    }

    /** An export reads the folder, beside the server if there is one. */
    private String export(String field, String name) {
        String file = folder.resolve(name).toString();
        Outcome.of("export", "--data", folder.resolve("data").toString(), "--field", field, "--output", file)
                .ok();
        return file;
    }

    @Test
    void aVectorCollectionLoadsAsItIsAndIsSearchedByWeights() throws IOException {
        assertTrue(place.feed(VECTORS, "index", "-").error().contains("it is a sparse field"));
        assertEquals("2=4.0 1=2.74", hits("vector:(tea^2 milk)"));
        assertEquals("2=4.0 1=2.74", hits("--weights", "{\"tea\": 2, \"milk\": 1e0}"));
        assertEquals("1=1.0", hits("--weights", "{\"vector\": {\"a\\\"b\": 0.5, \"milk\": 9}}", "--filter", "green"));
        assertEquals("1=2.0", hits("vector:" + QueryText.weighted(Map.of("a\"b", 1, "milk", 0, "x y", 1e-9))));
        place.run("search", "--weights", "{\"tea\": -1}").fails(2, "the weight of \"tea\" must be a number from 0");
        place.run("search", "--weights", "[1]").fails(2, "takes a JSON object");
        place.feed("{\"id\": 3, \"vector\": {\"tea\": -2}}", "index", "-")
                .fails(1, "standard input:1: field \"vector\"");
    }

    @Test
    void quotedAndMissingWeightsDoNotHideAVector() throws IOException {
        place.feed("{\"id\": 1, \"vector\": {\"tea\": \"1.5\", \"milk\": null}}", "index", "-")
                .ok();
        assertEquals("1=1.5", hits("vector:(tea milk)"));
    }

    @Test
    void aWordThatNeedsItsFieldGetsANote() {
        place.feed(VECTORS, "index", "-").ok();
        place.feed("id,zip\nz,90210", "index", "-").ok();
        assertTrue(place.run("search", "none").error().contains("as in vector:("));
        assertTrue(place.run("search", "90210").error().contains("zip:90210 has hits"));
    }

    @Test
    void aVectorThatHoldsNoWeightsStaysAsItWas() throws IOException {
        Outcome first = place.feed("{\"id\": 1, \"vector\": {\"x\": -1, \"y\": 2}}", "index", "-");
        assertTrue(first.error().contains("each of its keys becomes a field"), first.error());
        place.feed("{\"id\": 2, \"vector\": {\"x\": 1, \"y\": 2}}", "index", "-")
                .ok();
        assertEquals(List.of("1", "2"), place.ids("vector.y:2"));
    }

    @Test
    void topicsHaveWeightsOrRepeatedTerms() {
        place.feed(VECTORS, "index", "-").ok();
        String expected = "q Q0 2 1 4.0 dunlin\nq Q0 1 2 2.74 dunlin\n";
        assertEquals(
                expected,
                place.feed(
                                "{\"id\": \"q\", \"text\": \"green\", \"vector\": {\"tea\": 2, \"milk\": 1}}",
                                "run",
                                "--topics",
                                "-")
                        .ok());
        assertEquals(
                expected,
                place.feed("q\t{\"tea\": 2, \"milk\": 1}", "run", "--topics", "-")
                        .ok());
        assertEquals(
                expected,
                place.feed("q\ttea milk tea", "run", "--field", "vector", "--topics", "-")
                        .ok());
        place.feed("{\"id\": \"q\", \"vector\": {\"tea\": \"x\"}}", "run", "--topics", "-")
                .fails(1, ":1: the weight of \"tea\"");
        assertFalse(place.feed("{\"id\": \"q\", \"vector\": {\"tea\": 2}}", "run", "--topics", "-")
                .error()
                .contains("note"));
        place.feed("q\ttea", "run", "--field", "vectro", "--topics", "-").fails(2, "no text or sparse field");
    }

    @Test
    void weightsComeBackFromCiffWithTheirDecimals() throws IOException {
        place.feed(VECTORS, "index", "-").ok();
        place.run("delete", "0").ok();
        place.feed("{\"id\": 3, \"vector\": {\"tea\": 7}}", "index", "-").ok();
        byte[] file = Files.readAllBytes(Path.of(export("vector", "v.ciff.gz")));
        place.feed(file, "index", "--index", "copy", "-").ok();
        assertEquals("3=14.0 2=4.0 1=2.94", hits("--index", "copy", "vector:(tea^2 milk ##s)"));
        assertEquals(3, place.ids("--index", "copy", "*").size());
    }

    @Test
    void textComesBackFromCiffWithItsScores() throws IOException {
        place.feed(
                        "a\tThe runners run far\nb\tRunning\nc\tA dog runs and runs after dogs",
                        "index",
                        "--analyzer",
                        "english",
                        "--format",
                        "tsv",
                        "-")
                .ok();
        place.run("merge", "--tier", "compact").ok();
        String file = export("text", "text.ciff");
        place.run("index", "--index", "copy", "--analyzer", "english", file).ok();
        assertEquals(hits("running dogs"), hits("--index", "copy", "running dogs"));
        assertEquals(
                place.feed("q\trunning dogs", "run", "--topics", "-").ok(),
                place.feed("q\trunning dogs", "run", "--index", "copy", "--topics", "-")
                        .ok());
        place.run("index", "--index", "weights", "--scoring", "inner_product", "--field", "v", file)
                .ok();
        assertEquals("c=2.0 a=1.0 b=1.0", hits("--index", "weights", "v:run"));
        place.run("index", "--field", "text", file).fails(1, "name another field");
    }
}
