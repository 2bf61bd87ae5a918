package dev.dunlin.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServeTest {
    @TempDir
    Path folder;

    @Test
    void aServerKeepsOtherWritersOutLetsReadersInAndStopsCleanlyOnSigterm() throws Exception {
        String data = folder.resolve("new/data").toString();
        Path errors = folder.resolve("errors");
        String file = Files.writeString(folder.resolve("a.tsv"), "a\ttea").toString();
        try (ServerProcess server = new ServerProcess(Path.of(data), errors)) {
            Outcome.of("index", "--server", server.address(), file).ok();
            Outcome.of("index", "--data", data, file).fails(1, "use --server");
            Outcome.of("serve", "--data", data, "--port", "0").fails(1, data);
            Outcome.of("serve", "--data", folder.resolve("other").toString(), "--port", "" + server.port)
                    .fails(1, "" + server.port);
            assertEquals(
                    "{\"id\":\"a\",\"text\":\"tea\"}\n",
                    Outcome.of("get", "--data", data, "a").ok());
            Outcome.of("check", "--data", data).ok();
            Outcome.of("backup", "--data", data, folder.resolve("copy").toString())
                    .ok();

            server.process.destroy();
            assertEquals(0, server.process.waitFor());
        }
        assertEquals("", Files.readString(errors));
        assertEquals(
                "deleted 1 document\n",
                Outcome.of("delete", "--data", data, "a").error());
        assertTrue(Outcome.of("get", "--data", folder.resolve("copy").toString(), "a")
                .ok()
                .contains("tea"));
    }
}
