package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.cluster.root.link.Fanout;
import dev.dunlin.internal.cluster.shard.KnownStatistics;
import dev.dunlin.internal.cluster.shard.ShardSearch;
import dev.dunlin.internal.cluster.shard.ShardSearch.HitOrder;
import dev.dunlin.internal.protocol.messages.ShardReadKind;
import dev.dunlin.internal.search.collect.sort.Cursor;
import dev.dunlin.internal.search.gather.JointCatalogs;
import dev.dunlin.internal.search.gather.Parts;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.internal.search.plan.Statistic;
import dev.dunlin.internal.search.request.Directions;
import dev.dunlin.internal.search.request.RequestRunner;
import dev.dunlin.model.SearchRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The shards of the indexes that one search of a root covers. A round asks each node for all of them at once. */
record ShardParts(Fanout fanout, StatisticsGatherer gatherer, Workers workers) implements Parts {
    @Override
    public List<String> indexes() {
        return fanout.indexes();
    }

    @Override
    public int size() {
        return gatherer.shards();
    }

    @Override
    public long deadlineNs() {
        return fanout.deadlineNs();
    }

    @Override
    public <T> List<T> plan(Use use, BiFunction<RequestRunner, Snapshot, T> work) {
        return gatherer.settleEach(use, (planner, blank) -> work.apply(planner.runner, blank));
    }

    @Override
    public @Nullable List<Answer> search(SearchRequest each, Directions directions, List<Cursor> after) {
        HitOrder order = new HitOrder(each.sort());
        KnownStatistics statistics = gatherer.statistics();
        List<Statistic<?>> basis = statistics.basis(indexes());
        JointCatalogs catalogs = gatherer.isUneven() ? gatherer.catalogs() : null;
        byte[] search = new ShardSearch(each, directions, catalogs, statistics).pack();
        List<Fanout.Reply> replies = fanout.ask(ShardReadKind.SEARCH, shard -> {
            List<String> cursors =
                    after.stream().map(place -> order.cursorOn(shard, place)).toList();
            return ShardSearch.address(search, cursors, gatherer.assumption(shard, basis));
        });
        List<Answer> answers = new ArrayList<>();
        boolean held = true;
        for (Fanout.Reply reply : replies) {
            if (reply.body().flag()) {
                for (int index = 0; index < indexes().size(); index++) {
                    answers.add(ShardSearch.unpackAnswer(reply.body(), order, index, reply.shard()));
                }
            } else {
                gatherer.accept(reply, basis);
                held = false;
            }
        }
        gatherer.endAssuming();
        return held ? answers : null;
    }

    @Override
    public Runnable awaitTurn() {
        workers.beginDeepFacets(deadlineNs());
        return workers::endDeepFacets;
    }
}
