package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.dunlin.internal.cli.output.JsonTree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the cases of {@code inputs.jsonl}, beside the data folder. Each has a small file, the options that index it, a search, and
 * either the ids that it must find or their number.
 */
@EnabledIfSystemProperty(named = "dunlin.data", matches = ".+")
class EverydayInputsTest {
    @TempDir
    Path folder;

    @TestFactory
    List<DynamicTest> eachCaseFindsWhatAPersonExpects() throws IOException {
        Path cases = Path.of(System.getProperty("dunlin.data")).toRealPath().resolveSibling("inputs.jsonl");
        assumeTrue(Files.exists(cases), cases + " is missing");
        List<DynamicTest> tests = new ArrayList<>();
        for (String line : Files.readAllLines(cases)) {
            JsonTree each = JsonTree.parse(line);
            tests.add(DynamicTest.dynamicTest(each.get("name").text(), () -> run(each)));
        }
        return tests;
    }

    private void run(JsonTree each) throws IOException {
        Path own = Files.createTempDirectory(folder, "case");
        Path file = Files.writeString(
                own.resolve(each.get("file").text()), each.get("content").text());
        try (Place place = new Place("--data", own.resolve("data"))) {
            // A case may have a row that is rightly rejected, so the status is not checked.
            place.run(
                    "index",
                    Stream.concat(Stream.of(file.toString()), strings(each, "index").stream())
                            .toArray(String[]::new));
            List<String> search = strings(each, "search");
            List<String> found = place.ids(search.toArray(String[]::new));
            if (each.members().containsKey("hits")) {
                assertEquals(each.get("hits").text(), String.valueOf(found.size()));
            } else if (search.contains("--sort")) {
                assertEquals(strings(each, "ids"), found);
            } else {
                assertEquals(
                        strings(each, "ids").stream().sorted().toList(),
                        found.stream().sorted().toList());
            }
        }
    }

    private static List<String> strings(JsonTree object, String name) {
        return object.get(name).elements().stream().map(JsonTree::text).toList();
    }
}
