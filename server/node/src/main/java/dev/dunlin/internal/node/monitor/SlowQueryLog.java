package dev.dunlin.internal.node.monitor;

import static dev.dunlin.internal.node.json.JsonOutput.object;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;

import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.node.access.NewToken;
import dev.dunlin.internal.node.json.JsonOutput;
import dev.dunlin.internal.node.monitor.Monitor.Operation;
import dev.dunlin.internal.node.monitor.Monitor.Port;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a line for each slow query, on a thread of its own, so that a stuck disk or pipe holds up no search. Lines
 * that it cannot keep up with are counted and dropped. Thread-safe.
 */
public final class SlowQueryLog implements AutoCloseable {
    /** How many are kept in memory, for the console. */
    public static final int REMEMBERED = 200;

    private static final int LINES_PER_SECOND = 100;
    private static final int MAX_WAITING = 1024;
    private static final long PATIENCE_SECONDS = 2;

    private record Entry(String index, String json) {}

    private final SlowQueryOptions options;
    private final long thresholdNs;
    private final BiConsumer<String, Throwable> log;
    private final ArrayDeque<Entry> recent = new ArrayDeque<>();
    private final AtomicLong seen = new AtomicLong();
    private final AtomicLong dropped = new AtomicLong();

    /** It has a thread only while there are lines to write. */
    private final ThreadPoolExecutor writer = new ThreadPoolExecutor(
            0,
            1,
            PATIENCE_SECONDS,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MAX_WAITING),
            Thread.ofPlatform().name("dunlin-slow-queries").daemon().factory(),
            (_, _) -> dropped.incrementAndGet());

    private long secondStartNs = System.nanoTime();
    private int linesThisSecond;

    /** The writer's thread owns it. A full disk is reported once, not once a line. */
    private boolean failing;

    /** Fails at once if the file cannot be written. */
    SlowQueryLog(SlowQueryOptions options, BiConsumer<String, Throwable> log) {
        this.options = options;
        this.thresholdNs =
                options.threshold() == null ? Long.MAX_VALUE : TimeUnit.NANOSECONDS.convert(options.threshold());
        this.log = log;
        if (options.threshold() != null && options.file() != null) {
            try {
                open(options.file()).close();
            } catch (IOException failure) {
                throw Failures.of("opening the slow-query log " + options.file(), failure);
            }
        }
    }

    public boolean isSlow(long durationNs) {
        return durationNs >= thresholdNs;
    }

    public @Nullable Duration threshold() {
        return options.threshold();
    }

    public void add(SlowQuery query, long durationNs, Port port, String tokenName, @Nullable ErrorCode error) {
        // One that was shed never ran.
        if (error == ErrorCode.OVERLOADED) {
            return;
        }
        seen.incrementAndGet();
        if (!hasRoom()) {
            dropped.incrementAndGet();
            return;
        }
        String json = query.toJson(Instant.now().truncatedTo(ChronoUnit.MILLIS), durationNs, port, tokenName, error);
        synchronized (recent) {
            recent.addFirst(new Entry(query.index(), json));
            if (recent.size() > REMEMBERED) {
                recent.removeLast();
            }
        }
        writer.execute(() -> write((json + "\n").getBytes(UTF_8)));
    }

    /** Under overload every query is slow. Only an operator who has asked for all of them gets them all. */
    private synchronized boolean hasRoom() {
        long nowNs = System.nanoTime();
        if (nowNs - secondStartNs >= TimeUnit.SECONDS.toNanos(1)) {
            secondStartNs = nowNs;
            linesThisSecond = 0;
        }
        return thresholdNs == 0 || linesThisSecond++ < LINES_PER_SECOND;
    }

    /** Returns an index's latest lines, newest first. */
    public List<String> recent(String index, int limit) {
        synchronized (recent) {
            return recent.stream()
                    .filter(entry -> entry.index.equals(index))
                    .limit(limit)
                    .map(Entry::json)
                    .toList();
        }
    }

    public long seen() {
        return seen.get();
    }

    public long dropped() {
        return dropped.get();
    }

    private void write(byte[] line) {
        if (options.file() == null) {
            System.err.write(line, 0, line.length);
            return;
        }
        try (OutputStream file = open(options.file())) {
            file.write(line);
            failing = false;
        } catch (IOException failure) {
            dropped.incrementAndGet();
            if (!failing) {
                log.accept("cannot write the slow-query log " + options.file(), failure);
            }
            failing = true;
        }
    }

    /** The file is opened for each line, so a rotation needs no signal. Queries are private, so it is its owner's alone. */
    private static OutputStream open(Path file) throws IOException {
        return Channels.newOutputStream(Files.newByteChannel(
                file,
                Set.of(CREATE, APPEND),
                PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"))));
    }

    /** Gives the waiting lines a moment to be written. */
    @Override
    public void close() {
        writer.shutdown();
        try {
            writer.awaitTermination(PATIENCE_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /**
     * What a client asked, as far as it explains the cost. It is made from the parsed request, and so has no way to a header
     * or a handshake, where the secrets are.
     *
     * @param request for a suggestion, the text and the limit
     */
    public record SlowQuery(Operation operation, String index, SearchRequest request) {
        /** A query may have a megabyte, and so may each filter. */
        static final int MAX_QUERY_CHARS = 2000;

        private static final int MAX_PART_CHARS = 200;
        private static final int MAX_PARTS = 32;

        /** Returns one line of JSON, in which nothing can command a terminal or pass for a line of its own. */
        String toJson(Instant time, long durationNs, Port port, String tokenName, @Nullable ErrorCode error) {
            Map<String, Object> json = object("time", time, "durationMs", Math.round(durationNs / 1e3) / 1e3);
            json.putAll(object("transport", port.label(), "operation", operation.label()));
            json.putAll(object("tokenName", cut(tokenName, MAX_PART_CHARS), "index", cut(index, MAX_PART_CHARS)));
            json.putAll(object(
                    "query",
                    cut(request.query(), MAX_QUERY_CHARS),
                    "filters",
                    cut(request.filters(), MAX_QUERY_CHARS)));
            boolean whole = Stream.concat(Stream.of(request.query()), request.filters().stream())
                    .allMatch(text -> text.length() <= MAX_QUERY_CHARS);
            json.putAll(object("cut", whole ? null : true));
            json.putAll(object(
                    "sort",
                    cut(request.sort(), MAX_PART_CHARS),
                    "facets",
                    cut(request.facets().keySet(), MAX_PART_CHARS)));
            json.putAll(object("text", request.option(SearchOption.TEXT) ? true : null));
            json.putAll(object("offset", request.offset(), "limit", request.limit()));
            json.putAll(
                    object("snippets", request.snippetCount() == 0 ? null : request.snippetCount(), "error", error));
            return JsonOutput.safe(JsonOutput.toJson(json));
        }

        private static @Nullable List<String> cut(Collection<?> parts, int maxChars) {
            var shown = parts.stream().limit(MAX_PARTS).map(part -> cut(part.toString(), maxChars));
            return parts.isEmpty() ? null : shown.toList();
        }

        private static String cut(String given, int maxChars) {
            String text = NewToken.hideSecrets(given);
            if (text.length() <= maxChars) {
                return text;
            }
            int end = Character.isHighSurrogate(text.charAt(maxChars - 1)) ? maxChars - 1 : maxChars;
            return text.substring(0, end) + "…";
        }
    }
}
