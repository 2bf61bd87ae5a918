package dev.dunlin.internal.request;

import dev.dunlin.internal.search.Searcher;
import dev.dunlin.internal.search.Snapshot;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Explanation;
import dev.dunlin.model.FacetCount;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Answers whole requests. One thread owns it. A result holds copies, so it outlives its snapshot. */
public final class RequestRunner {
    private static final byte[] NO_FIELDS = {'{', '}'};

    private record Found(float score, Document document) implements Hit {
        @Override
        public String id() {
            return document.id();
        }

        @Override
        public List<@Nullable Object> sortValues() {
            return List.of();
        }

        @Override
        public String cursor() {
            throw unsupported();
        }

        @Override
        public Optional<Explanation> explanation() {
            return Optional.empty();
        }
    }

    private record Result(OptionalLong total, List<Hit> hits, Map<String, List<FacetCount>> facets)
            implements SearchResult {}

    private final Searcher searcher;

    /** Shares the buffers of a searcher of the same thread, whose last results each run replaces. */
    public RequestRunner(Searcher searcher) {
        this.searcher = searcher;
    }

    /**
     * Runs a request, whose own timeout is left to the caller.
     *
     * @param deadlineNs a time on {@link System#nanoTime()}, or {@link Searcher#NO_DEADLINE}
     */
    public SearchResult run(Snapshot snapshot, SearchRequest request, long deadlineNs) {
        long wanted = request.limit() == 0 ? 0 : (long) request.offset() + request.limit();
        if (wanted > Limits.MAX_HITS) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the offset and the limit add up to " + wanted + "; the most is " + Limits.MAX_HITS);
        }
        if (request.filters().size() + request.sort().size() + request.facets().size() > 0
                || request.after().isPresent()
                || request.explain()) {
            throw unsupported();
        }
        byte[] query = request.query().getBytes(StandardCharsets.UTF_8);
        searcher.search(snapshot, query, 0, query.length, (int) wanted, request.total(), deadlineNs);
        return new Result(
                request.total() ? OptionalLong.of(searcher.total()) : OptionalLong.empty(), hits(request), Map.of());
    }

    private static DunlinException unsupported() {
        return new DunlinException(
                DunlinException.Kind.BAD_REQUEST,
                "filters, sorts, cursors, facets and explanations are not supported yet");
    }

    private List<Hit> hits(SearchRequest request) {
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

    /** Returns a document with a copy of the JSON, or with no fields if that is not stored. */
    public static Document document(String id, boolean stored, ByteRun json) {
        return Document.of(id, stored ? Arrays.copyOf(json.array(), json.length()) : NO_FIELDS);
    }
}
