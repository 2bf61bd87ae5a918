package dev.dunlin.internal.cluster.replica;

import dev.dunlin.internal.base.agent.Futures;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Envelope;
import dev.dunlin.internal.cluster.kafka.RebuildPlan;
import dev.dunlin.internal.cluster.kafka.Report.Outcome;
import dev.dunlin.internal.cluster.replica.Relays.SourceOffset;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.SchemaConflicts;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.commit.Bookmarks;
import dev.dunlin.internal.index.commit.IndexDirectories;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.cluster.ClusterException;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Tier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Applies commands in the order of their offsets. What comes of one depends on those before it and on nothing else, so
 * replicas stay equal: a fault of this machine's is never an outcome, but stops the replica. The feed's thread owns it.
 */
final class Applier {
    private static final Set<DunlinException.Kind> OUTCOMES = Set.of(
            DunlinException.Kind.BAD_REQUEST, DunlinException.Kind.LIMIT_EXCEEDED, DunlinException.Kind.NO_SUCH_INDEX);

    private final ShardIndexes indexes;
    private final Engine engine;
    private final Outbox outbox;
    private final RebuildApplier rebuilds;

    /** What is to be said once the batches under way are searchable. */
    private final List<Runnable> afterwards = new ArrayList<>();

    Applier(Engine engine, ShardIndexes indexes, Outbox outbox, BooleanSupplier isStopping) {
        rebuilds = new RebuildApplier(engine, indexes, isStopping);
        this.indexes = indexes;
        this.engine = engine;
        this.outbox = outbox;
    }

    void apply(Envelope envelope, long offset) {
        if (indexes.hasApplied(envelope.index(), offset)) {
            return;
        }
        try {
            switch (envelope.command()) {
                case Command.Write(WriteBatch batch) -> {
                    indexes.submit(indexes.member(envelope.index()).name(), batch, offset + 1, Map.of());
                    answer(envelope, offset, () -> Outcome.of(batch));
                }
                case Command.Relay relay -> relay(envelope.index(), relay, offset);
                case Command.Merge(String tier) -> merge(envelope, tier, offset);
                default -> {
                    indexes.settle();
                    Outcome outcome = administer(envelope.command(), envelope.index(), offset);
                    outbox.tellAliases(indexes.aliases());
                    answer(envelope, offset, () -> outcome);
                }
            }
        } catch (DunlinException e) {
            if (!OUTCOMES.contains(e.kind())) {
                throw e;
            }
            answer(envelope, offset, () -> Outcome.failed(e));
        }
    }

    private void relay(String index, Command.Relay relay, long offset) {
        String bookmark = SourceOffset.bookmark(relay.source());
        if (!indexes.isMember(index) || !SourceOffset.isNext(relay, indexes.bookmarks(index))) {
            return;
        }
        indexes.submit(index, relay.batch(), offset + 1, Map.of(bookmark, relay.to()));
        afterwards.add(() -> {
            Map<Long, String> reasons = new TreeMap<>(relay.unusable());
            Map<Integer, DunlinException> errors = relay.batch().errors();
            errors.forEach((record, error) -> reasons.put(relay.offsets().get(record), Failures.message(error)));
            reasons.forEach((at, reason) -> outbox.badRecord(relay.source(), at, reason));
        });
    }

    /**
     * Carries out a command about a whole index, with no batch under way. Each may be repeated after a crash, since no
     * later record has been applied by then, and leaves the same state.
     */
    private Outcome administer(Command command, String index, long offset) {
        switch (command) {
            case Command.Create create -> {
                return create(index, create, offset);
            }
            case Command.Ensure(Settings settings) -> ensure(index, settings);
            case Command.Check(Schema added) -> check(index, added);
            case Command.Declare(Schema added) ->
                Futures.<@Nullable Void>await(engine.declare(indexes.member(index), added));
            case Command.Rebuild rebuild -> {
                return rebuilds.begin(index, rebuild, offset);
            }
            case Command.EndRebuild end -> {
                return rebuilds.end(index, end, offset);
            }
            case Command.FollowPlan(RebuildPlan plan) -> rebuilds.follow(index, plan, offset);
            case Command.Drop() -> indexes.drop(indexes.member(index).name(), offset);
            case Command.ChangeAliases(List<AliasChange> changes) -> indexes.changeAliases(changes, offset);
            case Command.Adopt(Map<String, Long> fingerprints) ->
                fingerprints.forEach((name, fingerprint) -> adopt(name, fingerprint, offset));
            case Command.Write _, Command.Relay _, Command.Merge _ ->
                throw new IllegalArgumentException("writes go on during " + command);
        }
        return Outcome.DONE;
    }

    /** Begins a merge. Writes go on meanwhile, so the fields of deleted documents are freed now and not at its end. */
    private void merge(Envelope envelope, String tier, long offset) {
        indexes.settle();
        IndexHandle index = indexes.member(envelope.index());
        Tier target = Tier.of(tier);
        indexes.submit(index.name(), new WriteBatch(), offset, Map.of(Bookmarks.FIELDS, ""));
        indexes.settle();
        var _ = engine.merge(index, target)
                .handle((_, failure) -> failure == null
                        ? Outcome.DONE
                        : Outcome.failed(Failures.of("merging " + index.name(), failure)))
                .thenAcceptAsync(outcome -> outbox.receipt(envelope, offset, outcome));
    }

    private Outcome create(String name, Command.Create command, long offset) {
        Settings given = command.settings();
        Outcome outcome = Outcome.DONE;
        if (!indexes.isMember(name)) {
            indexes.checkFree(name, offset);
            createAnew(name, given.forNewIndex().withAnalyzer(command.analyzer()));
            indexes.admit(name, offset + 1);
        } else if (command.ifMissing()) {
            ensure(name, given);
        } else {
            String problem = "an index named \"" + name + "\" exists already";
            outcome = Outcome.failed(new DunlinException(DunlinException.Kind.INDEX_EXISTS, problem));
        }
        return outcome.withSettings(Settings.of(engine.index(name).options()));
    }

    private void ensure(String name, Settings given) {
        IndexOptions options = indexes.member(name).options();
        if (!given.over(options).equals(options)) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST,
                    "the index " + name + " has " + options + ", and cannot change to " + given.over(options));
        }
        Futures.<@Nullable Void>await(engine.declare(indexes.member(name), given.schema()));
    }

    private void createAnew(String name, IndexOptions options) {
        // What is wrong with the request is an outcome. What goes wrong after these checks is this machine's fault.
        IndexDirectories.checkName(name);
        IndexOptions checked = new Fields(options).options();
        dropLeftover(name);
        try {
            Futures.await(engine.create(name, checked));
        } catch (DunlinException e) {
            throw new ClusterException("cannot create the index " + name + ": " + e.getMessage(), e);
        }
    }

    /** A crash between creating an index and giving it its offset leaves an unadopted index that was never written to. */
    private void dropLeftover(String name) {
        if (!indexes.unadopted.contains(name)) {
            return;
        }
        if (engine.index(name).stats().sequence() > 0
                || engine.index(name).stats().documents() > 0) {
            throw new ClusterException("the cluster has created an index " + name + ", and the data folder has another"
                    + " of that name. Start from an empty folder, or from a backup of another replica of this shard");
        }
        Futures.<@Nullable Void>await(engine.drop(name));
        indexes.unadopted.remove(name);
    }

    private void check(String name, Schema added) {
        IndexHandle index = indexes.member(name);
        Fields before = new Fields(index.options());
        Fields after = new Fields(before.options().withSchema(before.schema().with(added)));
        try (IndexSnapshot snapshot = index.acquire()) {
            SchemaConflicts.grow(snapshot.rebuild().target(), added);
            SchemaConflicts.refuse(before, after, snapshot.snapshot().segments());
        }
    }

    private void adopt(String name, long fingerprint, long offset) {
        if (indexes.unadopted.contains(name)) {
            if (AdoptionChecks.fingerprint(engine.index(name)) != fingerprint) {
                throw notAdopted(name, "has a copy with other documents");
            }
            // At this record and not after it: a crash may leave others of its indexes to be adopted.
            indexes.admit(name, offset);
        } else if (!indexes.isMember(name) && !indexes.isReplay(offset)) {
            throw notAdopted(name, "lacks it");
        }
    }

    private static ClusterException notAdopted(String name, String problem) {
        return new ClusterException("the cluster has adopted the index " + Printable.of(name, 64)
                + ", whose documents did not come through Kafka, and the data folder " + problem
                + ". Copy in the shard that was adopted, or start from a backup of another replica of this shard");
    }

    private void answer(Envelope envelope, long offset, Supplier<Outcome> outcome) {
        // In a replay, an index may be missing only because a later record dropped it.
        if (!indexes.isReplay(offset)) {
            afterwards.add(() -> outbox.receipt(envelope, offset, outcome.get()));
        }
    }

    /** Sends the receipts. Call it when the indexes have settled and the progress says so. */
    void report() {
        afterwards.forEach(Runnable::run);
        afterwards.clear();
    }
}
