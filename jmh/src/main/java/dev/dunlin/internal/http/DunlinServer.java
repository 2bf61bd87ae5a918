package dev.dunlin.internal.http;

import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import dev.dunlin.client.StoredDocument;
import dev.dunlin.internal.harness.Child;
import dev.dunlin.internal.harness.Corpus;
import dev.dunlin.internal.harness.DunlinIndex;
import dev.dunlin.internal.harness.Json;
import dev.dunlin.internal.harness.Machine;
import dev.dunlin.internal.harness.Timing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** {@code dunlin serve}, and its binary port through the Java client. */
final class DunlinServer extends Server {
    private static final String INDEX = "/v1/indexes/" + DunlinIndex.NAME;

    int binaryPort;
    private final ProcessBuilder command;

    /** Takes the launcher's command line, to which it adds the folder and the ports. */
    DunlinServer(Path folder, ProcessBuilder serve) {
        super("Dunlin", folder);
        command =
                serve.command(Machine.join(serve.command(), List.of("--data=" + folder, "--port=0", "--http-port=0")));
    }

    @Override
    ProcessBuilder command() {
        return command;
    }

    @Override
    void awaitReady(Child started) throws IOException {
        binaryPort = Integer.parseInt(
                started.await("^listening on 127\\.0\\.0\\.1:(\\d+)").group(1));
        port = Integer.parseInt(
                started.await("^serving HTTP on http://127\\.0\\.0\\.1:(\\d+)").group(1));
        poll("GET /ready");
    }

    @Override
    byte[] create() {
        return Connection.request("PUT " + INDEX, "{}");
    }

    @Override
    byte[] write(List<Corpus.Entry> articles) {
        StringBuilder lines = new StringBuilder();
        for (Corpus.Entry entry : articles) {
            lines.append("{\"id\":" + Json.quote(entry.id()) + ","
                    + entry.article().json().substring(1) + "\n");
        }
        return Connection.request("POST " + INDEX + "/documents", lines.toString());
    }

    @Override
    long count(Connection connection) throws IOException {
        return Long.parseLong(connection
                .call(Connection.request("GET " + INDEX + "/search?q=*&limit=0", ""))
                .at("/total"));
    }

    @Override
    void flush() {}

    private static String query(Kind kind, String words) {
        return kind == Kind.PHRASE ? '"' + words + '"' : words;
    }

    @Override
    byte[] request(Kind kind, String input) {
        return request(kind, input, query(kind, input));
    }

    /** Answers a request with the sum of the fields' scores, as OpenSearch does. The same documents match. */
    List<Hit> answerByField(Kind kind, String input) throws IOException {
        try (Connection connection = new Connection(port)) {
            String query = "title:(%1$s) text:(%1$s)".formatted(query(kind, input));
            return hits(kind, connection.call(request(kind, input, query)));
        }
    }

    private static byte[] request(Kind kind, String input, String query) {
        String search = "/search?total=false&q=" + escape(query);
        String target = switch (kind) {
            case IDS -> search + "&fields=false";
            case TYPED -> search + "&fields=false&text&prefix";
            case DOCUMENTS, PHRASE -> search;
            case SNIPPETS -> search + "&fields=false&snippets=1&snippet-length=" + SNIPPET_LENGTH;
            case GET -> "/documents/" + escape(input);
        };
        return Connection.request("GET " + INDEX + target, "");
    }

    @Override
    List<Hit> hits(Kind kind, Json reply) {
        if (kind == Kind.GET) {
            return List.of(hit(reply.at("/id"), 0, reply, "", false));
        }
        return reply.elements("/hits", "/id").stream()
                .map(hit -> hit(
                        reply.at(hit + "/id"),
                        Float.parseFloat(reply.at(hit + "/score")),
                        reply,
                        hit + "/fields",
                        !reply.at(hit + "/snippets/0/text").isEmpty()))
                .toList();
    }

    /** The Java client blocks, so each connection has a thread. */
    final class BinaryPort implements Port {
        @Override
        public String name() {
            return "Dunlin's binary port";
        }

        private DunlinClient connect() {
            return DunlinClient.connect("127.0.0.1", binaryPort);
        }

        private static SearchRequest search(Kind kind, String words) {
            SearchRequest request = SearchRequest.of(query(kind, words))
                    .withTotal(false)
                    .withFields(kind.hasDocuments())
                    .withText(kind == Kind.TYPED)
                    .withPrefix(kind == Kind.TYPED);
            return kind == Kind.SNIPPETS ? request.withSnippets(1, SNIPPET_LENGTH) : request;
        }

        private static void ask(RemoteIndex index, Kind kind, String input) {
            if (kind == Kind.GET) {
                index.get(input);
            } else {
                index.search(search(kind, input));
            }
        }

        @Override
        public List<Hit> answer(Kind kind, String input) throws IOException {
            try (DunlinClient client = connect()) {
                RemoteIndex index = client.index(DunlinIndex.NAME);
                if (kind == Kind.GET) {
                    return List.of(hit(
                            input,
                            0,
                            Json.of(index.get(input)
                                    .flatMap(StoredDocument::json)
                                    .orElse("")),
                            "",
                            false));
                }
                List<Hit> hits = new ArrayList<>();
                for (var hit : index.search(search(kind, input)).hits()) {
                    hits.add(hit(
                            hit.id(),
                            hit.score(),
                            Json.of(hit.json().orElse("")),
                            "",
                            !hit.snippets().isEmpty()));
                }
                return hits;
            }
        }

        @Override
        public long[] pass(Cell cell) throws IOException {
            try (DunlinClient client = connect()) {
                RemoteIndex index = client.index(DunlinIndex.NAME);
                return Timing.each(cell.inputs(), input -> ask(index, cell.kind(), input));
            }
        }

        @Override
        public double throughput(Cell cell, int connections, double seconds) {
            List<DunlinClient> clients =
                    Stream.generate(this::connect).limit(connections).toList();
            AtomicInteger sent = new AtomicInteger();
            long startNs = System.nanoTime();
            try {
                List<CompletableFuture<Void>> loops = clients.stream()
                        .map(client -> CompletableFuture.runAsync(
                                () -> {
                                    RemoteIndex index = client.index(DunlinIndex.NAME);
                                    do {
                                        ask(
                                                index,
                                                cell.kind(),
                                                cell.inputs()
                                                        .get(sent.getAndIncrement()
                                                                % cell.inputs().size()));
                                    } while (Timing.secondsSince(startNs) < seconds);
                                },
                                Thread.ofPlatform()::start))
                        .toList();
                loops.forEach(CompletableFuture::join);
                return sent.get() / Timing.secondsSince(startNs);
            } finally {
                clients.forEach(DunlinClient::close);
            }
        }
    }
}
