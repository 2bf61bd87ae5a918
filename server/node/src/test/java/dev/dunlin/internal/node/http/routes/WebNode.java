package dev.dunlin.internal.node.http.routes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.internal.node.Node;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.access.Tokens;
import dev.dunlin.internal.node.http.HttpOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;

/** A node with both ports on loopback. */
final class WebNode implements AutoCloseable {
    static final String BOOKS = "/v1/indexes/books";

    final List<Throwable> logged = new CopyOnWriteArrayList<>();
    final Node node;
    final int port;

    WebNode(Path folder) throws IOException {
        this(folder, options -> options);
    }

    WebNode(Path folder, UnaryOperator<NodeOptions> change) throws IOException {
        node = Node.start(change.apply(NodeOptions.of(folder.resolve("data"))
                .withPort(0)
                .withReaders(1)
                .withHttp(new HttpOptions(0, List.of("Search.test")))
                .withLog((_, cause) -> logged.add(cause))));
        port = node.web().orElseThrow().address().getPort();
    }

    /** Makes a token for each rule, named after its place in the list. */
    static Access tokens(String... rules) {
        StringBuilder entries = new StringBuilder();
        for (int i = 0; i < rules.length; i++) {
            entries.append("token" + i + " " + secret(rules[i]) + " " + rules[i] + "\n");
        }
        try {
            return Access.OPEN.withTokens(Tokens.parse(entries.toString(), "the test"), null);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    static String secret(String rule) {
        return "a-long-secret-to-" + rule.replace(':', '-').replace("*", "all");
    }

    static String bearer(String rule) {
        return "Authorization: Bearer " + secret(rule);
    }

    static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    static void await(String what, BooleanSupplier condition) throws InterruptedException {
        for (long startNs = System.nanoTime(); !condition.getAsBoolean(); ) {
            if (System.nanoTime() - startNs > TimeUnit.SECONDS.toNanos(30)) {
                throw new AssertionError("gave up waiting until " + what);
            }
            Thread.sleep(10);
        }
    }

    HttpLine.Answer get(String path, String... headers) {
        return ask("GET " + path, null, headers);
    }

    HttpLine.Answer ask(String request, String body, String... headers) {
        try (HttpLine line = new HttpLine(port)) {
            return line.ask(request, body, headers);
        }
    }

    /** Returns the value of a series, which is spelled with its labels and without the prefix. */
    double metric(String series) {
        String start = "dunlin_" + series + " ";
        return get("/metrics?name[]=dunlin_" + series.replaceFirst("(_count|_bucket|_sum)?(\\{.*)?$", ""))
                .expect(200)
                .body()
                .lines()
                .filter(line -> line.startsWith(start))
                .mapToDouble(line -> Double.parseDouble(line.substring(start.length())))
                .findFirst()
                .orElseThrow(() -> new AssertionError("there is no " + start));
    }

    @Override
    public void close() {
        node.close();
        assertEquals(List.of(), logged);
    }
}
