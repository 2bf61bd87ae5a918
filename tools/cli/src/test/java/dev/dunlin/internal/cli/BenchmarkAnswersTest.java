package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.cli.terminal.Terminal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Indexes the benchmark corpus, and compares the answers of {@code pipe} with those that Lucene gave. */
@EnabledIfSystemProperty(named = "dunlin.data", matches = ".+")
class BenchmarkAnswersTest {
    private static final int TOP = 10;
    private static final double TOLERANCE = 1e-5;

    @TempDir
    static Path folder;

    private record Scored(String id, float score) {
        static List<Scored> all(List<String> cells) {
            return cells.stream()
                    .map(cell -> new Scored(
                            cell.substring(0, cell.lastIndexOf(':')),
                            Float.parseFloat(cell.substring(cell.lastIndexOf(':') + 1))))
                    .toList();
        }
    }

    @BeforeAll
    static void indexTheCorpus() throws IOException {
        try (InputStream corpus = Paragraphs.of(data("wikipedia"))) {
            Terminal terminal = new Terminal(corpus, System.out, System.err, Terminal.Screen.NONE);
            assertEquals(0, Main.run(terminal, "index", "--data", folder.toString(), "--no-store", "-"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"--data", "--server"})
    void everyBenchmarkQueryGetsLucenesAnswer(String kind) throws IOException {
        List<List<String>> expected = Files.readAllLines(data("queries/benchmark-game.expected.tsv")).stream()
                .map(BenchmarkAnswersTest::cells)
                .toList();
        assertEquals(962, expected.size());
        StringBuilder requests = new StringBuilder();
        expected.forEach(line -> requests.append("HITS\t" + line.getFirst() + "\nCOUNT\t" + line.getFirst() + "\n"));
        try (Place place = new Place(kind, folder)) {
            List<String> replies =
                    place.feed(requests.toString(), "pipe").ok().lines().toList();
            assertEquals(2 * expected.size(), replies.size());
            for (int query = 0; query < expected.size(); query++) {
                List<String> lucene = expected.get(query);
                List<String> ours = cells(replies.get(2 * query));
                String where = lucene + " but " + ours;
                assertEquals(lucene.get(1), ours.getFirst(), where);
                assertEquals(lucene.get(1), replies.get(2 * query + 1), where);
                compare(Scored.all(lucene.subList(2, lucene.size())), Scored.all(ours.subList(1, ours.size())), where);
            }
        }
    }

    /** Scores within the tolerance may change places, and one that ties with the tenth may be another document's. */
    private static void compare(List<Scored> lucene, List<Scored> ours, String where) {
        assertEquals(lucene.size(), ours.size(), where);
        assertEquals(ours.size(), ours.stream().map(Scored::id).distinct().count(), where);
        for (int rank = 0; rank < ours.size(); rank++) {
            Scored hit = ours.get(rank);
            assertTrue(close(lucene.get(rank), hit), where);
            boolean listed = lucene.stream().anyMatch(other -> other.id().equals(hit.id()) && close(other, hit));
            assertTrue(listed || (ours.size() == TOP && close(lucene.getLast(), hit)), where);
        }
    }

    private static boolean close(Scored expected, Scored actual) {
        return Math.abs(expected.score() - actual.score()) <= TOLERANCE * expected.score();
    }

    private static List<String> cells(String line) {
        return List.of(line.split("\t", -1));
    }

    private static Path data(String name) {
        return Path.of(System.getProperty("dunlin.data"), name);
    }
}
