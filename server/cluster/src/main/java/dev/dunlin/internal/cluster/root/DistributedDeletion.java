package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.service.Change;
import dev.dunlin.internal.search.gather.Parts.Use;
import dev.dunlin.internal.search.plan.Now;
import dev.dunlin.model.DunlinException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** A delete by query through a root, which checks the query once for all shards. */
final class DistributedDeletion {
    private DistributedDeletion() {}

    /** It starts only once the query has passed its check. Its connection is not read meanwhile, which keeps the order. */
    static Change<WriteBatch> after(Change<Long> check, byte[] query, Function<WriteBatch, Change<?>> writer) {
        WriteBatch batch = new WriteBatch();
        batch.deleteByQuery(query, 0, query.length);
        Change<WriteBatch> publish = writer.apply(batch).then(_ -> throwRefusal(batch));
        return () -> {
            CompletableFuture<Long> now = check.start();
            if (now == null || !now.isDone()) {
                return null;
            }
            // The stamp tells the replicas that the query was checked.
            batch.stamp(now.join());
            return publish.start();
        };
    }

    /** Checks the query against the fields of the whole index, and returns the time that {@code now} stands for. */
    static long check(StatisticsGatherer gatherer, byte[] query, long deadlineNs) {
        return gatherer.settle(Use.ANSWER, (planner, blank) -> {
            planner.searcher.forEachMatch(blank, query, 0, query.length, deadlineNs, (_, _) -> {});
            return Objects.requireNonNull(gatherer.find(Now.STATISTIC));
        });
    }

    private static WriteBatch throwRefusal(WriteBatch deletion) {
        DunlinException error = deletion.error(0);
        if (error == null) {
            return deletion;
        }
        String partly = "some shards deleted their matches, but one refused: " + error.getMessage();
        throw deletion.removed(0) == 0
                ? error
                : new RequestFailure(RequestFailure.codeOf(error.kind()), partly).withOutcomeUnknown();
    }
}
