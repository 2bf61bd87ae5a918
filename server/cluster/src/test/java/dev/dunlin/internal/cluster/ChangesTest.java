package dev.dunlin.internal.cluster;

import static dev.dunlin.internal.cluster.Rig.INDEX;
import static dev.dunlin.internal.cluster.Rig.assertMentions;
import static dev.dunlin.internal.cluster.Rig.failureOf;
import static dev.dunlin.internal.cluster.Rig.put;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.shard.Shards;
import dev.dunlin.internal.cluster.Rig.Member;
import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Envelope;
import dev.dunlin.internal.cluster.root.Changes;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.model.Durability;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ChangesTest {
    private static final String[] WORDS = {"ash", "birch", "cedar", "elm", "fir", "oak", "pine", "yew"};

    @TempDir
    Path scratch;

    private Rig rig;

    @BeforeEach
    void open() {
        rig = new Rig(scratch, 2);
    }

    @AfterEach
    void close() {
        rig.close();
    }

    @Test
    void randomBatchesHaveOneEnginesResultsAndLeaveEqualReplicasAcrossRestarts() {
        Random random = new Random(1);
        List<Member> members = new ArrayList<>();
        IntStream.range(0, 4).forEach(i -> members.add(rig.start("node" + i, i % 2)));
        Path single = scratch.resolve("single");
        try (Engine model = Engine.open(single, FolderOptions.defaults().withDurability(Durability.PERIODIC))) {
            for (String index : List.of(INDEX, "other")) {
                rig.create(index);
                model.create(index, IndexOptions.defaults()).join();
            }
            long sequence = 0;
            for (int round = 0; round < 120; round++) {
                if (round % 40 == 10) {
                    rig.stop(members.get(round / 40));
                } else if (round % 40 == 30) {
                    members.set(round / 40, rig.start("node" + round / 40, round / 40 % 2));
                }
                String index = random.nextInt(4) == 0 ? "other" : INDEX;
                String[] records = Stream.generate(() -> randomRecord(random))
                        .limit(1 + random.nextInt(8))
                        .toArray(String[]::new);
                CompletableFuture<WriteBatch> expected = new CompletableFuture<>();
                assertTrue(model.submit(model.index(index), Rig.batch(records), expected::complete));
                WriteBatch actual = rig.write(index, records);
                assertEquals(results(expected.join()), results(actual), String.join(" ", records));
                assertTrue(actual.sequence() > sequence);
                sequence = actual.sequence();
            }
        }
        rig.settle();
        for (String index : List.of(INDEX, "other")) {
            for (Member member : members) {
                assertEquals(
                        Rig.documentsIn(single, index).stream()
                                .filter(document -> Shards.of(document.split("=", -1)[0], 2) == member.shard())
                                .toList(),
                        member.documents(index));
            }
        }
    }

    private static String randomRecord(Random random) {
        String word = WORDS[random.nextInt(WORDS.length)];
        int id = random.nextInt(60);
        return switch (random.nextInt(20)) {
            case 0 -> "?" + word;
            case 1 -> id + "={broken";
            case 2, 3, 4 -> "-" + id;
            case 5, 6, 7 -> "~" + id + "={\"note\":\"" + WORDS[random.nextInt(2)] + "\"}";
            default -> put(id, word);
        };
    }

    private static List<String> results(WriteBatch batch) {
        return IntStream.range(0, batch.size())
                .mapToObj(record ->
                        batch.removed(record) + " " + batch.entry(record).unchanged + " " + batch.error(record))
                .toList();
    }

    @Test
    void indexesAreCreatedDeclaredMergedAndDroppedOnEveryReplica() {
        List<Member> members = List.of(rig.start("a", 0), rig.start("b", 1), rig.start("c", 1));
        Changes changes = rig.changes();
        assertMentions("no index is named", failureOf(changes.write(INDEX, Rig.batch(put(1, "oak")))));
        assertMentions("no index is named", failureOf(changes.write(INDEX, Rig.batch())));
        assertMentions(
                "cannot name an index", failureOf(changes.apply("../x", new Command.Create(Settings.NONE, false))));
        long end = rig.kafka.end(Rig.WRITES, 0);
        assertMentions("klingon", failureOf(changes.apply(INDEX, new Command.Create(analyzer("klingon"), false))));
        assertEquals(end, rig.kafka.end(Rig.WRITES, 0), "a later replica might know it");
        changes.apply(INDEX, new Command.Create(analyzer("english"), false)).join();
        assertMentions("exists already", failureOf(changes.apply(INDEX, new Command.Create(Settings.NONE, false))));
        assertMentions("cannot change", failureOf(changes.apply(INDEX, new Command.Create(analyzer("russian"), true))));
        changes.apply(INDEX, new Command.Create(Settings.NONE, true)).join();

        // One shard alone has the document that contradicts the declaration.
        rig.write(INDEX, "1={\"year\":\"long ago\"}", put(2, "oak"), put(3, "elm"), put(4, "fir"));
        assertMentions(
                "cannot be",
                failureOf(
                        changes.apply(INDEX, new Command.Declare(Schema.empty().with("year", FieldType.INTEGER)))));
        Schema price = Schema.empty().with("price", FieldType.FLOAT);
        changes.apply(INDEX, new Command.Declare(price)).join();
        changes.apply(INDEX, new Command.Merge("fast")).join();
        for (Member member : members) {
            IndexHandle index = member.engine().index(INDEX);
            assertEquals(IndexOptions.defaults().withAnalyzer("english").withSchema(price), index.options());
            assertEquals(1, index.stats().segments().size());
        }
        rig.stop(members.getLast());
        assertEquals(price, rig.start("c", 1).engine().index(INDEX).options().schema());
        changes.apply(INDEX, new Command.Drop()).join();
        assertMentions("no index is named", failureOf(changes.apply(INDEX, new Command.Drop())));
        rig.settle();
        for (Member member : members) {
            assertFalse(Files.exists(member.folder().resolve(INDEX)));
        }
    }

    private static Settings analyzer(String name) {
        return new Settings(name, null, null, null, Schema.empty());
    }

    @Test
    void aCreateThatReachedOneShardIsFinishedByTheNextWithTheSameSettings() {
        rig.start("a", 0);
        Member second = rig.start("b", 1);
        rig.kafka.refuses = record -> record.topic().equals(Rig.WRITES)
                && record.partition() == 1
                && Envelope.decode(record.value()).command() instanceof Command.Create;
        assertMentions(
                "may yet be applied",
                failureOf(rig.changes().apply(INDEX, new Command.Create(analyzer("english"), false))));
        rig.kafka.refuses = _ -> false;
        rig.changes().apply(INDEX, new Command.Create(Settings.NONE, true)).join();
        assertEquals("english", second.engine().index(INDEX).options().analyzer());
    }

    @Test
    void anIndexIsNotCreatedAgainOverWhatAnUnfinishedDropLeft() {
        List<Member> members = List.of(rig.start("a", 0), rig.start("b", 1));
        rig.create(INDEX);
        rig.write(INDEX, put(1, "oak"), put(2, "oak"), put(3, "elm"), put(4, "fir"));
        rig.kafka.refuses = record -> record.topic().equals(Rig.WRITES) && record.partition() == 1;
        assertMentions("may yet be applied", failureOf(rig.changes().apply(INDEX, new Command.Drop())));
        rig.kafka.refuses = _ -> false;
        for (boolean ifMissing : List.of(false, true)) {
            assertMentions(
                    "drop it first",
                    failureOf(rig.changes().apply(INDEX, new Command.Create(Settings.NONE, ifMissing))));
        }
        rig.changes().apply(INDEX, new Command.Drop()).join();
        rig.create(INDEX);
        members.forEach(member -> assertEquals(List.of(), member.documents(INDEX)));
    }

    @Test
    void aDropIsNotUndoneByMakingSureOfTheIndex() {
        List<Member> members = List.of(rig.start("a", 0), rig.start("b", 1));
        Changes changes = rig.changes();
        rig.create(INDEX);
        changes.apply(INDEX, new Command.Ensure(Settings.NONE)).join();
        assertMentions("cannot change", failureOf(changes.apply(INDEX, new Command.Ensure(analyzer("russian")))));
        changes.apply(INDEX, new Command.Drop()).join();
        assertMentions("no index is named", failureOf(changes.apply(INDEX, new Command.Ensure(Settings.NONE))));

        // No replica can answer meanwhile, so the drop is asked for before the creation's second step.
        CompletableFuture<?> both;
        synchronized (rig.kafka) {
            both = CompletableFuture.allOf(
                    changes.apply(INDEX, new Command.Create(Settings.NONE, true)),
                    changes.apply(INDEX, new Command.Drop()));
        }
        both.join();
        members.forEach(member -> assertEquals(List.of(), member.engine().indexNames()));
    }

    @Test
    void writersThatAllMakeSureOfTheirIndexDoNotWaitForEachOther() {
        rig.start("a", 0);
        rig.start("b", 1);
        rig.create(INDEX);
        Changes changes = rig.changes();
        long end = rig.kafka.end(Rig.WRITES, 0);
        CompletableFuture<?>[] crowd = new CompletableFuture<?>[50];
        CompletableFuture<?> odd;
        synchronized (rig.kafka) {
            Arrays.setAll(crowd, _ -> changes.apply(INDEX, new Command.Create(analyzer("universal"), true)));
            odd = changes.apply(INDEX, new Command.Create(analyzer("russian"), true));
        }
        CompletableFuture.allOf(crowd).join();
        assertMentions("cannot change", failureOf(odd));
        assertEquals(end + 3, rig.kafka.end(Rig.WRITES, 0), "the first, the rest of the crowd, and the odd one");
    }

    @Test
    void aBatchIsCutToKafkasLimitAndOnlyWhatCannotBeSentIsRejected() {
        rig.kafka.maxRecordBytes = 8000;
        List<Member> members = List.of(rig.start("a", 0), rig.start("b", 1));
        rig.create(INDEX);
        List<String> records = new ArrayList<>(List.of(put("big", "x".repeat(8000))));
        IntStream.range(0, 40).forEach(id -> records.add(put(id, "oak ".repeat(250))));
        WriteBatch batch = rig.write(INDEX, records.toArray(String[]::new));
        assertEquals(Set.of(0), batch.errors().keySet());
        assertMentions("max.message.bytes of the topic test.writes", batch.error(0));
        assertMentions("tier", failureOf(rig.changes().apply(INDEX, new Command.Merge("slow"))));
        assertEquals(
                40,
                members.stream()
                        .mapToInt(member -> member.documents(INDEX).size())
                        .sum());
    }

    @Test
    void aChangeIsRefusedWholeWhileOneOfItsShardsHasNoReplica() {
        rig.start("a", 0);
        Member second = rig.start("b", 1);
        rig.create(INDEX);
        rig.stop(second);
        long end = rig.kafka.end(Rig.WRITES, 0);
        assertMentions("no replica of shard 1", failureOf(rig.changes().write(INDEX, Rig.batch("?oak"))));
        assertEquals(end, rig.kafka.end(Rig.WRITES, 0));
    }

    @Test
    void withoutReceiptsAChangeEndsInDoubtAndTheReplicasStayListed() {
        rig.start("a", 0);
        rig.start("b", 1);
        rig.create(INDEX);
        rig.kafka.refuses = record -> !record.topic().equals(Rig.WRITES);
        CompletableFuture<?> write = rig.changes().write(INDEX, Rig.batch(put(1, "oak")));
        Rig.until(() -> rig.clockNs.addAndGet(1_000_000_000) > 0 && write.isDone());
        assertMentions("may yet be applied", failureOf(write));
        assertEquals(1, rig.publisher().membership().replicas(0).size());
    }
}
