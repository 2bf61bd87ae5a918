package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.match.Group;
import dev.dunlin.internal.search.match.Ranker;
import dev.dunlin.internal.search.match.SparseWeights.SparseHits;
import dev.dunlin.internal.search.match.TopHits;
import dev.dunlin.internal.segment.Deletions;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Ranks a range of a snapshot's documents, segment by segment. One thread owns it.
 *
 * <p>Nothing predicts a query's cost well, so it starts alone. Each time that it has run for a while and a core is idle, it
 * hands the later half of what is left to a {@link RankingHelper}, which may do the same.
 */
@SuppressWarnings("NullAway.Init") // rank() sets the fields that describe the current range.
final class Ranking {
    /** Each helper holds as many hits again, so a search for more stays alone. */
    private static final int MOST_SHARED_HITS = 10_000;

    /** Many times what it takes to wake a thread and plan a query again. */
    long aloneNs = 2_000_000;

    /** Returns what plans the same query with another searcher, or is null if it must stay alone. */
    @Nullable
    Supplier<Function<Searcher, Evaluation>> replanner;

    /** Whether its thread already counts as a busy core. */
    boolean busy;

    private final Evaluation query;
    private final Ranker ranker;
    private final SparseHits sparseHits;
    private final Runnable share = this::share;

    /** The last has the range next to its own. */
    private final List<RankingHelper> helpers = new ArrayList<>();

    private TopHits top;
    private boolean counting;
    private boolean skipping;
    private int segment;

    /** The index-wide numbers of its own documents. */
    private int first;

    private int end;

    /** Whether the work on the segment at hand can end early. */
    private boolean divisible;

    private boolean timed;
    private long shareAtNs;

    Ranking(Evaluation query) {
        this.query = query;
        ranker = new Ranker(query.binder.factory);
        sparseHits = new SparseHits(query.deadline());
    }

    /** Offers the matches to the hits. If it is counting, it leaves the segments' counts that it has come by with the query. */
    void rank(TopHits hits, int from, int to, boolean counts, boolean skipsUnscored) {
        top = hits;
        counting = counts;
        skipping = skipsUnscored;
        timed = false;
        try {
            query.deadline().onCheck(replanner != null && top.limit() <= MOST_SHARED_HITS ? share : null);
            rankAlone(from, to);
            query.deadline().onCheck(null);
            while (!helpers.isEmpty()) {
                rest();
                takeOver(helpers.getLast());
                helpers.removeLast();
            }
        } finally {
            query.deadline().onCheck(null);
            rest();
            // They read the snapshot, which the caller is about to release.
            while (!helpers.isEmpty()) {
                helpers.removeLast().stop();
            }
        }
    }

    private void rest() {
        if (busy) {
            busy = false;
            RankingHelper.leaveCore();
        }
    }

    private void takeOver(RankingHelper helper) {
        long[] counts = helper.finish(query.deadline());
        if (counts == null) {
            // It had not begun, or had no memory. If it met a fault, so will this thread.
            rankAlone(helper.first, helper.end);
            return;
        }
        top.addAll(helper.hits);
        first = helper.first;
        Snapshot snapshot = query.snapshot();
        for (segment = snapshot.segmentOf(first); snapshot.base(segment) < helper.end; segment++) {
            addCount(counts[segment]);
        }
    }

    private void rankAlone(int from, int to) {
        Snapshot snapshot = query.snapshot();
        first = from;
        end = to;
        for (segment = from < to ? snapshot.segmentOf(from) : 0; snapshot.base(segment) < end; segment++) {
            divisible = false;
            addCount(rankSegment(snapshot));
        }
    }

    /** Takes the number of matches in the range's part of the segment at hand, or -1. */
    private void addCount(long count) {
        if (counting) {
            long before = query.snapshot().base(segment) < first ? query.counted[segment] : 0;
            query.counted[segment] = before < 0 || count < 0 ? -1 : before + count;
        }
    }

    private long rankSegment(Snapshot snapshot) {
        SegmentBinder binder = query.binder;
        int base = snapshot.base(segment);
        if (isWhole()
                && query.plan.unwrapped(true) instanceof SparsePlan product
                && product.rank(snapshot, segment, top, sparseHits, binder.scratch)) {
            return -1;
        }
        Group group = binder.bind(query.plan, snapshot, segment, true);
        if (group == null) {
            return 0;
        }
        Deletions deletions = snapshot.segments().get(segment).deletions();
        boolean together = counting && ranker.countsWhileRanking(group);
        if (counting && !together && isWhole() && group.required.size() > 1 && !ranker.hasCostly(group)) {
            return countThenRank(snapshot, deletions);
        }
        // Finding a selection's terms or values is most of its cost, so it is opened only once.
        long count = counting && isWhole() ? query.counter.countSelection(group, deletions) : -1;
        narrow();
        if (together) {
            return ranker.rankAndCount(group, deletions, base, top);
        }
        ranker.rank(group, deletions, base, top);
        return isWhole() ? count : -1;
    }

    private boolean isWhole() {
        return first <= query.snapshot().base(segment)
                && end >= query.snapshot().base(segment + 1);
    }

    private void narrow() {
        int base = query.snapshot().base(segment);
        query.binder.factory.narrow(
                Math.max(first - base, 0), Math.min(end, query.snapshot().base(segment + 1)) - base);
        divisible = true;
    }

    /** An intersection is found once, by the count, unless it has many matches. */
    private long countThenRank(Snapshot snapshot, Deletions deletions) {
        Group unscored = query.binder.bind(query.plan, snapshot, segment, false);
        long count = unscored == null ? 0 : query.counter.count(unscored, deletions);
        Group group = count == 0 ? null : query.binder.bind(query.plan, snapshot, segment, true);
        if (group != null) {
            narrow();
            ranker.rankCounted(group, query.counter, deletions, snapshot.base(segment), top);
        }
        return isWhole() ? count : -1;
    }

    private void share() {
        long nowNs = System.nanoTime();
        shareAtNs = timed ? shareAtNs : nowNs + aloneNs;
        timed = true;
        if (nowNs - shareAtNs < 0 || replanner == null) {
            return;
        }
        shareAtNs = nowNs + aloneNs;
        if (!busy) {
            busy = true;
            RankingHelper.takeCore();
        }
        Snapshot snapshot = query.snapshot();
        int unread = divisible ? snapshot.base(segment) + ranker.reached() : snapshot.base(segment + 1);
        int middle = unread + (end - unread) / 2;
        if (middle > first && middle < end && RankingHelper.hasIdleCore()) {
            top.giveUpFrom(middle);
            helpers.add(new RankingHelper(replanner.get(), top.emptyCopy(), middle, end, counting, skipping, aloneNs));
            end = middle;
            helpers.getLast().start();
            if (divisible) {
                narrow();
            }
        }
    }
}
