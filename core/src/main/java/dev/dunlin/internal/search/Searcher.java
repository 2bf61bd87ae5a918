package dev.dunlin.internal.search;

import dev.dunlin.internal.match.Counter;
import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.match.Group;
import dev.dunlin.internal.match.Matcher;
import dev.dunlin.internal.match.MatcherFactory;
import dev.dunlin.internal.match.Ranker;
import dev.dunlin.internal.match.TopHits;
import dev.dunlin.internal.query.Clause;
import dev.dunlin.internal.query.QueryParser;
import dev.dunlin.internal.scoring.Bm25;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.util.Blocks;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.internal.util.Scratch;
import dev.dunlin.model.DunlinException;
import java.util.List;

/**
 * Parses and runs queries. One thread owns it. It keeps every buffer from query to query, so once warm it allocates
 * nothing. The results of a search are valid until the next, and only while its snapshot is held.
 */
public final class Searcher {
    /** Stands for no deadline. */
    public static final long NO_DEADLINE = Deadline.NONE;

    private static final Snapshot NOTHING = new Snapshot(List.of(), "", Bm25.DEFAULT);

    private final Scratch scratch = new Scratch();
    private final Deadline deadline = new Deadline();
    private final QueryParser parser = new QueryParser();
    private final Planner planner = new Planner(scratch, deadline);
    private final MatcherFactory factory = new MatcherFactory(scratch, deadline);
    private final SegmentBinder binder = new SegmentBinder(scratch, factory);
    private final Counter counter = new Counter(factory);
    private final Ranker ranker = new Ranker(factory);
    private final TopHits top = new TopHits();
    private Snapshot searched = NOTHING;
    private long total;
    private int hitCount;

    /**
     * Finds the best hits up to the limit, which may be 0, and if asked counts all matches.
     *
     * @param deadlineNs a time on {@link System#nanoTime()}, or {@link #NO_DEADLINE}
     */
    public void search(
            Snapshot snapshot, byte[] query, int offset, int length, int limit, boolean count, long deadlineNs) {
        hitCount = 0;
        total = -1;
        checkLimit(limit);
        Plan plan = plan(snapshot, query, offset, length, limit > 0, deadlineNs);
        searched = snapshot;
        if (limit > 0) {
            rank(plan, snapshot, limit);
        }
        if (count) {
            // Nothing is pruned until the hits are full, so fewer hits than the limit are all the matches.
            total = hitCount < limit ? hitCount : count(plan, snapshot);
        }
    }

    private static void checkLimit(int limit) {
        if (limit < 0) {
            throw new DunlinException(DunlinException.Kind.BAD_REQUEST, "the number of hits cannot be " + limit);
        }
        if (limit > Limits.MAX_HITS) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "offset plus limit is " + limit + ", past the limit of " + Limits.MAX_HITS + " hits");
        }
    }

    private Plan plan(Snapshot snapshot, byte[] query, int offset, int length, boolean scoring, long deadlineNs) {
        Clause root = parser.parse(query, offset, length);
        deadline.start(deadlineNs);
        return planner.plan(snapshot, root, parser.text(), scoring);
    }

    private void rank(Plan plan, Snapshot snapshot, int limit) {
        top.start(Math.clamp(snapshot.documentCount(), 1, limit));
        for (int segment = 0; segment < snapshot.segments().size(); segment++) {
            Group group = binder.bind(plan, snapshot, segment, true);
            if (group != null) {
                ranker.rank(group, snapshot.segments().get(segment).deletions(), snapshot.base(segment), top);
            }
        }
        hitCount = top.finish();
    }

    private long count(Plan plan, Snapshot snapshot) {
        long matches = 0;
        for (int segment = 0; segment < snapshot.segments().size(); segment++) {
            Group group = binder.bind(plan, snapshot, segment, false);
            if (group != null) {
                matches += counter.count(group, snapshot.segments().get(segment).deletions());
            }
        }
        return matches;
    }

    /** Passes every match to the sink, in the order of writing. */
    public void forEachMatch(Snapshot snapshot, byte[] query, int offset, int length, MatchSink sink) {
        Plan plan = plan(snapshot, query, offset, length, false, NO_DEADLINE);
        int[] documents = new int[Blocks.BUFFER];
        for (int segment = 0; segment < snapshot.segments().size(); segment++) {
            Group group = binder.bind(plan, snapshot, segment, false);
            if (group == null) {
                continue;
            }
            Matcher matcher = factory.combine(group, false);
            Deletions deletions = snapshot.segments().get(segment).deletions();
            for (int count; (count = matcher.next(0, documents)) > 0; ) {
                for (int i = 0; i < count; i++) {
                    if (!deletions.contains(documents[i])) {
                        sink.match(segment, documents[i]);
                    }
                }
            }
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
        return top.score(rank);
    }

    public void readId(int rank, ByteRun out) {
        searched.readId(top.document(rank), out);
    }

    /** Reads a hit's JSON, or returns false if text is not kept. */
    public boolean readSource(int rank, ByteRun out) {
        return searched.readSource(top.document(rank), out, scratch);
    }
}
