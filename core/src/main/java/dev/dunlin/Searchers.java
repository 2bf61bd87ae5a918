package dev.dunlin;

import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.Scan;
import dev.dunlin.internal.search.Searcher;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.internal.util.Scratch;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.agrona.concurrent.ManyToManyConcurrentArrayQueue;

/**
 * Runs the reads of the embedded API. A searcher's buffers are worth reusing, and callers may be short-lived or virtual
 * threads, so searchers are lent from a lock-free pool rather than kept for each thread.
 */
final class Searchers {
    private static final byte[] NO_FIELDS = {'{', '}'};
    private static final long LONGEST_TIMEOUT_NS = Long.MAX_VALUE / 4;

    private record Found(float score, Document document) implements Hit {
        @Override
        public String id() {
            return document.id();
        }
    }

    private record Result(OptionalLong total, List<Hit> hits) implements SearchResult {}

    private static final class Reader {
        final Searcher searcher = new Searcher();
        final Scratch scratch = new Scratch();
    }

    private final ManyToManyConcurrentArrayQueue<Reader> idle =
            new ManyToManyConcurrentArrayQueue<>(2 * Runtime.getRuntime().availableProcessors());

    SearchResult search(IndexHandle index, SearchRequest request) {
        long wanted = request.limit() == 0 ? 0 : (long) request.offset() + request.limit();
        if (wanted > Limits.MAX_HITS) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the offset and the limit add up to " + wanted + "; the most is " + Limits.MAX_HITS);
        }
        long deadlineNs = request.timeout().map(Searchers::deadlineNs).orElse(Searcher.NO_DEADLINE);
        byte[] query = Index.utf8(request.query());
        Reader reader = borrow();
        IndexSnapshot snapshot = index.acquire();
        try {
            Searcher searcher = reader.searcher;
            searcher.search(snapshot.snapshot(), query, 0, query.length, (int) wanted, request.total(), deadlineNs);
            return new Result(
                    request.total() ? OptionalLong.of(searcher.total()) : OptionalLong.empty(),
                    hits(searcher, request));
        } catch (InternalError e) {
            throw unreadable(index, e);
        } finally {
            snapshot.release();
            idle.offer(reader);
        }
    }

    private static long deadlineNs(Duration timeout) {
        return System.nanoTime() + Math.clamp(TimeUnit.NANOSECONDS.convert(timeout), -1, LONGEST_TIMEOUT_NS);
    }

    private static List<Hit> hits(Searcher searcher, SearchRequest request) {
        List<Hit> hits = new ArrayList<>();
        ByteRun bytes = new ByteRun();
        for (int rank = request.offset(); rank < searcher.hitCount(); rank++) {
            searcher.readId(rank, bytes);
            String id = bytes.toString();
            hits.add(new Found(
                    searcher.score(rank), document(id, request.fields() && searcher.readSource(rank, bytes), bytes)));
        }
        return Collections.unmodifiableList(hits);
    }

    Optional<Document> get(IndexHandle index, String id) {
        byte[] key = Index.utf8(id);
        Reader reader = borrow();
        IndexSnapshot snapshot = index.acquire();
        try {
            // Half a surrogate pair is encoded as a question mark, which would find another document.
            if (!id.equals(new String(key, StandardCharsets.UTF_8))) {
                return Optional.empty();
            }
            int document = snapshot.snapshot().find(key, 0, key.length);
            if (document < 0) {
                return Optional.empty();
            }
            ByteRun json = new ByteRun();
            return Optional.of(document(id, snapshot.snapshot().readSource(document, json, reader.scratch), json));
        } catch (InternalError e) {
            throw unreadable(index, e);
        } finally {
            snapshot.release();
            reader.scratch.recycle();
            idle.offer(reader);
        }
    }

    static void scan(IndexHandle index, Consumer<Document> action) {
        ByteRun id = new ByteRun();
        ByteRun json = new ByteRun();
        try (Scan scan = new Scan(index)) {
            while (scan.next(id, json)) {
                action.accept(document(id.toString(), json.length() > 0, json));
            }
        } catch (InternalError e) {
            throw unreadable(index, e);
        }
    }

    private static Document document(String id, boolean stored, ByteRun json) {
        return Document.of(id, stored ? Arrays.copyOf(json.array(), json.length()) : NO_FIELDS);
    }

    /** The JVM raises this error when a mapped page cannot be read, and does not say of which file. */
    private static DunlinException unreadable(IndexHandle index, InternalError cause) {
        return new DunlinException(
                DunlinException.Kind.CORRUPT,
                "a segment in " + index.directory().describe("")
                        + " was cut short or became unreadable while in use; a check will name it",
                cause);
    }

    private Reader borrow() {
        Reader reader = idle.poll();
        return reader == null ? new Reader() : reader;
    }
}
