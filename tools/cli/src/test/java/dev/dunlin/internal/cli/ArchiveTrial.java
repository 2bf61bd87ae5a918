package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Uses the archive as someone who has downloaded it would. Maven runs this by name, once it has packed the archive. */
class ArchiveTrial {
    @Test
    @Timeout(120)
    void runsQuietlyFromAnyFolderThroughALink(@TempDir Path folder) throws Exception {
        String version = System.getProperty("dunlin.version");
        Path archive = Path.of(System.getProperty("dunlin.root"), "target", "dunlin-" + version + ".tar.gz");
        Files.copy(archive, folder.resolve("download"));
        String listing = Shell.run(folder, """
                mkdir 'my apps' && tar -xzf download -C 'my apps' && ln -s 'my apps'/*/dunlin link && ls -R 'my apps'""").ok();
        assertTrue(listing.contains("dunlin.service") && listing.contains("dunlin.toml"), listing);
        assertFalse(listing.matches("(?s).*(kafka|spark|junit)[^\n]*\\.jar.*"), listing);

        Files.writeString(folder.resolve("server.toml"), "data = 'data'\nport = 0\n");
        Outcome job = Shell.run(folder, """
                set -e
                mkfifo ready
                ./link serve --config server.toml >ready &
                read -r _ _ address <ready
                echo '{"id":"\\u0447","text":"\\u00c9lan"}' | gzip | ./link index --server "$address" -
                kill $! && wait $!
                ./link search --data data --json elan
                """);
        assertTrue(job.ok().startsWith("{\"total\":1,\"hits\":[{\"id\":\"ч\""), job::toString);
        assertTrue(job.error().matches("indexed 1 document in .*\n"), job::toString);

        Outcome demo = Shell.run(folder, "./link demo");
        assertEquals(
                4, demo.ok().lines().filter(line -> line.startsWith(" 1. ")).count(), demo::toString);
        assertEquals("", demo.error());
    }
}
