package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.internal.cli.output.JsonTree;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Kills a real server under load. Its memory budget is the least allowed, so that seals and merges are under way. */
class KillTest {
    @TempDir
    Path folder;

    @Test
    void aKilledServerLosesNoAcknowledgedWriteAndRevivesNoDeletedDocument() throws Exception {
        killRepeatedly(0, 3);
    }

    /** Each run kills one data folder's server twenty times. -Ddunlin.seed=N runs one of the ten. */
    @Tag("long")
    @ParameterizedTest
    @MethodSource("seeds")
    void twoHundredKillsLoseNothing(int seed) throws Exception {
        killRepeatedly(seed, 20);
    }

    static IntStream seeds() {
        Integer one = Integer.getInteger("dunlin.seed");
        return one == null ? IntStream.rangeClosed(1, 10) : IntStream.of(one);
    }

    private void killRepeatedly(int seed, int kills) throws Exception {
        Random random = new Random(seed);
        WriteLoad load = new WriteLoad(random);
        Path data = folder.resolve("data");
        Path errors = folder.resolve("errors");
        for (int killed = 0; killed <= kills; killed++) {
            String where = "seed " + seed + ", after " + killed + " kills";
            try (ServerProcess server = new ServerProcess(data, errors, "--memory", "4");
                    DunlinClient client = DunlinClient.connect("127.0.0.1", server.port)) {
                client.ensureIndex("default", IndexOptions.defaults());
                RemoteIndex index = client.index("default");
                load.verify(index, where);
                if (killed < kills) {
                    load.write(index, 20 + random.nextInt(60));
                    Thread.sleep(random.nextInt(10));
                    server.kill();
                    load.settle();
                }
            }
            assertEquals("", Files.readString(errors), where);
            Outcome check = Outcome.of("check", "--data", data.toString());
            assertEquals(0, check.status(), where + ": " + check);
        }
        JsonTree stats = JsonTree.parse(
                Outcome.of("stats", "--data", data.toString(), "--json").ok());
        assertTrue(
                stats.get("segments").elements().stream()
                        .anyMatch(segment -> segment.get("tier").text().equals("fast")),
                "nothing was sealed");
    }
}
