package dev.dunlin.internal.cluster.replica;

import dev.dunlin.internal.base.agent.Futures;
import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.RebuildPlan;
import dev.dunlin.internal.cluster.kafka.Report;
import dev.dunlin.internal.cluster.kafka.Report.Outcome;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.SchemaConflicts;
import dev.dunlin.internal.index.commit.RebuildState;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.index.rebuild.RebuildStep;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.cluster.ClusterException;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Applies the commands about rebuilds. Each replica does the work at its own pace, but a rebuild begins and ends at
 * records of the partition, so all replicas judge every write by the same schemas, also in a replay. One commit has
 * both a command's effect and its offset. The feed's thread owns it, and has no batch under way.
 */
record RebuildApplier(Engine engine, ShardIndexes indexes, BooleanSupplier isStopping) {
    private static final long PAUSE_NS = 1_000_000;

    Outcome begin(String name, Command.Rebuild command, long offset) {
        IndexHandle index = indexes.member(name);
        Map<String, String> bookmarks = after(name, offset, nextStep(index, offset));
        Futures.await(engine.rebuild(
                index, base -> command.settings().forRebuild(base, command.replacesSchema()), bookmarks));
        return decided(index);
    }

    Outcome end(String name, Command.EndRebuild command, long offset) {
        IndexHandle index = indexes.member(name);
        RebuildPlan plan = planOf(index);
        if (command.step() == Command.EndRebuild.ANY_STEP || (command.step() == plan.step() && plan.target() != null)) {
            long step = nextStep(index, offset);
            Map<String, String> bookmarks = after(name, offset, step);
            String failure = command.failure().isEmpty() ? finish(index, bookmarks, step) : command.failure();
            if (failure != null) {
                Futures.<@Nullable Void>await(engine.cancelRebuild(index, failure, bookmarks));
            }
        }
        return decided(index);
    }

    /** Takes over the first shard's settings if they are newer, and then its target or its lack of one. */
    void follow(String name, RebuildPlan plan, long offset) {
        IndexHandle index = indexes.member(name);
        RebuildPlan own = planOf(index);
        if (plan.step() <= own.step()) {
            return;
        }
        if (plan.generation() != own.generation()) {
            IndexOptions present = plan.present().forNewIndex();
            // A declaration through another root may have come before this record here, and after it there.
            if (own.target() == null
                    || !SchemaConflicts.onlyGrew(present, own.target().forNewIndex())) {
                Futures.await(engine.rebuild(index, _ -> present, Map.of(RebuildPlan.STEP, "" + own.step())));
            }
            String failure = finish(index, Map.of(), plan.generation());
            if (failure != null) {
                throw new DunlinException(DunlinException.Kind.BAD_REQUEST, failure);
            }
        }
        Map<String, String> bookmarks = after(name, offset, plan.step());
        Settings target = plan.target();
        if (target != null) {
            Futures.await(engine.rebuild(index, _ -> target.forNewIndex(), bookmarks));
        } else {
            Futures.<@Nullable Void>await(engine.cancelRebuild(index, plan.failure(), bookmarks));
        }
        indexes.refresh(name);
    }

    /** Waits for the end of the rebuild, which in a replay is all of it. Returns null, or why a document does not fit. */
    private @Nullable String finish(IndexHandle index, Map<String, String> others, long generation) {
        Map<String, String> bookmarks = new TreeMap<>(others);
        bookmarks.put(RebuildPlan.GENERATION, "" + generation);
        CompletableFuture<@Nullable Void> done = engine.finishRebuild(index, bookmarks);
        while (!done.isDone()) {
            if (isStopping.getAsBoolean()) {
                throw new ClusterException("the replica is stopping");
            }
            LockSupport.parkNanos(PAUSE_NS);
        }
        try {
            Futures.<@Nullable Void>await(done);
            return null;
        } catch (DunlinException e) {
            if (RebuildStep.isMisfit(e)) {
                return index.rebuild().failure();
            }
            throw e;
        }
    }

    /** The offset keeps the steps of an index apart from those of a dropped one of its name. */
    private static long nextStep(IndexHandle index, long offset) {
        return Math.max(planOf(index).step(), offset) + 1;
    }

    private Map<String, String> after(String name, long offset, long step) {
        Map<String, String> bookmarks = indexes.changesFor(name, offset + 1);
        bookmarks.put(RebuildPlan.STEP, "" + step);
        return bookmarks;
    }

    private Outcome decided(IndexHandle index) {
        indexes.refresh(index.name());
        return Outcome.DONE.withPlan(planOf(index));
    }

    /** A failure of a rebuild that is still under way is this replica's own, and so no part of the plan. */
    private static RebuildPlan planOf(IndexHandle index) {
        try (IndexSnapshot held = index.acquire()) {
            IndexOptions target = held.rebuild().target();
            return new RebuildPlan(
                    RebuildPlan.stepIn(held.bookmarks()),
                    RebuildPlan.generationIn(held.bookmarks()),
                    Settings.of(held.snapshot().schema().options()),
                    target == null ? null : Settings.of(target),
                    target == null ? held.rebuild().failure() : "");
        }
    }

    /** Returns what roots must hear of the rebuilds under way. Any thread may call it. */
    static List<Report.Rebuilding> reports(Engine engine) {
        List<Report.Rebuilding> reports = new ArrayList<>();
        for (String name : engine.indexNames()) {
            try (IndexSnapshot held = engine.index(name).acquire()) {
                RebuildState state = held.rebuild();
                if (state.target() != null) {
                    long step = RebuildPlan.stepIn(held.bookmarks());
                    reports.add(new Report.Rebuilding(name, step, state.caughtUp(), state.failure()));
                }
            } catch (DunlinException _) {
                // The index has just been dropped.
            }
        }
        return reports;
    }
}
