package dev.dunlin.internal.search.gather;

import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.search.collect.sort.Cursor;
import dev.dunlin.internal.search.gather.Parts.Answer;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.FieldCatalog;
import dev.dunlin.internal.search.plan.GlobalStatistics;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.Statistic;
import dev.dunlin.internal.search.request.Directions;
import dev.dunlin.internal.search.request.Found;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Suggestion;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SequencedMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Snapshots of several indexes in this process. It answers a statistic when that is first needed, so plans always hold. */
public final class LocalIndexes implements GlobalStatistics {
    private final List<String> indexes;
    private final List<Snapshot> snapshots;
    private final long deadlineNs;
    private final Deadline deadline;
    private final JointCatalogs catalogs;
    private final Map<Statistic<?>, Object> answers = new HashMap<>();

    /** Takes at least one index, sorted by name. */
    public LocalIndexes(SequencedMap<String, Snapshot> byName, long deadlineNs) {
        indexes = List.copyOf(byName.keySet());
        snapshots = List.copyOf(byName.values());
        this.deadlineNs = deadlineNs;
        deadline = Deadline.at(deadlineNs);
        catalogs = JointCatalogs.of(snapshots.stream()
                .map(snapshot -> FieldCatalog.STATISTIC.answer(snapshot, deadline))
                .toList());
    }

    /** Runs a whole request. Each hit names its index. */
    public Result search(SearchRequest request, RequestRunner runner) {
        boolean withJson = request.fields() && catalogs.anyStores();
        if (shards() > 1) {
            return Result.of(new MergedSearch(request, new Searched(runner), true).run(), 0, withJson);
        }
        String index = indexes.getFirst();
        SearchRequest own = IndexCursor.of(request, indexes)
                .map(after -> request.withAfter(after.on(index).encode(IndexCursor.keysOf(request))))
                .orElse(request);
        Result result = Result.of(runner.run(snapshots.getFirst(), own, deadlineNs), 0, withJson);
        return result.withHits(
                result.hits().stream().<Hit>map(hit -> new IndexHit(index, hit)).toList());
    }

    /** Runs a suggester on all the indexes as one. */
    public List<Suggestion> suggest(Function<Snapshot, List<Suggestion>> suggester, long limit) {
        return shards() == 1
                ? suggester.apply(snapshots.getFirst())
                : JointCatalogs.bestOf(catalogs.onEach(indexes, this, suggester), limit);
    }

    /** The helpers of a long search ask too, from their own threads. */
    @Override
    @SuppressWarnings("unchecked") // Each answer has the type of its statistic.
    public synchronized <A> A find(Statistic<A> statistic) {
        return (A) answers.computeIfAbsent(statistic, _ -> statistic.answerOfAll(snapshots, deadline));
    }

    @Override
    public boolean lacksAnswers() {
        return false;
    }

    @Override
    public int shards() {
        return snapshots.size();
    }

    /** The indexes as the parts of one search. */
    private final class Searched implements Parts {
        private final RequestRunner runner;

        Searched(RequestRunner runner) {
            this.runner = runner;
        }

        @Override
        public List<String> indexes() {
            return indexes;
        }

        @Override
        public int size() {
            return snapshots.size();
        }

        @Override
        public long deadlineNs() {
            return deadlineNs;
        }

        @Override
        public <T> List<T> plan(Use use, BiFunction<RequestRunner, Snapshot, T> work) {
            return catalogs.onEach(indexes, LocalIndexes.this, blank -> work.apply(runner, blank));
        }

        @Override
        public List<Answer> search(SearchRequest each, Directions directions, List<Cursor> after) {
            List<Snapshot> views = IntStream.range(0, size())
                    .mapToObj(index -> catalogs.view(index, snapshots.get(index), LocalIndexes.this))
                    .toList();
            List<String> cursors = after.stream()
                    .map(place -> place.encode(IndexCursor.keysOf(each)))
                    .toList();
            List<Answer> found = new ArrayList<>();
            for (SearchResult result : SharedPage.run(views, each, cursors, directions, runner, deadlineNs)) {
                found.add(Answer.of(found.size(), result, Found.hitsOf(result), List.of()));
            }
            return found;
        }

        /** A server counts the values against the search's memory. */
        @Override
        public Runnable awaitTurn() {
            return () -> {};
        }
    }
}
