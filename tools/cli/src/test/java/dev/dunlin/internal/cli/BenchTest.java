package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.cli.output.JsonTree;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An open loop sends a known number of requests however slow the machine is, so nothing here depends on speed. */
class BenchTest {
    private static final String LOG = "1:green tea\n2:\"unclosed (\n3:milk\n";
    private static final String TWENTY_REQUESTS = "--queries - --rate 400 --duration 0.05 --warmup 0 --timeout 60";

    @TempDir
    Path folder;

    @Test
    void writesGoToATemporaryIndexAndLeaveTheUsersAlone() throws IOException {
        try (Place place = filled("--server")) {
            String before = place.run("stats", "--json").ok();
            JsonTree report = JsonTree.parse(
                    bench(place, "--writes 25 --pipeline 4 --json").ok());

            assertEquals(15, report.get("searches").number("succeeded"));
            assertEquals(5, report.get("writes").number("succeeded"));
            assertTrue(Double.parseDouble(report.get("searches")
                            .get("latencyMicros")
                            .get("p99")
                            .text())
                    > 0);
            assertEquals(before, place.run("stats", "--json").ok());
            assertEquals("default\n", place.run("list").ok());
        }
    }

    @Test
    void writesInPlaceAreDeletedAtTheEnd() throws IOException {
        try (Place place = filled("--data")) {
            Outcome outcome = bench(place, "--writes 50 --batch 3 --write-in-place");

            assertTrue(outcome.ok().contains("writes: 10 of 10 succeeded"), outcome.output());
            assertTrue(outcome.error().contains("1 line that did not parse"), outcome.error());
            assertEquals(List.of("a"), place.ids("*"));
        }
    }

    @Test
    void aWrongCallSendsNothing() throws IOException {
        try (Place place = filled("--server")) {
            bench(place, "--index other").fails(1, "other");
            bench(place, "--writes 101").fails(2, "--writes must be from 0 to 100, not 101");
            bench(place, "--write-in-place").fails(2, "needs --writes");
            place.run("bench", "--queries", "-", "--rate", "NaN").fails(2, "--rate must be");
            place.run("bench", "--queries", "-").fails(1, "holds no queries");
            place.run("bench", "--queries", folder.resolve("absent").toString()).fails(1, "absent: no such file");
        }
    }

    private Place filled(String kind) throws IOException {
        Place place = new Place(kind, folder);
        place.feed("{\"id\": \"a\", \"text\": \"green tea\"}", "index", "-").ok();
        return place;
    }

    private static Outcome bench(Place place, String options) {
        return place.feed(LOG, "bench", (TWENTY_REQUESTS + " " + options).split(" "));
    }
}
