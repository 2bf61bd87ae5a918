package dev.dunlin.internal.search.collect.sort;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.search.collect.sort.ZoneWalk.NodeQueue;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.search.match.TopHits;
import dev.dunlin.internal.search.plan.Collector;
import dev.dunlin.internal.search.plan.Evaluation;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.ValueField;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.model.SortKey;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the first matches of a query in any order, perhaps after a cursor. One thread owns it. */
public final class Sorter {
    /**
     * A hit.
     *
     * @param document its number in the whole index
     * @param values its value for each key
     */
    public record Sorted(int document, float score, List<@Nullable Object> values) {}

    private final Scratch scratch = new Scratch();
    private final NodeQueue queue = new NodeQueue();
    private final int[] rows = new int[Blocks.BUFFER];

    /** Collects up to a limit of hits, which may be 0, by one key or more. They are valid until the query is ranked again. */
    public Collector<List<Sorted>> collector(Evaluation query, List<SortKey> sort, int limit, @Nullable Cursor after) {
        if (sort.size() == 1 && sort.getFirst().equals(SortKey.BEST)) {
            // The best hits skip by score, so they never join a pass through all the matches.
            return () -> limit == 0 ? List.of() : best(query, limit, after);
        }
        scratch.recycle();
        Key[] keys = new Key[sort.size() + 1];
        List<Object> order = new ArrayList<>(sort);
        Arrays.setAll(keys, i -> keyOf(i < sort.size() ? sort.get(i) : SortKey.OLDEST, query, order));
        return limit == 0 ? List::of : new ByKeys(query, keys, order, limit, after);
    }

    private List<Sorted> best(Evaluation query, int limit, @Nullable Cursor after) {
        if (after != null && query.scoresAlike()) {
            // The hits are then in the order of writing, where a cursor's place is found at once.
            List<Sorted> next = collector(
                            query,
                            List.of(SortKey.OLDEST, SortKey.BEST),
                            limit,
                            new Cursor(Arrays.asList(null, after.values().getFirst()), after.serial()))
                    .finish();
            if (!next.isEmpty()
                    && Float.valueOf(next.getFirst().score())
                            .equals(after.values().getFirst())) {
                return next.stream()
                        .map(hit -> new Sorted(hit.document(), hit.score(), after.values()))
                        .toList();
            }
        }
        TopHits top = query.startHits(limit);
        if (after != null) {
            top.startAt(
                    (Float) Objects.requireNonNull(after.values().getFirst()),
                    query.snapshot().firstAfter(after.serial()));
        }
        int count = query.rank();
        // Each is made when it is asked for, so the hits before a deep page take no objects.
        return new AbstractList<>() {
            @Override
            public Sorted get(int rank) {
                float score = top.score(Objects.checkIndex(rank, count));
                return new Sorted(query.hitToRead(rank), score, List.of(score));
            }

            @Override
            public int size() {
                return count;
            }
        };
    }

    /** Adds a field to what the order depends on, since its values may come from other columns in a later snapshot. */
    private Key keyOf(SortKey key, Evaluation query, List<Object> order) {
        if (key.field().equals(SortKey.BEST.field())) {
            return new RankKey.Score(key.descending());
        }
        if (key.field().equals(SortKey.OLDEST.field())) {
            return new RankKey.Written(key.descending(), query.snapshot());
        }
        if (key.field().equals(SortKey.ID.field())) {
            return new ValueKey.Id(key.descending());
        }
        ValueField field = ValueField.of(query.snapshot(), key.field(), "sorted by");
        order.add(field);
        if (!field.isSingle()) {
            return new ValueKey.Mixed(key.descending(), field, scratch);
        }
        Range required = field.numeric() ? query.requiredRange(field.numbers().getFirst()) : null;
        return new FieldKey(key.descending(), field, required, scratch);
    }

    private static SortedHits.Entry entryOf(Cursor cursor, Key[] keys) {
        SortedHits.Entry entry = new SortedHits.Entry(keys.length);
        for (int i = 0; i < keys.length; i++) {
            keys[i].restore(cursor, i < cursor.values().size() ? cursor.values().get(i) : null, entry.cells[i]);
        }
        return entry;
    }

    /** Collects hits in an order other than the best first. */
    private final class ByKeys implements Collector<List<Sorted>> {
        private final Evaluation query;
        private final Key[] keys;
        private final List<Object> order;
        private final boolean scoring;
        private final SortedHits hits;
        private final SegmentSorter sorter;
        private final BitSet collected = new BitSet();

        ByKeys(Evaluation query, Key[] keys, List<Object> order, int limit, @Nullable Cursor after) {
            this.query = query;
            this.keys = keys;
            this.order = order;
            scoring = Arrays.stream(keys).anyMatch(RankKey.Score.class::isInstance);
            hits = new SortedHits(keys, limit, after == null ? null : entryOf(after, keys), rows);
            sorter = new SegmentSorter(hits, queue, query.deadline());
        }

        /** The latest dates are likely to be in the newest segment. */
        @Override
        public boolean prefersNewestFirst() {
            return keys[0].descending && !(keys[0] instanceof RankKey.Score);
        }

        /** It joins a pass only where it would itself read about all the matches. */
        @Override
        public @Nullable Consumer<Matches> turnTo(int segment, Matches matches) {
            if (scoring || keys[0] instanceof RankKey || SegmentSorter.maySkipMany(matches)) {
                return null;
            }
            collected.set(segment);
            hits.turnTo(
                    query.snapshot().segments().get(segment).segment(),
                    query.snapshot().base(segment));
            return sorter::offer;
        }

        @Override
        public List<Sorted> finish() {
            collectRest();
            List<Sorted> sorted = new ArrayList<>();
            for (SortedHits.Entry entry : hits.finish(query.deadline())) {
                query.deadline().step();
                // The last key is the order of writing, which only breaks ties.
                List<@Nullable Object> values = new ArrayList<>(keys.length - 1);
                for (int key = 0; key < keys.length - 1; key++) {
                    values.add(keys[key].shown(entry.cells[key]));
                }
                sorted.add(new Sorted(entry.document, entry.score, Collections.unmodifiableList(values)));
            }
            return sorted;
        }

        private void collectRest() {
            Snapshot snapshot = query.snapshot();
            int segments = snapshot.segments().size();
            RunWalk walk =
                    hits.after() != null && !(keys[0] instanceof RankKey) && SortedRuns.fit(snapshot.base(segments))
                            ? new RunWalk(query, hits, sorter, order, scoring)
                            : null;
            for (int i = 0; i < segments && !(keys[0] instanceof RankKey.Written && hits.last() != null); i++) {
                int index = prefersNewestFirst() ? segments - 1 - i : i;
                Matches matches = collected.get(index) ? null : query.matches(index, scoring);
                if (matches != null) {
                    Segment segment = snapshot.segments().get(index).segment();
                    hits.turnTo(segment, snapshot.base(index));
                    if (walk == null) {
                        sorter.sort(matches, snapshot.base(index), segment.documentCount());
                    } else {
                        walk.start(index, matches);
                    }
                }
            }
            if (walk != null) {
                walk.finish();
            }
        }
    }
}
