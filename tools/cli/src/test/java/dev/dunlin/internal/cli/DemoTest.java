package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.internal.cli.demo.Tour;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoTest {
    @TempDir
    Path folder;

    @Test
    void everySearchOfTheProjectHits() {
        String output = Outcome.of("demo").ok();
        assertEquals(Tour.ofCheckout().size() + 1, firstHits(output), output);
    }

    @Test
    void searchesAreChosenFromWhateverWasLoaded() throws IOException {
        Files.writeString(folder.resolve("a.txt"), "Зелёный чай (AND) без молока: \"x\" 2^10");
        Files.writeString(folder.resolve("b.jsonl"), "not JSON");
        String output = Outcome.of("demo", folder.toString()).ok();
        assertEquals(4, firstHits(output), output);
    }

    @Test
    void anEmptyFolderStillShowsAWrite() {
        assertEquals(1, firstHits(Outcome.of("demo", folder.toString()).ok()));
    }

    private static long firstHits(String output) {
        return output.lines().filter(line -> line.startsWith(" 1. ")).count();
    }
}
