package dev.dunlin.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.Dunlin;
import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.cluster.replica.Replication;
import dev.dunlin.internal.cluster.root.Changes;
import dev.dunlin.internal.cluster.root.publish.Publisher;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.cluster.ClusterOptions;
import dev.dunlin.internal.node.cluster.ReplicaOptions;
import dev.dunlin.model.Document;
import dev.dunlin.model.Durability;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.Update;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.agrona.CloseHelper;

/** Replicas and a root's publisher in this process, on a fake Kafka. */
final class Rig implements AutoCloseable {
    static final String WRITES = "test.writes";
    static final String INDEX = "books";

    /** A running replica. */
    record Member(int shard, Path folder, Engine engine, Replication replication) implements AutoCloseable {
        /** Returns the documents of an index as they are on disk, in the order of writing. */
        List<String> documents(String index) {
            return documentsIn(folder, index);
        }

        @Override
        public void close() {
            replication.close();
            engine.close();
        }
    }

    final FakeKafka kafka;
    final List<String> notices = new CopyOnWriteArrayList<>();
    final AtomicLong clockNs = new AtomicLong();
    final Path scratch;
    final ClusterOptions options;
    private final List<Member> members = new ArrayList<>();
    private Publisher publisher;

    Rig(Path scratch, int shards) {
        this(scratch, shards, new FakeKafka());
    }

    /** Makes the cluster's topics anew, beside any others. */
    Rig(Path scratch, int shards, FakeKafka kafka) {
        this.kafka = kafka;
        this.scratch = scratch;
        options = new ClusterOptions("fake", Map.of(), "test", shards, notices::add);
        kafka.createDurable(WRITES, shards);
        kafka.createTransient("test.reports");
    }

    Member start(String name, int shard) {
        return start(name, new ReplicaOptions(shard, name, false, List.of()));
    }

    Member start(String name, ReplicaOptions replica) {
        publisher();
        Path folder = scratch.resolve(name);
        Replication replication = new Replication(kafka, Topics.open(kafka, options), options, replica);
        Engine engine = Engine.open(folder, FolderOptions.defaults().withDurability(Durability.PERIODIC));
        Member member = new Member(replica.shard(), folder, engine, replication);
        try {
            replication.prepare(engine, NodeOptions.of(folder), 1);
        } catch (RuntimeException e) {
            member.close();
            throw e;
        }
        replication.serving(() -> {});
        members.add(member);
        until(() -> publisher.membership().replicas(replica.shard()).stream()
                .anyMatch(listed -> listed.host().equals(name)));
        return member;
    }

    void stop(Member member) {
        member.close();
        members.remove(member);
        until(() -> publisher.membership().replicas(member.shard).stream()
                .noneMatch(listed -> member.folder.endsWith(listed.host())));
    }

    Publisher publisher() {
        if (publisher == null) {
            publisher = new Publisher(kafka, Topics.open(kafka, options), clockNs::get);
        }
        return publisher;
    }

    Changes changes() {
        return publisher().changes();
    }

    void create(String index) {
        changes().apply(index, new Command.Create(Settings.NONE, false)).join();
    }

    /** Writes "id=JSON" as a put, "~id=JSON" as an update, "-id" as a delete and "?query" as a delete by query. */
    WriteBatch write(String index, String... records) {
        WriteBatch batch = batch(records);
        changes().write(index, batch).join();
        return batch;
    }

    static WriteBatch batch(String... records) {
        WriteBatch batch = new WriteBatch();
        for (String record : records) {
            byte[] bytes = record.getBytes(UTF_8);
            int split = record.indexOf('=');
            switch (record.charAt(0)) {
                case '-' -> batch.delete(bytes, 1, bytes.length - 1);
                case '?' -> batch.deleteByQuery(bytes, 1, bytes.length - 1);
                case '~' ->
                    batch.add(Write.update(
                            Update.of(Document.of(record.substring(1, split), record.substring(split + 1)))));
                default -> batch.put(bytes, 0, split, bytes, split + 1, bytes.length - split - 1);
            }
        }
        return batch;
    }

    static String put(Object id, String text) {
        return id + "={\"text\":\"" + text + "\"}";
    }

    /** Waits until every running replica has applied all of its partition. */
    void settle() {
        for (Member member : members) {
            member.replication
                    .progress()
                    .reached(kafka.end(WRITES, member.shard))
                    .join();
        }
    }

    static List<String> documentsIn(Path folder, String index) {
        List<String> documents = new ArrayList<>();
        try (Dunlin dunlin = Dunlin.openReadOnly(folder)) {
            dunlin.index(index).scan(document -> documents.add(document.id() + "=" + document.json()));
        }
        return documents;
    }

    /** The test's time-out bounds the wait. */
    static void until(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            assertFalse(Thread.currentThread().isInterrupted(), "timed out");
            LockSupport.parkNanos(1_000_000);
        }
    }

    static Throwable failureOf(CompletableFuture<?> change) {
        return assertThrows(CompletionException.class, change::join).getCause();
    }

    static void assertMentions(String expected, Throwable failure) {
        assertTrue(failure.getMessage().contains(expected), failure.getMessage());
    }

    @Override
    public void close() {
        members.forEach(Member::close);
        CloseHelper.close(publisher);
    }
}
