package dev.dunlin.internal.search.request;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.base.util.TopCounts;
import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.schema.analysis.Locators;
import dev.dunlin.internal.search.collect.facet.Facet;
import dev.dunlin.internal.search.collect.sort.Collapse;
import dev.dunlin.internal.search.collect.sort.Cursor;
import dev.dunlin.internal.search.collect.sort.Sorter;
import dev.dunlin.internal.search.highlight.Highlighter;
import dev.dunlin.internal.search.lexicon.KnownFields;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.Collector;
import dev.dunlin.internal.search.plan.Evaluation;
import dev.dunlin.internal.search.plan.ExtraTerm;
import dev.dunlin.internal.search.plan.Leaf;
import dev.dunlin.internal.search.plan.Searcher;
import dev.dunlin.internal.search.plan.SeenGroups;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.ValueField;
import dev.dunlin.internal.search.suggest.PairTerms;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Explanation;
import dev.dunlin.model.FacetCount;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Snippet;
import dev.dunlin.model.SortKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Answers whole requests. One thread owns it. A result holds copies, so it outlives its snapshot. */
public final class RequestRunner {
    /** A server gives up the buffers that a search for more hits than this has grown. */
    public static final int RETAINED_HITS = 100_000;

    private static final byte[] NO_FIELDS = {'{', '}'};
    private static final List<SortKey> BY_SCORE = List.of(SortKey.BEST);
    private static final List<String> BUILT_IN_KEYS =
            List.of(SortKey.BEST.field(), SortKey.OLDEST.field(), SortKey.ID.field());

    /** About what a hit's objects take, besides its text. */
    private static final int HIT_BYTES = 200;

    private static final int STEP_BYTES = 100;

    private final Searcher searcher;
    private final long maxResultBytes;
    private final Sorter sorter = new Sorter();
    private final Locators locators = new Locators();
    private final Scratch scratch = new Scratch();

    /** Shares the buffers of a searcher of the same thread, whose last results each run replaces. */
    public RequestRunner(Searcher searcher) {
        this(searcher, Long.MAX_VALUE);
    }

    RequestRunner(Searcher searcher, long maxResultBytes) {
        this.searcher = searcher;
        this.maxResultBytes = maxResultBytes;
    }

    /** Returns one that refuses a result too large to hold, since a server's heap is not its client's to fill. */
    public static RequestRunner forServer() {
        return new RequestRunner(new Searcher(), Limits.MAX_RESULT_BYTES);
    }

    /**
     * Runs a request, whose own timeout is left to the caller.
     *
     * @param deadlineNs a time on {@link System#nanoTime()}, or {@link Searcher#NO_DEADLINE}
     */
    public SearchResult run(Snapshot snapshot, SearchRequest request, long deadlineNs) {
        return run(snapshot, request, null, deadlineNs);
    }

    /** Runs a request, or with directions, one shard's part of it. Each hit is a {@link Found}. */
    public SearchResult run(
            Snapshot snapshot, SearchRequest request, @Nullable Directions directions, long deadlineNs) {
        try {
            return answer(snapshot, request, directions, deadlineNs);
        } finally {
            searcher.release();
        }
    }

    private SearchResult answer(
            Snapshot snapshot, SearchRequest request, @Nullable Directions directions, long deadlineNs) {
        checkTyped(request);
        if (request.strict()) {
            searcher.checkDeletion(snapshot, request.query(), deadlineNs);
        }
        long wanted = request.limit() == 0 ? 0 : (long) request.offset() + request.limit();
        Searcher.checkLimit(wanted);
        checkLimits(request);
        scratch.recycle();
        List<SortKey> keys = request.sort().isEmpty() ? BY_SCORE : request.sort();
        Cursor after = request.after().map(text -> Cursor.decode(text, keys)).orElse(null);
        Evaluation typed = request.text() ? searcher.prepare(snapshot, request, List.of(), deadlineNs) : null;
        QueryWords words = new QueryWords(
                snapshot,
                request,
                () -> typed != null ? searcher.leaves() : searcher.leaves(snapshot, request, deadlineNs),
                directions == null ? null : directions.expansion(),
                locators,
                deadlineNs);
        Evaluation query = typed != null ? typed : searcher.prepare(snapshot, request, words.extras(), deadlineNs);
        List<String> notes = searcher.notes();
        Map<String, TopCounts.Ask<Object>> asks = directions == null ? asks(request) : directions.facets();
        keys.forEach(key -> KnownFields.require(snapshot, key.field(), "sort", BUILT_IN_KEYS));
        asks.keySet().forEach(field -> KnownFields.require(snapshot, field, "facet", List.of()));
        SeenGroups groups = groupsOf(snapshot, request);
        Map<String, List<FacetCount>> counts = Map.of();
        boolean facetsFirst = !request.postFilters().isEmpty();
        if (facetsFirst) {
            counts = countFacets(query, asks, List.of());
            query.applyPostFilter();
        }
        Collector<List<Sorter.Sorted>> sorted = groups == null
                ? sorter.collector(query, keys, (int) wanted, after)
                : () -> Collapse.firstOfEach(sorter, query, keys, groups, (int) wanted);
        Collector<Long> counter = new Collector.Total(query);
        counts = facetsFirst ? counts : countFacets(query, asks, List.of(counter, sorted));
        List<Sorter.Sorted> first = sorted.finish();
        boolean allFound = after == null && groups == null && first.size() < wanted;
        OptionalLong total =
                request.total() ? OptionalLong.of(allFound ? first.size() : counter.finish()) : OptionalLong.empty();
        List<Sorter.Sorted> page = first.subList(Math.min(request.offset(), first.size()), first.size());
        List<Hit> hits = read(page, request, (hit, bytes) -> hit(query, request, words, keys, hit, bytes));
        return new Result(total, Collections.unmodifiableList(hits), Collections.unmodifiableMap(counts), notes)
                .withDidYouMean(searcher.correction());
    }

    /** Returns a request for the same hits without their documents and snippets, which {@link #complete} adds. */
    public static SearchRequest bare(SearchRequest request) {
        return request.withFields(false).withSnippets(0, request.snippetLength());
    }

    /** Adds the documents and snippets to hits that the bare request has found on this same snapshot. */
    public List<Hit> complete(
            Snapshot snapshot, SearchRequest request, List<ExtraTerm> expansion, List<Found> hits, long deadlineNs) {
        try {
            scratch.recycle();
            Deadline deadline = Deadline.at(deadlineNs);
            QueryWords words = new QueryWords(
                    snapshot,
                    request,
                    () -> searcher.leaves(snapshot, request, deadlineNs),
                    expansion,
                    locators,
                    deadlineNs);
            return read(hits, request, (hit, bytes) -> {
                deadline.step();
                return complete(snapshot, snapshot.firstAfter(hit.place().serial() - 1), hit, request, words, bytes);
            });
        } finally {
            searcher.release();
        }
    }

    /** Makes hits within the limits on memory. The reader leaves the JSON that it has read in the bytes. */
    private <T> List<Hit> read(List<T> page, SearchRequest request, BiFunction<T, ByteRun, Hit> reader) {
        List<Hit> hits = new ArrayList<>();
        ByteRun bytes = new ByteRun();
        long heldBytes = 0;
        for (T each : page) {
            Hit hit = reader.apply(each, bytes);
            long hitBytes = weigh(hit, request.fields() ? bytes.length() : 0);
            heldBytes += hitBytes;
            if (heldBytes > maxResultBytes) {
                throw new DunlinException(
                        DunlinException.Kind.LIMIT_EXCEEDED,
                        "the hits are past the limit of " + maxResultBytes
                                + " bytes for one search: ask for fewer, or for ids only");
            }
            SearchMemory.hold(hitBytes);
            hits.add(hit);
        }
        return hits;
    }

    /** Counts the facets in one pass, which the other collectors may share. */
    private Map<String, List<FacetCount>> countFacets(
            Evaluation query, Map<String, TopCounts.Ask<Object>> asks, List<Collector<?>> others) {
        Map<String, Facet> facets = new LinkedHashMap<>();
        asks.forEach((field, ask) -> facets.put(field, new Facet(query, field, ask, scratch)));
        Collector.pass(query, facets.values(), others);
        Map<String, List<FacetCount>> counts = new LinkedHashMap<>();
        facets.forEach((field, facet) -> counts.put(field, facet.finish()));
        return counts;
    }

    /** Returns null unless the request collapses its hits. */
    private @Nullable SeenGroups groupsOf(Snapshot snapshot, SearchRequest request) {
        String field = request.collapse().orElse(null);
        if (field == null) {
            return null;
        }
        if (request.cursors() || request.after().isPresent()) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST, "a collapsed search has no cursors; page it by offset");
        }
        KnownFields.require(snapshot, field, "collapse", List.of());
        return new SeenGroups(snapshot, ValueField.counted(snapshot, field, "collapsed by"), scratch);
    }

    private static long weigh(Hit hit, int jsonBytes) {
        long bytes = (long) HIT_BYTES + hit.id().length() + jsonBytes;
        for (Snippet snippet : hit.snippets()) {
            bytes += HIT_BYTES + snippet.text().length();
        }
        return hit.explanation().isEmpty()
                ? bytes
                : bytes + weigh(hit.explanation().get());
    }

    private static long weigh(Explanation step) {
        long bytes = (long) STEP_BYTES + step.description().length();
        for (Explanation part : step.parts()) {
            bytes += weigh(part);
        }
        return bytes;
    }

    /** Returns the words that a request's expansion adds. */
    public List<ExtraTerm> expansion(Snapshot snapshot, SearchRequest request, long deadlineNs) {
        Deadline deadline = Deadline.at(deadlineNs);
        return new PairTerms(snapshot, searcher.leaves(snapshot, request, deadlineNs), locators, deadline)
                .expansion(request.expansion());
    }

    private static Map<String, TopCounts.Ask<Object>> asks(SearchRequest request) {
        Map<String, TopCounts.Ask<Object>> asks = new LinkedHashMap<>();
        request.facets().forEach((field, limit) -> asks.put(field, new TopCounts.Ask<>(limit, List.of())));
        return asks;
    }

    /** Refuses an option that would quietly do nothing, or harm, with the kind of query that the request has. */
    private static void checkTyped(SearchRequest request) {
        String problem = null;
        if (request.text() && (request.strict() || request.pairBonus() > 0 || request.expansion() > 0)) {
            problem = "\"strict\", \"pair-bonus\" and \"expand\" are for query syntax, and do not go with \"text\"";
        } else if (!request.text() && (request.option(SearchOption.PREFIX) || request.option(SearchOption.ALL_WORDS))) {
            problem = "\"prefix\" and \"all-words\" need \"text\"";
        } else if (request.strict()
                && !request.option(SearchOption.SEARCH_FIELDS).isEmpty()) {
            problem = "\"strict\" and \"search-fields\" do not go together, since a delete searches every field";
        }
        if (problem != null) {
            throw new DunlinException(DunlinException.Kind.BAD_REQUEST, "the options " + problem);
        }
    }

    private static void checkLimits(SearchRequest request) {
        check(request.filters().size() + request.postFilters().size(), Limits.MAX_FILTERS, "filters");
        check(request.sort().size(), Limits.MAX_SORT_KEYS, "sort keys");
        check(request.facets().size(), Limits.MAX_FACETS, "facets");
        request.facets().values().forEach(values -> check(values, Limits.MAX_FACET_VALUES, "values of a facet"));
        check(request.explain() ? request.limit() : 0, Limits.MAX_EXPLAINED_HITS, "explained hits");
    }

    /** Refuses a request that asks for too many of something. */
    public static void check(int count, int limit, String things) {
        if (count > limit) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the search asks for " + count + " " + things + "; the limit is " + limit);
        }
    }

    /** Leaves the JSON that it has read in the bytes. */
    private Hit hit(
            Evaluation query,
            SearchRequest request,
            QueryWords words,
            List<SortKey> keys,
            Sorter.Sorted hit,
            ByteRun bytes) {
        query.deadline().step();
        Searcher.checkScore(hit.score());
        Snapshot snapshot = query.snapshot();
        snapshot.readId(hit.document(), bytes);
        Explanation explanation = request.explain() ? query.explain(hit.document()) : null;
        Found bare = new Found(
                explanation == null ? hit.score() : explanation.score(),
                document(bytes.toString(), false, bytes),
                keys,
                new Cursor(hit.values(), snapshot.serial(hit.document())),
                !request.sort().isEmpty(),
                Optional.ofNullable(explanation),
                List.of());
        return complete(snapshot, hit.document(), bare, request, words, bytes);
    }

    private Found complete(
            Snapshot snapshot, int number, Found bare, SearchRequest request, QueryWords words, ByteRun bytes) {
        if (!(request.fields() || words.highlights()) || !snapshot.readSource(number, bytes, scratch)) {
            return bare;
        }
        Document stored = document(bare.id(), true, bytes);
        return bare.with(
                FieldSelection.apply(snapshot, request.option(SearchOption.FIELDS), stored), words.snippets(stored));
    }

    /** Returns a document with a copy of the JSON, or with no fields if that is not stored. */
    public static Document document(String id, boolean stored, ByteRun json) {
        return Document.wrap(id, stored ? Arrays.copyOf(json.array(), json.length()) : NO_FIELDS);
    }

    /** What a request makes of its query's words besides matching them: further terms from word pairs, and snippets. */
    private static final class QueryWords {
        private final List<ExtraTerm> extras = new ArrayList<>();
        private final @Nullable Highlighter highlighter;

        /** Takes the leaves only if the request needs them, and finds the expansion unless it is given. */
        QueryWords(
                Snapshot snapshot,
                SearchRequest request,
                Supplier<List<Leaf>> query,
                @Nullable List<ExtraTerm> expansion,
                Locators locators,
                long deadlineNs) {
            boolean usesPairs = request.pairBonus() > 0 || request.expansion() > 0;
            List<Leaf> leaves = new ArrayList<>(usesPairs || request.snippetCount() > 0 ? query.get() : List.of());
            Deadline deadline = Deadline.at(deadlineNs);
            if (usesPairs) {
                PairTerms pairs = new PairTerms(snapshot, leaves, locators, deadline);
                if (request.expansion() > 0) {
                    extras.addAll(expansion != null ? expansion : pairs.expansion(request.expansion()));
                }
                for (ExtraTerm word : extras) {
                    leaves.add(new Leaf(word.field(), List.of(word.term()), List.of(0), 0, null, word.boost()));
                }
                extras.addAll(request.pairBonus() > 0 ? pairs.bonus(request.pairBonus()) : List.of());
            }
            highlighter = request.snippetCount() == 0 || leaves.isEmpty()
                    ? null
                    : new Highlighter(
                            snapshot, leaves, locators, request.snippetCount(), request.snippetLength(), deadline);
        }

        List<ExtraTerm> extras() {
            return extras;
        }

        boolean highlights() {
            return highlighter != null;
        }

        List<Snippet> snippets(Document stored) {
            return highlighter == null ? List.of() : highlighter.snippets(stored);
        }
    }
}
