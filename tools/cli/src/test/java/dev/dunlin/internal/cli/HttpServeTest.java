package dev.dunlin.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HttpServeTest {
    @TempDir
    Path folder;

    private static String call(String address, String body) throws IOException {
        URLConnection connection = URI.create(address).toURL().openConnection(Proxy.NO_PROXY);
        if (body != null) {
            connection.setRequestProperty("Content-Type", "application/x-ndjson");
            connection.setDoOutput(true);
            connection.getOutputStream().write(body.getBytes(UTF_8));
        }
        try (InputStream reply = connection.getInputStream()) {
            return new String(reply.readAllBytes(), UTF_8);
        }
    }

    @Test
    void thePortGivesWhatTheCommandsPrintAndMakesNoNoise() throws Exception {
        Path errors = folder.resolve("errors");
        String documents = """
                {"id":"1","text":"Green tea\\u001b[2J","year":1990,"stocked":true}
                {"id":"é 2","text":"Black tea with milk","year":2000.50}
                {"_id":"3","_source":{"id":"inner","text":"tea"}}
                """;
        try (ServerProcess server = new ServerProcess(folder.resolve("data"), errors, "--http-port", "0")) {
            String announced = server.process.inputReader(UTF_8).readLine();
            assertTrue(announced.matches("serving HTTP on http://127\\.0\\.0\\.1:\\d+/"), announced);
            String root = announced.substring(announced.indexOf("http:"));
            String index = root + "v1/indexes/default";
            String at = "--server=" + server.address();
            Outcome.of("create", at).ok();
            call(index + "/documents", documents);

            assertEquals(documents, Outcome.of("export", at).ok());
            assertEquals(Outcome.of("search", at, "--json", "tea").ok(), call(index + "/search?q=tea", null));
            assertEquals(
                    Outcome.of(
                                    "search",
                                    at,
                                    "--json",
                                    "--sort=year:desc",
                                    "--facet=year,stocked",
                                    "--snippets=1",
                                    "--explain",
                                    "--cursor",
                                    "--limit=2",
                                    "--filter=year:*",
                                    "tea")
                            .ok(),
                    call(
                            index
                                    + "/search?sort=year:desc&facet=year,stocked&snippets=1&explain&cursor&limit=2&filter=year:*&q=tea",
                            null));
            assertEquals(Outcome.of("suggest", at, "--json", "gr").ok(), call(index + "/suggest?q=gr", null));
            assertEquals(Outcome.of("get", at, "é 2").ok(), call(index + "/documents/%C3%A9%202", null));
            assertTrue(call(root + "metrics", null).contains("dunlin_documents{index=\"default\",tier=\"live\"} 3.0"));

            server.process.destroy();
            assertEquals(0, server.process.waitFor());
        }
        assertEquals("", Files.readString(errors));
    }

    @Test
    void aWrongFlagIsNamed() {
        String data = "--data=" + folder;
        Outcome.of("serve", data, "--http-port=65536").fails(2, "--http-port");
        Outcome.of("serve", data, "--slow-query-ms=-2").fails(2, "--slow-query-ms");
        Outcome.of("serve", data, "--http-port=0", "--http-allow-host=http://a.test")
                .fails(2, "--http-allow-host");
    }
}
