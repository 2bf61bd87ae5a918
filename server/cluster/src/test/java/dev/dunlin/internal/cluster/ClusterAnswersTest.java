package dev.dunlin.internal.cluster;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.Hit;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import dev.dunlin.client.SearchResult;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Loads the benchmark corpus through a real cluster of two shards with two replicas, and asks the benchmark queries. */
@Tag("long")
@EnabledIfSystemProperty(named = "dunlin.data", matches = ".+")
class ClusterAnswersTest {
    private static final Path DATA = Path.of(System.getProperty("dunlin.data", ""));
    private static final double TOLERANCE = 1e-5;

    @TempDir
    Path folder;

    @Test
    void theRootGivesOneNodesAnswersWhicheverReplicasItAsks() throws Exception {
        Path corpus = corpus();
        List<String[]> lucene = Files.readAllLines(DATA.resolve("queries/benchmark-game.expected.tsv")).stream()
                .map(line -> line.split("\t", -1))
                .toList();
        assertEquals(962, lucene.size());
        run("index --data " + folder.resolve("one") + " --no-store " + corpus);
        List<List<String>> ofOneNode;
        try (Launched node = new Launched("serve --port 0 --data " + folder.resolve("one"))) {
            ofOneNode = answers(node.port(), lucene);
        }
        try (Launched cluster =
                new Launched("cluster local --shards 2 --replicas 2 --port 0 --data " + folder.resolve("cluster"))) {
            run("index --server 127.0.0.1:" + cluster.port() + " --no-store " + corpus);
            // With a replica of each shard stopped, every answer must come from the others.
            for (List<String> stopped : List.of(
                    List.<String>of(),
                    List.of("shard-0", "shard-1"),
                    List.of("shard-0-replica-1", "shard-1-replica-1"))) {
                signal("-STOP", cluster, stopped);
                List<List<String>> ofRoot = answers(cluster.port(), lucene);
                signal("-CONT", cluster, stopped);
                for (int query = 0; query < lucene.size(); query++) {
                    assertEquals(ofOneNode.get(query), ofRoot.get(query), lucene.get(query)[0] + " without " + stopped);
                    compare(lucene.get(query), ofRoot.get(query));
                }
            }
            assertEquals(0, cluster.stop());
        }
    }

    /** Takes the file that {@code -Ddunlin.corpus} names, or makes one. */
    private Path corpus() throws IOException, InterruptedException {
        Path corpus = Path.of(System.getProperty(
                "dunlin.corpus", folder.resolve("corpus.jsonl").toString()));
        if (!Files.exists(corpus)) {
            ProcessBuilder script =
                    new ProcessBuilder("python3", DATA.resolve("paragraphs").toString());
            assertEquals(0, script.redirectOutput(corpus.toFile()).start().waitFor());
        }
        return corpus;
    }

    private static void run(String arguments) throws IOException, InterruptedException {
        try (Launched command = new Launched(arguments)) {
            assertEquals(0, command.process.waitFor(), command::output);
        }
    }

    private static void signal(String signal, Launched cluster, List<String> members)
            throws IOException, InterruptedException {
        for (String member : members) {
            assertEquals(
                    0,
                    new ProcessBuilder(
                                    "kill",
                                    signal,
                                    Long.toString(cluster.child(member).pid()))
                            .start()
                            .waitFor());
        }
    }

    /** Each answer is the count, and then the id and the score of the ten best. */
    private static List<List<String>> answers(int port, List<String[]> queries) {
        try (DunlinClient client = DunlinClient.connect("127.0.0.1", port)) {
            RemoteIndex index = client.index("default");
            return queries.stream()
                    .map(line -> {
                        SearchResult result =
                                index.search(SearchRequest.of(line[0]).withTotal(true));
                        return Stream.concat(
                                        Stream.of(Long.toString(result.total().orElseThrow())),
                                        result.hits().stream().map(ClusterAnswersTest::cell))
                                .toList();
                    })
                    .toList();
        }
    }

    private static String cell(Hit hit) {
        return hit.id() + ":" + hit.score();
    }

    /** Lucene's scores differ in the last bits, so hits that all but tie may change places. */
    private static void compare(String[] lucene, List<String> ours) {
        String where = List.of(lucene) + " but " + ours;
        assertEquals(lucene[1], ours.getFirst(), where);
        assertEquals(lucene.length - 1, ours.size(), where);
        for (int rank = 1; rank < ours.size(); rank++) {
            String hit = ours.get(rank);
            String id = hit.substring(0, hit.lastIndexOf(':') + 1);
            assertTrue(close(lucene[rank + 1], hit), where);
            assertTrue(
                    Stream.of(lucene).skip(2).anyMatch(other -> other.startsWith(id) && close(other, hit))
                            || close(lucene[lucene.length - 1], hit),
                    where);
        }
    }

    private static boolean close(String expected, String actual) {
        return Math.abs(score(expected) - score(actual)) <= TOLERANCE * score(expected);
    }

    private static float score(String cell) {
        return Float.parseFloat(cell.substring(cell.lastIndexOf(':') + 1));
    }
}
