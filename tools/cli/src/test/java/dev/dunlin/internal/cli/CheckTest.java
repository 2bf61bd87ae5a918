package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.Dunlin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckTest {
    @TempDir
    Path folder;

    @Test
    void aRepairSaysWhatItWouldLoseAndWaitsForConsent() throws IOException {
        try (Place place = new Place("--data", folder)) {
            place.feed("{\"id\":\"a\",\"text\":\"tea\"}", "index", "-").ok();
            assertTrue(place.run("check").ok().startsWith("default: sound"));
            Path segment = segments().getFirst();
            byte[] damaged = Files.readAllBytes(segment);
            damaged[damaged.length / 2] ^= 1;
            Files.write(segment, damaged);

            for (Outcome refused : List.of(
                    place.run("check"), place.run("check", "--repair"), place.feed("no\n", "check", "--repair"))) {
                assertEquals(1, refused.status());
                assertTrue(refused.output().contains(segment.getFileName().toString()), refused::toString);
                assertTrue(refused.output().contains("1 document"), refused::toString);
                assertArrayEquals(damaged, Files.readAllBytes(segment));
            }
            place.run("search", "tea").fails(1, segment.getFileName().toString());
            Outcome.of("restore", "--data", folder.resolve("copy").toString(), folder.toString())
                    .fails(1, "the backup is damaged");

            assertTrue(place.feed("yes\n", "check", "--repair").ok().contains("default: repaired"));
            assertEquals(List.of(), place.ids("*"));
        }
    }

    @Test
    void aFolderThatIsNotDunlinsDoesNotPass() {
        assertEquals(1, Outcome.of("check", "--data", folder.toString()).status());
        Dunlin.open(folder).close();
        assertEquals(0, Outcome.of("check", "--data", folder.toString()).status());
    }

    @Test
    void manySmallLoadsLeaveFewSegments() throws IOException {
        try (Place place = new Place("--data", folder)) {
            for (int load = 0; load < 30; load++) {
                place.feed("{\"id\":" + load + ",\"text\":\"tea\"}", "index", "-")
                        .ok();
            }
            assertEquals("30\n", place.feed("COUNT\ttea", "pipe").ok());
            assertTrue(segments().size() <= 12, segments()::toString);
        }
    }

    private List<Path> segments() throws IOException {
        try (Stream<Path> files = Files.list(folder.resolve("default"))) {
            return files.filter(file -> file.toString().endsWith(".segment")).toList();
        }
    }
}
