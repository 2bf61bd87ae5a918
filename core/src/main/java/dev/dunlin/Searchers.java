package dev.dunlin;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.Scan;
import dev.dunlin.internal.index.engine.IndexGroup;
import dev.dunlin.internal.index.recovery.Diagnosis;
import dev.dunlin.internal.search.lexicon.Census;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.internal.search.suggest.Suggester;
import dev.dunlin.model.Document;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Suggestion;
import dev.dunlin.model.Vocabulary;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.agrona.concurrent.ManyToManyConcurrentArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * Runs the reads of the embedded API. A searcher's buffers are worth reusing, and callers may be short-lived or virtual
 * threads, so searchers are lent from a lock-free pool rather than kept for each thread.
 */
final class Searchers {
    private static final long LONGEST_TIMEOUT_NS = Long.MAX_VALUE / 4;

    private static final class Reader {
        final RequestRunner runner = new RequestRunner(new Searcher());
        final Suggester suggester = new Suggester();
        final Scratch scratch = new Scratch();
    }

    private final ManyToManyConcurrentArrayQueue<Reader> idle =
            new ManyToManyConcurrentArrayQueue<>(2 * Runtime.getRuntime().availableProcessors());

    SearchResult search(IndexHandle index, SearchRequest request) {
        long deadlineNs = deadlineNs(request);
        return read(index, (reader, snapshot) -> reader.runner.run(snapshot, request, deadlineNs));
    }

    List<Suggestion> suggest(IndexHandle index, String field, String text, int limit, List<String> filters) {
        return read(
                index,
                (reader, snapshot) ->
                        reader.suggester.suggest(snapshot, field, text, limit, filters, Searcher.NO_DEADLINE));
    }

    SearchResult search(IndexGroup group, SearchRequest request) {
        return withReader(reader -> group.search(request, reader.runner, deadlineNs(request)));
    }

    List<Suggestion> suggest(IndexGroup group, String field, String text, int limit, List<String> filters) {
        return withReader(reader -> group.suggest(
                snapshot -> reader.suggester.suggest(snapshot, field, text, limit, filters, Searcher.NO_DEADLINE),
                limit,
                Searcher.NO_DEADLINE));
    }

    List<Vocabulary> vocabulary(IndexHandle index) {
        return read(index, (_, snapshot) -> Census.take(snapshot, Searcher.NO_DEADLINE));
    }

    private <T> T read(IndexHandle index, BiFunction<Reader, Snapshot, T> action) {
        try (IndexSnapshot held = index.acquire()) {
            return withReader(reader -> action.apply(reader, held.snapshot()));
        } catch (InternalError | RuntimeException e) {
            throw Diagnosis.of(index, e);
        }
    }

    private <T> T withReader(Function<Reader, T> action) {
        Reader reader = Objects.requireNonNullElseGet(idle.poll(), Reader::new);
        try {
            return action.apply(reader);
        } finally {
            reader.scratch.recycle();
            idle.offer(reader);
        }
    }

    private static long deadlineNs(SearchRequest request) {
        return request.timeout().map(Searchers::deadlineNs).orElse(Searcher.NO_DEADLINE);
    }

    private static long deadlineNs(Duration timeout) {
        return System.nanoTime() + Math.clamp(TimeUnit.NANOSECONDS.convert(timeout), -1, LONGEST_TIMEOUT_NS);
    }

    Optional<Document> get(IndexHandle index, String id) {
        byte[] key = Index.utf8(id);
        // Half a surrogate pair is encoded as a question mark, which would find another document.
        boolean wellFormed = id.equals(new String(key, StandardCharsets.UTF_8));
        return read(index, (reader, snapshot) -> {
            int document = wellFormed ? snapshot.find(key, 0, key.length) : -1;
            if (document < 0) {
                return Optional.empty();
            }
            ByteRun json = new ByteRun();
            return Optional.of(RequestRunner.document(id, snapshot.readSource(document, json, reader.scratch), json)
                    .withVersion(index.version(snapshot, document)));
        });
    }

    static void scan(IndexHandle index, Consumer<Document> action) {
        ByteRun id = new ByteRun();
        ByteRun json = new ByteRun();
        try (Scan scan = new Scan(index)) {
            for (Document document = next(index, scan, id, json);
                    document != null;
                    document = next(index, scan, id, json)) {
                action.accept(document);
            }
        }
    }

    /** What the caller's action throws is no sign of damage, so only the reading is diagnosed. */
    private static @Nullable Document next(IndexHandle index, Scan scan, ByteRun id, ByteRun json) {
        try {
            return scan.next(id, json) ? RequestRunner.document(id.toString(), json.length() > 0, json) : null;
        } catch (InternalError | RuntimeException e) {
            throw Diagnosis.of(index, e);
        }
    }
}
