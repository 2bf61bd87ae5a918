package dev.dunlin.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.harness.Child;
import dev.dunlin.internal.harness.Corpus;
import dev.dunlin.internal.harness.Json;
import dev.dunlin.internal.harness.Machine;
import dev.dunlin.internal.harness.Timing;
import java.io.Closeable;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A search server on loopback, with its default settings: how it is run, loaded and asked over HTTP. */
abstract class Server implements Closeable {
    static final int HITS = 10;
    static final int SNIPPET_LENGTH = 160;

    /** What a request asks for. All but the last are searches of the title and the text, for the best ten. */
    enum Kind {
        /** Any of some words, for ids alone. */
        IDS,
        DOCUMENTS,
        /** A phrase, with documents. */
        PHRASE,
        /** Any of some words, for ids and a snippet of each field. */
        SNIPPETS,
        /** What stands in a search box after each keystroke, typos and all, for ids alone. */
        TYPED,
        GET;

        boolean hasDocuments() {
            return this != IDS && this != SNIPPETS && this != TYPED;
        }
    }

    /** The requests of one kind: each has some words of small letters, or for a get an id. */
    record Cell(Kind kind, List<String> inputs) {
        String name() {
            return kind.name().toLowerCase(Locale.ROOT);
        }
    }

    /** A document in an answer. Its title and text are empty if the answer lacks them. */
    record Hit(String id, float score, String title, String text, boolean hasSnippet) {
        Hit scoring(float other) {
            return new Hit(id, other, title, text, hasSnippet);
        }
    }

    /** A way to ask a server. */
    interface Port {
        String name();

        List<Hit> answer(Kind kind, String input) throws IOException;

        /** Sends each request in turn on one connection, and returns the nanoseconds of each. */
        long[] pass(Cell cell) throws IOException;

        /** Returns the replies a second. */
        double throughput(Cell cell, int connections, double seconds) throws IOException;
    }

    final String name;
    final Path folder;
    int port;
    private @Nullable Child process;

    Server(String name, Path folder) {
        this.name = name;
        this.folder = folder;
    }

    /** Returns the command that serves the folder on free ports. */
    abstract ProcessBuilder command() throws IOException;

    /** Sets the port from what the process prints, and returns when it is ready. */
    abstract void awaitReady(Child started) throws IOException;

    /** Returns the request that creates the index. */
    abstract byte[] create();

    /** Returns a request that writes documents, and syncs them before it replies. */
    abstract byte[] write(List<Corpus.Entry> articles);

    /** Returns the number of documents, once all that were written can be found. */
    abstract long count(Connection connection) throws IOException;

    /** Does whatever a clean stop does not, so that the folder holds no log of finished writes. */
    abstract void flush() throws IOException;

    abstract byte[] request(Kind kind, String input);

    abstract List<Hit> hits(Kind kind, Json reply);

    /** Returns the seconds from the launch until it is ready. */
    final double start() throws IOException {
        ProcessBuilder command = command();
        long startNs = System.nanoTime();
        process = new Child(command);
        awaitReady(process);
        return Timing.secondsSince(startNs);
    }

    final double cpuSeconds() {
        return Machine.cpuNs(Objects.requireNonNull(process).pid()) / 1e9;
    }

    /** Waits until its merges and compilers are done: until it has used under a twentieth of a core for so many seconds. */
    final void settle(int seconds) {
        for (int idle = 0; idle < seconds; ) {
            double before = cpuSeconds();
            Timing.sleepUntil(System.nanoTime() + 1_000_000_000);
            idle = cpuSeconds() - before > 0.05 ? 0 : idle + 1;
        }
    }

    /** Repeats a request until it succeeds, for at most a minute. */
    final void poll(String line) throws IOException {
        for (long startNs = System.nanoTime(); ; Timing.sleepUntil(System.nanoTime() + 10_000_000)) {
            try (Connection connection = new Connection(port)) {
                connection.exchange(Connection.request(line, ""));
                return;
            } catch (IOException e) {
                if (Timing.secondsSince(startNs) > 60) {
                    throw e;
                }
            }
        }
    }

    final Port http() {
        return new Port() {
            @Override
            public String name() {
                return name;
            }

            @Override
            public List<Hit> answer(Kind kind, String input) throws IOException {
                try (Connection connection = new Connection(port)) {
                    return hits(kind, connection.call(request(kind, input)));
                }
            }

            @Override
            public long[] pass(Cell cell) throws IOException {
                try (Connection connection = new Connection(port)) {
                    return Timing.each(requests(cell), connection::exchange);
                }
            }

            @Override
            public double throughput(Cell cell, int connections, double seconds) throws IOException {
                return Connection.throughput(port, requests(cell), connections, seconds);
            }
        };
    }

    private List<byte[]> requests(Cell cell) {
        return cell.inputs.stream().map(input -> request(cell.kind, input)).toList();
    }

    /** Takes the title and the text from the object at a pointer. */
    static Hit hit(String id, float score, Json json, String document, boolean hasSnippet) {
        return new Hit(id, score, json.at(document + "/title"), json.at(document + "/text"), hasSnippet);
    }

    /** Escapes text for a URL's path or query. */
    static String escape(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    @Override
    public final void close() {
        if (process != null) {
            process.close();
        }
    }
}
