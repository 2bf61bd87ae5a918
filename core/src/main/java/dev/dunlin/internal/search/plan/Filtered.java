package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Packer;
import dev.dunlin.internal.base.util.Unpacker;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.SegmentView;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** A statistic of only those documents that pass some filters. */
public record Filtered<A>(List<String> filters, Statistic<A> statistic) implements Statistic<A> {
    /** The statistics of one round have one deadline, and share their views for as long as that lives. */
    private static final ThreadLocal<Map<Deadline, Map<List<Object>, Snapshot>>> VIEWS =
            ThreadLocal.withInitial(WeakHashMap::new);

    /** Returns a snapshot in which the documents that fail a filter count as deleted, on every shard. */
    public static Snapshot view(Snapshot snapshot, List<String> filters, long deadlineNs) {
        if (filters.isEmpty()) {
            return snapshot;
        }
        SearchRequest request = SearchRequest.of("*").withLimit(0).withOption(SearchOption.FILTER, filters);
        Searcher searcher = new Searcher();
        List<SegmentView> views = new ArrayList<>();
        try {
            Evaluation passing = searcher.prepare(snapshot, request, List.of(), deadlineNs);
            for (SegmentView view : snapshot.segments()) {
                Deletions failing = allBut(passing.matches(views.size(), false), view);
                views.add(new SegmentView(view.segment(), failing, view.firstSerial()));
            }
        } finally {
            searcher.release();
        }
        GlobalStatistics index = snapshot.global();
        return snapshot.withViews(views, index == null ? null : under(filters, index));
    }

    private static Deletions allBut(@Nullable Matches matches, SegmentView view) {
        Deletions.Editor failing = view.deletions().edit();
        int next = 0;
        while (matches != null && matches.next(0)) {
            for (int i = 0; i < matches.count(); i++, next++) {
                for (; next < matches.documents[i]; next++) {
                    failing.delete(next);
                }
            }
        }
        for (; next < view.segment().documentCount(); next++) {
            failing.delete(next);
        }
        return failing.build();
    }

    private static GlobalStatistics under(List<String> filters, GlobalStatistics index) {
        return new GlobalStatistics() {
            @Override
            public <B> @Nullable B find(Statistic<B> statistic) {
                return index.find(new Filtered<>(filters, statistic));
            }

            @Override
            public boolean lacksAnswers() {
                return index.lacksAnswers();
            }

            @Override
            public int shards() {
                return index.shards();
            }
        };
    }

    @Override
    public A answer(Snapshot shard, Deadline deadline) {
        Snapshot passing = VIEWS.get()
                .computeIfAbsent(deadline, _ -> new HashMap<>())
                .computeIfAbsent(List.of(shard, filters), _ -> view(shard, filters, deadline.timeNs()));
        return statistic.answer(passing, deadline);
    }

    @Override
    public A merge(A one, A other) {
        return statistic.merge(one, other);
    }

    @Override
    public void packAnswer(A answer, Packer out) {
        statistic.packAnswer(answer, out);
    }

    @Override
    public A unpackAnswer(Unpacker in) {
        return statistic.unpackAnswer(in);
    }
}
