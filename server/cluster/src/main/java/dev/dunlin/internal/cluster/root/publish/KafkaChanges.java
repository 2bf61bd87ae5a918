package dev.dunlin.internal.cluster.root.publish;

import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Report.Outcome;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.cluster.root.Changes;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.commit.IndexDirectories;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Makes changes through the write topic. Kafka orders each partition alone, so a change to all shards is arranged to
 * be finished by repeating it, should its root die halfway.
 */
final class KafkaChanges implements Changes {
    private static final Command EXISTS = new Command.Check(Schema.empty());

    private final Publisher publisher;
    private final ReplicaRegistry registry;
    private final Topics topics;
    private final ChangeQueues queues = new ChangeQueues();

    KafkaChanges(Publisher publisher, ReplicaRegistry registry, Topics topics) {
        this.publisher = publisher;
        this.registry = registry;
        this.topics = topics;
    }

    @Override
    public boolean hasRoom() {
        return publisher.hasRoom();
    }

    @Override
    public CompletableFuture<?> write(String index, WriteBatch batch) {
        return attempt(index, () -> {
            BatchSplit split = new BatchSplit(batch, topics);
            split.parts.forEach(part -> checkHeard(part.shard()));
            List<CompletableFuture<Outcome>> sent = split.parts.stream()
                    .map(part -> publisher.send(part.shard(), index, new Command.Write(part.batch())))
                    .toList();
            // With nothing to send, the client must still learn whether the index exists.
            CompletableFuture<?> done = sent.isEmpty()
                    ? publisher.send(checkHeard(0), index, EXISTS).thenAccept(Outcome::check)
                    : all(sent).thenAccept(outcomes -> split.join(checkAll(outcomes)));
            return done.thenRun(() -> batch.setSequence(registry.sequence()));
        });
    }

    @Override
    public CompletableFuture<?> apply(String index, Command command) {
        if (command instanceof Command.ChangeAliases) {
            return publisher.send(checkHeard(0), index, command).thenAccept(Outcome::check);
        }
        Supplier<CompletableFuture<?>> change = () -> attempt(index, () -> applyOnAll(index, command));
        return switch (command) {
            case Command.Merge _ -> change.get();
            case Command.Drop _, Command.Rebuild _, Command.EndRebuild _ -> queues.enqueue(index, change);
            case Command.Create create when !create.ifMissing() -> queues.enqueue(index, change);
            default -> queues.share(index, command, change);
        };
    }

    private CompletableFuture<?> applyOnAll(String index, Command command) {
        IntStream.range(0, topics.shards()).forEach(this::checkHeard);
        return switch (command) {
            // An index that all shards have is not created, so that this cannot undo a part of another root's drop.
            case Command.Create(Settings settings, boolean ifMissing, String _)
            when ifMissing ->
                ensureWherePresent(index, usable(settings))
                        .thenCompose(outcomes -> outcomes.stream().anyMatch(Outcome::lacksIndex)
                                ? createOnAll(index, command)
                                : CompletableFuture.allOf());
            case Command.Create create -> createOnAll(index, new Command.Create(usable(create.settings()), false));
            case Command.Ensure(Settings settings) ->
                ensureWherePresent(index, usable(settings)).thenAccept(Outcome::checkEach);
            case Command.Declare(Schema added) ->
                check(index, usable(new Settings(null, null, null, null, added)).schema())
                        .thenCompose(_ -> broadcast(0, index, command))
                        .thenAccept(KafkaChanges::checkAll);
            case Command.Rebuild _, Command.EndRebuild _ -> decideOnFirst(index, command);
            case Command.Drop _ -> dropOnAll(index);
            default -> broadcast(0, index, command).thenAccept(Outcome::checkEach);
        };
    }

    /** Roots are upgraded last. Settings that only some replicas could use would set those apart from the others. */
    private static Settings usable(Settings settings) {
        IndexOptions options = settings.over(IndexOptions.defaults()).withSchema(settings.schema());
        var _ = new Fields(options);
        return settings;
    }

    /** The first shard decides, among roots that race too. The others are then given exactly what it has. */
    private CompletableFuture<Void> createOnAll(String index, Command create) {
        return refuseUnfinishedDrop(index)
                .thenCompose(_ -> publisher.send(0, index, create))
                .thenCompose(first -> {
                    Settings decided = first.settings();
                    CompletableFuture<List<Outcome>> others =
                            decided == null ? all(List.of()) : broadcast(1, index, new Command.Create(decided, true));
                    return others.thenAccept(outcomes -> {
                        first.check();
                        Outcome.checkEach(outcomes);
                    });
                });
    }

    /**
     * The first shard is the first both to get an index and to lose it. So if another has it, and the first then lacks
     * it, a drop has stopped halfway.
     */
    private CompletableFuture<?> refuseUnfinishedDrop(String index) {

        return broadcast(1, index, EXISTS).thenCompose(others -> {
            if (others.stream().allMatch(Outcome::lacksIndex)) {
                return CompletableFuture.allOf();
            }
            return publisher.send(0, index, EXISTS).thenAccept(first -> {
                if (first.lacksIndex()) {
                    throw new DunlinException(
                            DunlinException.Kind.BAD_REQUEST,
                            "some shards still have an earlier index named \"" + index + "\": drop it first");
                }
            });
        });
    }

    private CompletableFuture<List<Outcome>> ensureWherePresent(String index, Settings settings) {
        return check(index, settings.schema())
                .thenCompose(_ -> broadcast(0, index, new Command.Ensure(settings)))
                .thenApply(KafkaChanges::checkWherePresent);
    }

    /** A declaration cannot be taken back, so no shard gets it unless all that have the index would accept it. */
    private CompletableFuture<?> check(String index, Schema added) {
        return added.isEmpty()
                ? CompletableFuture.allOf()
                : broadcast(0, index, new Command.Check(added)).thenAccept(KafkaChanges::checkWherePresent);
    }

    private CompletableFuture<?> decideOnFirst(String index, Command command) {
        return publisher.send(0, index, command).thenCompose(first -> {
            first.check();
            return broadcast(1, index, new Command.FollowPlan(Objects.requireNonNull(first.plan())))
                    .thenAccept(Outcome::checkEach);
        });
    }

    private CompletableFuture<?> dropOnAll(String index) {
        return publisher.send(0, index, new Command.Drop()).thenCompose(first -> {
            checkWherePresent(List.of(first));
            return broadcast(1, index, new Command.Drop()).thenAccept(others -> {
                checkWherePresent(others);
                if (others.stream().allMatch(other -> other.failure() != null)) {
                    first.check();
                }
            });
        });
    }

    /** Throws the first failure. If other shards succeeded, the client must not take it that nothing was changed. */
    private static List<Outcome> checkAll(List<Outcome> outcomes) {
        for (Outcome outcome : outcomes) {
            DunlinException failure = outcome.failure();
            if (failure != null && outcomes.stream().anyMatch(other -> other.failure() == null)) {
                String partly = "only some shards took the change: " + failure.getMessage();
                throw new RequestFailure(RequestFailure.codeOf(failure.kind()), partly).withOutcomeUnknown();
            }
            outcome.check();
        }
        return outcomes;
    }

    private static List<Outcome> checkWherePresent(List<Outcome> outcomes) {
        Outcome.checkEach(
                outcomes.stream().filter(outcome -> !outcome.lacksIndex()).toList());
        return outcomes;
    }

    private CompletableFuture<List<Outcome>> broadcast(int firstShard, String index, Command command) {
        return all(IntStream.range(firstShard, topics.shards())
                .mapToObj(shard -> publisher.send(shard, index, command))
                .toList());
    }

    private static CompletableFuture<List<Outcome>> all(List<CompletableFuture<Outcome>> sent) {
        return CompletableFuture.allOf(sent.toArray(CompletableFuture<?>[]::new))
                .thenApply(_ -> sent.stream().map(CompletableFuture::join).toList());
    }

    private static CompletableFuture<?> attempt(String index, Supplier<CompletableFuture<?>> change) {
        try {
            IndexDirectories.checkName(index);
            return change.get();
        } catch (RequestFailure | DunlinException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Refuses a change while nothing has been sent, so that the client knows where it stands. */
    private int checkHeard(int shard) {
        if (!registry.isHeard(shard)) {
            throw new RequestFailure(
                    ErrorCode.UNAVAILABLE,
                    "no replica of shard " + shard + " is heard through Kafka: either they or Kafka are down");
        }
        return shard;
    }

    /**
     * Has the changes that take several steps follow one another, for each index. A drop between two steps of a creation
     * would leave the index on some shards only. Thread-safe.
     */
    private static final class ChangeQueues {
        private record Key(String index, Command command) {}

        private final Map<String, CompletableFuture<?>> latest = new ConcurrentHashMap<>();
        private final Map<Key, CompletableFuture<?>> waiting = new ConcurrentHashMap<>();

        /**
         * Like {@link #enqueue}, for a change that does nothing when it is repeated. Equal ones that wait share one turn, so any
         * number of writers that all make sure of their index take no longer than two of them.
         */
        synchronized CompletableFuture<?> share(String index, Command command, Supplier<CompletableFuture<?>> change) {
            Key key = new Key(index, command);
            CompletableFuture<?> shared = waiting.get(key);
            if (shared == null) {
                CompletableFuture<Key> listed = new CompletableFuture<>();
                shared = enqueue(index, () -> listed.thenAccept(waiting::remove).thenCompose(_ -> change.get()));
                waiting.put(key, shared);
                listed.complete(key);
            }
            return shared;
        }

        /** Starts the change once the earlier ones have ended in any way: at once, if there are none. It must not block. */
        synchronized CompletableFuture<?> enqueue(String index, Supplier<CompletableFuture<?>> change) {
            CompletableFuture<?> result = latest.getOrDefault(index, CompletableFuture.allOf())
                    .handle((_, _) -> true)
                    .thenCompose(_ -> change.get());
            latest.put(index, result);
            var _ = result.whenComplete((_, _) -> latest.remove(index, result));
            return result;
        }
    }
}
