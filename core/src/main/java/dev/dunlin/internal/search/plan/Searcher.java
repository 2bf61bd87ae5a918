package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.FunctionMatcher;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.search.query.QueryLimits;
import dev.dunlin.internal.search.query.QueryParser;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Parses and runs queries. One thread owns it. It keeps every buffer from query to query, so once warm a search for
 * words allocates nothing. The results of a search are valid until the next, and only while its snapshot is held.
 */
public final class Searcher {
    /** Stands for no deadline. */
    public static final long NO_DEADLINE = Deadline.NONE;

    private final Scratch scratch = new Scratch();
    private final Deadline deadline = new Deadline();
    private final QueryParser parser = new QueryParser();
    private Planner planner = new Planner(scratch, deadline, new Notes());
    private final Evaluation evaluation = new Evaluation(scratch, deadline);

    /** The last query that came as bytes, which the caller's buffer may not hold for as long as a slow search runs. */
    private final ByteRun text = new ByteRun();

    private final Supplier<Function<Searcher, Evaluation>> textReplanner = this::replanText;
    private long total;
    private int hitCount;

    public Searcher() {
        this(Limits.MAX_QUERY_MEMORY_BYTES);
    }

    Searcher(long memoryBytes) {
        scratch.limitTo(memoryBytes);
    }

    /**
     * Returns a searcher for the deletions in a log or in a cluster's write topic, which were within the limits when they
     * were made. A limit that goes by the heap would let replicas disagree.
     */
    public static Searcher forReplay() {
        return new Searcher(Long.MAX_VALUE);
    }

    /**
     * Finds the best hits up to the limit, which may be 0, and if asked counts all matches.
     *
     * @param deadlineNs a time on {@link System#nanoTime()}, or {@link #NO_DEADLINE}
     */
    public void search(
            Snapshot snapshot, byte[] query, int offset, int length, int limit, boolean count, long deadlineNs) {
        text.set(query, offset, length);
        run(planText(snapshot, limit > 0, deadlineNs, 0), limit, count);
    }

    private Evaluation planText(Snapshot snapshot, boolean scoring, long deadlineNs, long nowMs) {
        plan(snapshot, parser.parse(text.array(), 0, text.length(), snapshot), scoring, deadlineNs, nowMs);
        evaluation.ranking.replanner = textReplanner;
        return evaluation;
    }

    private Function<Searcher, Evaluation> replanText() {
        byte[] copy = Arrays.copyOf(text.array(), text.length());
        Snapshot snapshot = evaluation.snapshot();
        long nowMs = planner.planning.nowMs;
        return other -> {
            other.text.set(copy, 0, copy.length);
            return other.planText(snapshot, true, RankingHelper.deadlineNs(), nowMs);
        };
    }

    private Evaluation plan(Snapshot snapshot, Query root, boolean scoring, long deadlineNs, long nowMs) {
        hitCount = 0;
        total = -1;
        deadline.start(deadlineNs);
        return evaluation.start(planner.plan(snapshot, root, scoring, Planning.Purpose.SEARCH, nowMs), snapshot);
    }

    /** The same for a tree, which is held to the {@link Limits} that text is. */
    public void search(Snapshot snapshot, Query root, int limit, boolean count, long deadlineNs) {
        QueryLimits.check(root);
        run(plan(snapshot, root, limit > 0, deadlineNs, 0), limit, count);
    }

    private void run(Evaluation planned, int limit, boolean count) {
        try {
            checkLimit(limit);
            if (limit > 0) {
                planned.willCount = count;
                planned.startHits(limit);
                hitCount = planned.rank();
                checkScore(hitCount == 0 ? 0 : score(0));
            }
            if (count) {
                // Nothing is pruned until the hits are full, so fewer hits than the limit are all the matches.
                total = hitCount < limit ? hitCount : planned.count();
            }
        } finally {
            release();
        }
    }

    /**
     * Gives back the cached lists that a query has read, or an idle searcher would keep the cache from reusing their
     * room. Only the caller of {@link #prepare} needs to call it.
     */
    public void release() {
        scratch.rest();
        if (planner.planning.isLarge()) {
            Planning large = planner.planning;
            planner = new Planner(scratch, deadline, large.notes);
            evaluation.start(planner.planning.group(), large.snapshot);
            planner.planning.snapshot = large.snapshot;
        }
    }

    /** Refuses a hit whose score stands for a failure. */
    public static void checkScore(float score) {
        if (FunctionMatcher.hasFailed(score)) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_QUERY,
                    "a function_score has no score for one of the matches: its field_value_factor is negative or too"
                            + " large there, or the document lacks the field and \"missing\" is not given");
        }
    }

    /** Refuses an offset plus a limit that is out of range. */
    public static void checkLimit(long limit) {
        if (limit < 0) {
            throw new DunlinException(DunlinException.Kind.BAD_REQUEST, "the number of hits cannot be " + limit);
        }
        if (limit > Limits.MAX_HITS) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "offset plus limit is " + limit + ", past the limit of " + Limits.MAX_HITS + " hits");
        }
    }

    /** Plans a request's query with its filters, and with further terms. */
    public Evaluation prepare(Snapshot snapshot, SearchRequest request, List<ExtraTerm> extras, long deadlineNs) {
        return prepare(snapshot, request, extras, deadlineNs, 0);
    }

    private Evaluation prepare(
            Snapshot snapshot, SearchRequest request, List<ExtraTerm> extras, long deadlineNs, long nowMs) {
        hitCount = 0;
        boolean describes = request.explain() || (request.text() && request.snippetCount() > 0);
        Planning.Purpose purpose = describes ? Planning.Purpose.DESCRIPTION : Planning.Purpose.SEARCH;
        Plan plan = plan(snapshot, request, request.limit() > 0, purpose, deadlineNs, nowMs);
        plan = extras.isEmpty() ? plan : planner.withExtras(plan, extras);
        if (!request.filters().isEmpty()) {
            plan = filtered(planner.requiring(plan), request.filters(), "filter ");
        }
        evaluation.start(plan, snapshot);
        if (!request.postFilters().isEmpty()) {
            evaluation.postFilter = filtered(planner.planning.group(), request.postFilters(), "post filter ");
        }
        evaluation.willCount = request.total();
        long plannedMs = planner.planning.nowMs;
        evaluation.ranking.replanner =
                () -> other -> other.prepare(snapshot, request, extras, RankingHelper.deadlineNs(), plannedMs);
        return evaluation;
    }

    private Plan plan(
            Snapshot snapshot,
            SearchRequest request,
            boolean scoring,
            Planning.Purpose purpose,
            long deadlineNs,
            long nowMs) {
        Query root = request.text() ? typed(request) : parse(request.query(), snapshot);
        SearchFields fields = SearchFields.parse(request.option(SearchOption.SEARCH_FIELDS), snapshot);
        deadline.start(deadlineNs);
        return planner.plan(snapshot, root, fields, scoring, purpose, nowMs);
    }

    private static Query typed(SearchRequest request) {
        Query.Typed typed = new Query.Typed();
        typed.text = request.query();
        typed.prefix = request.option(SearchOption.PREFIX);
        typed.typos = request.option(SearchOption.TYPOS);
        typed.allWords = request.option(SearchOption.ALL_WORDS);
        return typed;
    }

    private Plan filtered(GroupPlan filtered, List<String> filters, String called) {
        for (int i = 0; i < filters.size(); i++) {
            try {
                byte[] utf8 = filters.get(i).getBytes(StandardCharsets.UTF_8);
                planner.addFilter(filtered, parser.parse(utf8, 0, utf8.length, QueryParser.Syntax.FILTER));
            } catch (DunlinException e) {
                throw new DunlinException(e.kind(), called + (i + 1) + ": " + e.getMessage(), e);
            }
        }
        return filtered;
    }

    /** Returns what a query looks for in each text field, its required clauses first. It ends the previous search. */
    public List<Leaf> leaves(Snapshot snapshot, SearchRequest request, long deadlineNs) {
        hitCount = 0;
        plan(snapshot, request, true, Planning.Purpose.DESCRIPTION, deadlineNs, 0);
        return leaves();
    }

    /** The same for the typed text that has just been prepared with snippets, which is too costly to plan twice. */
    public List<Leaf> leaves() {
        return List.copyOf(planner.planning.leaves);
    }

    /** Returns what the writer of the typed text that has just been prepared probably meant, if that is something else. */
    public Optional<String> correction() {
        return Optional.ofNullable(planner.planning.correction);
    }

    private Query parse(String query, QueryParser.FieldNames fields) {
        byte[] utf8 = query.getBytes(StandardCharsets.UTF_8);
        return parser.parse(utf8, 0, utf8.length, fields);
    }

    /**
     * Returns what a user should know of the last query and its filters: fields that the index does not have, and clauses
     * that were left out. It is valid after {@link #search} or {@link #prepare}, also on a snapshot without segments.
     */
    public List<String> notes() {
        return planner.planning.notes.worded(planner.planning.snapshot);
    }

    /** Refuses a query that may not delete. One that passes matches just what a search for it does. */
    public void checkDeletion(Snapshot snapshot, String query, long deadlineNs) {
        byte[] utf8 = query.getBytes(StandardCharsets.UTF_8);
        forEachMatch(snapshot, utf8, 0, utf8.length, Planning.Purpose.DELETION, 0, deadlineNs, null);
    }

    /** Checks a delete's query, and passes every match to the sink, in the order of writing. */
    public void forEachMatch(Snapshot snapshot, byte[] query, int offset, int length, long deadlineNs, MatchSink sink) {
        forEachMatch(snapshot, query, offset, length, Planning.Purpose.DELETION, 0, deadlineNs, sink);
    }

    /** The same for a query that a root has checked, with the instant that it took for {@code now}. */
    public void forEachCheckedMatch(Snapshot shard, byte[] query, int offset, int length, long nowMs, MatchSink sink) {
        forEachMatch(shard, query, offset, length, Planning.Purpose.CHECKED_DELETION, nowMs, NO_DEADLINE, sink);
    }

    /** The same for a delete in a log or a topic of format version 1, on a snapshot with the fields that it went by. */
    public void forEachVersion1Match(Snapshot asThen, byte[] query, int offset, int length, MatchSink sink) {
        forEachMatch(asThen, query, offset, length, Planning.Purpose.VERSION_1, 0, NO_DEADLINE, sink);
    }

    private void forEachMatch(
            Snapshot snapshot,
            byte[] query,
            int offset,
            int length,
            Planning.Purpose purpose,
            long nowMs,
            long deadlineNs,
            @Nullable MatchSink sink) {
        hitCount = 0;
        Query root = parser.parse(query, offset, length, purpose.syntax());
        deadline.start(deadlineNs);
        evaluation.start(planner.plan(snapshot, root, false, purpose, nowMs), snapshot);
        try {
            for (int segment = 0; sink != null && segment < snapshot.segments().size(); segment++) {
                Matches matches = evaluation.matches(segment, false);
                while (matches != null && matches.next(0)) {
                    for (int i = 0; i < matches.count(); i++) {
                        sink.match(segment, matches.documents[i]);
                    }
                }
            }
        } finally {
            release();
        }
    }

    /** Returns the exact number of matches, or -1 if the search did not count them. */
    public long total() {
        return total;
    }

    public int hitCount() {
        return hitCount;
    }

    public float score(int rank) {
        return evaluation.hits().score(rank);
    }

    public void readId(int rank, ByteRun out) {
        evaluation.snapshot().readId(evaluation.hitToRead(rank), out);
    }

    /** Reads a hit's JSON, or returns false if text is not kept. */
    public boolean readSource(int rank, ByteRun out) {
        return evaluation.snapshot().readSource(evaluation.hits().document(rank), out, scratch);
    }
}
