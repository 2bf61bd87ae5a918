package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.client.WriteResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Changes a real server's schema and analyzer back and forth, under checked writes and searches, and kills it. */
@Tag("long")
class RebuildKillTest {
    private static final int KILLS = 12;
    private static final int REBUILDS = 3;

    /** A server's process is ended after a minute in any case, which a busy machine could otherwise reach. */
    private static final long LONGEST_LOAD_NS = TimeUnit.SECONDS.toNanos(20);

    private static final int STEADY = 20_000;

    /** Only with stems and with numbers does it match, and then exactly a hundred. As keywords, more are in the range. */
    private static final String TELLING = "+walk +code:[100 TO 199]";

    @TempDir
    Path folder;

    private final Random random = new Random(Long.getLong("dunlin.seed", 1));
    private final WriteLoad load = new WriteLoad(random);
    private final List<Long> versions = new ArrayList<>();

    /** Whether the latest rebuild leads to stems and numbers, and whether a search has seen its end. */
    private boolean numbered;

    private boolean arrived = true;
    private long searches;

    private IndexOptions target() {
        return IndexOptions.defaults()
                .withAnalyzer(numbered ? "english" : "standard")
                .withSchema("{\"fields\":{\"code\":\"" + (numbered ? "integer" : "keyword") + "\"}}");
    }

    @Test
    void noAnswerIsWrongNoWriteIsLostAndNoRequestFails() throws Exception {
        Path data = folder.resolve("data");
        Path errors = folder.resolve("errors");
        int begun = 0;
        int interrupted = 0;
        for (int killed = 0; killed <= KILLS || begun <= REBUILDS; killed++) {
            assertTrue(killed < 10 * KILLS, "the rebuilds make no progress");
            String where = "after " + killed + " kills";
            try (ServerProcess server = new ServerProcess(data, errors, "--memory", "16");
                    DunlinClient client = DunlinClient.connect("127.0.0.1", server.port)) {
                RemoteIndex index = client.index("default");
                if (killed == 0) {
                    client.createIndex("default", target());
                    fill(index);
                }
                interrupted += index.rebuildStatus().running() ? 1 : 0;
                load.verify(index, "common", where);
                assertSteadyDocumentsAreAsWritten(index);
                if (!index.rebuildStatus().running()) {
                    search(index);
                    assertTrue(arrived, where + ": a rebuild was forgotten");
                    numbered = !numbered;
                    arrived = false;
                    index.rebuild(target());
                    begun++;
                }
                // Every third server lives until the rebuild has ended under the load.
                runLoad(index, killed % 3 == 2);
                assertEquals(Optional.empty(), index.rebuildStatus().failure(), where);
                load.write(index, 1);
                server.kill();
                load.settle();
            }
            System.out.println(
                    where + ": " + begun + " rebuilds, " + interrupted + " resumed, " + searches + " searches");
            assertEquals("", Files.readString(errors), where);
            Outcome.of("check", "--data", data.toString()).ok();
        }
        assertTrue(interrupted > 0, "no kill came during a rebuild");
    }

    private void fill(RemoteIndex index) {
        WriteBatch batch = new WriteBatch();
        for (int code = 0; code < STEADY; code++) {
            StringBuilder json = new StringBuilder("{\"code\":\"" + code + "\",\"text\":\"walking");
            random.ints(50, 0, 200_000).forEach(word -> json.append(" w").append(word));
            batch.put("steady" + code, json.append("\"}").toString());
        }
        WriteResult result = index.write(batch);
        IntStream.range(0, STEADY).forEach(code -> versions.add(result.version(code)));
    }

    private void assertSteadyDocumentsAreAsWritten(RemoteIndex index) {
        List<String> ids = new ArrayList<>();
        index.scan(document -> ids.add(document.id()));
        assertEquals(
                IntStream.range(0, STEADY).mapToObj(code -> "steady" + code).toList(), ids.subList(0, STEADY));
        random.ints(100, 0, STEADY)
                .forEach(code -> assertEquals(
                        versions.get(code),
                        index.get("steady" + code).orElseThrow().version()));
    }

    private void runLoad(RemoteIndex index, boolean toTheEnd) {
        AtomicBoolean stop = new AtomicBoolean();
        CompletableFuture<Void> searcher = CompletableFuture.runAsync(
                () -> {
                    while (!stop.get()) {
                        search(index);
                    }
                },
                task -> new Thread(task).start());
        try {
            long startNs = System.nanoTime();
            do {
                load.write(index, 1 + random.nextInt(40));
            } while (toTheEnd
                    && System.nanoTime() - startNs < LONGEST_LOAD_NS
                    && index.rebuildStatus().running());
        } finally {
            stop.set(true);
        }
        searcher.join();
    }

    /** An answer is that of the old settings or of the new, and of the old only until one has been of the new. */
    private void search(RemoteIndex index) {
        long total = index.count(TELLING);
        boolean isNew = total == (numbered ? 100 : 0);
        assertTrue(isNew || (!arrived && total == (numbered ? 0 : 100)), total + " matches");
        arrived |= isNew;
        assertEquals(STEADY, index.count("walking"));
        assertEquals(
                "steady77",
                index.search(SearchRequest.of("code:77")).hits().getFirst().id());
        searches += 3;
    }
}
