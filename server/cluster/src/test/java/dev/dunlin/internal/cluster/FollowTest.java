package dev.dunlin.internal.cluster;

import static dev.dunlin.internal.cluster.Rig.INDEX;
import static dev.dunlin.internal.cluster.Rig.assertMentions;
import static dev.dunlin.internal.cluster.Rig.put;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.cluster.Rig.Member;
import dev.dunlin.internal.cluster.kafka.Command;
import dev.dunlin.internal.cluster.kafka.Envelope;
import dev.dunlin.internal.cluster.kafka.Report;
import dev.dunlin.internal.cluster.kafka.Topics;
import dev.dunlin.internal.cluster.kafka.VersionedAliases;
import dev.dunlin.internal.cluster.root.publish.ReportReader;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.node.cluster.ClusterException;
import dev.dunlin.internal.node.cluster.ReplicaOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class FollowTest {
    private static final String TOPIC = "catalogue";
    private static final int PARTITIONS = 3;

    @TempDir
    Path scratch;

    private Rig rig;

    @AfterEach
    void close() {
        rig.close();
    }

    private void open(int shards) {
        rig = new Rig(scratch, shards);
        rig.kafka.createDurable(TOPIC, PARTITIONS);
    }

    @Test
    void replicasThatAllRelayATopicWithGapsApplyEachRecordOnceInOneOrder() {
        open(2);
        rig.kafka.maxRecordBytes = 3000;
        List<Member> members = new ArrayList<>();
        IntStream.range(0, 4).forEach(i -> members.add(follow("node" + i, i % 2)));
        Random random = new Random(1);
        Map<Integer, String> expected = new HashMap<>();
        for (int i = 0; i < 400; i++) {
            int id = random.nextInt(50);
            boolean tombstone = random.nextInt(5) == 0;
            send(id % PARTITIONS, "" + id, tombstone ? null : "{\"text\":\"v" + i + "\"}");
            expected.put(id, tombstone ? "" : put(id, "v" + i));
            rig.kafka.skipOffsets(TOPIC, random.nextInt(PARTITIONS), random.nextInt(2));
            if (i == 200) {
                rig.stop(members.getFirst());
            } else if (i == 300) {
                members.set(0, follow("node0", 0));
            }
        }
        members.forEach(this::awaitEnd);
        assertEquals(members.get(0).documents(INDEX), members.get(2).documents(INDEX));
        assertEquals(members.get(1).documents(INDEX), members.get(3).documents(INDEX));
        assertEquals(
                expected.values().stream()
                        .filter(document -> !document.isEmpty())
                        .sorted()
                        .toList(),
                members.stream()
                        .limit(2)
                        .flatMap(member -> member.documents(INDEX).stream())
                        .sorted()
                        .toList());
    }

    @Test
    void badRecordsAreNamedByTheirPlaceAndBlockNothing() {
        open(1);
        rig.kafka.maxRecordBytes = 8000;
        send(1, "a", "not JSON");
        send(1, null, "{\"id\":null}");
        send(1, null, "[7]");
        send(1, null, "");
        send(1, null, null);
        send(1, "big", "{\"text\":\"" + "x".repeat(8000) + "\"}");
        send(1, null, "{\"id\":7}");
        send(1, null, "{}");
        Member member = follow("node", 0);
        awaitEnd(member);
        assertEquals(List.of("7={\"id\":7}", "catalogue-1-7={}"), member.documents(INDEX));
        Rig.until(() -> rig.notices.size() == 6);
        for (int offset = 0; offset < 6; offset++) {
            String notice = rig.notices.get(offset);
            assertTrue(notice.startsWith("bad record at offset " + offset + " of catalogue-1"), notice);
        }
    }

    @Test
    void anIndexThatIsMadeAgainReadsTheTopicFromItsStart() {
        open(1);
        send(0, "1", "{\"text\":\"oak\"}");
        Member member = follow("node", 0);
        awaitEnd(member);
        rig.changes().apply(INDEX, new Command.Drop()).join();
        rig.create(INDEX);
        awaitEnd(member);
        assertEquals(List.of(put(1, "oak")), member.documents(INDEX));
    }

    @Test
    void aNodeDoesNotServeOnceTheTopicHasLostWhatItNeeds() {
        open(1);
        send(0, "1", "{\"text\":\"oak\"}");
        Member member = follow("node", 0);
        awaitEnd(member);
        synchronized (rig.kafka) {
            send(0, "1", null);
            rig.kafka.expire(TOPIC, 0);
        }
        assertMentions(
                "needs catalogue-0 from offset 1",
                member.replication().failure().join());
        rig.stop(member);
        assertMentions("retention has passed", assertThrows(ClusterException.class, () -> follow("node", 0)));
        rig.kafka.createDurable(TOPIC, PARTITIONS);
        assertMentions("deleted and made again", assertThrows(ClusterException.class, () -> follow("node", 0)));
        assertEquals(List.of(put(1, "oak")), rig.start("node", 0).documents(INDEX));
    }

    @Test
    void anAdoptedIndexGoesOnWhereItWasInTheTopic() {
        open(1);
        send(0, "1", "{\"text\":\"oak\"}");
        awaitEnd(follow("node", 0));
        FakeKafka kafka = rig.kafka;
        rig.close();

        rig = new Rig(scratch, 1, kafka);
        send(0, "2", "{\"text\":\"elm\"}");
        Member member = rig.start(
                "node", new ReplicaOptions(0, "node", true, List.of(new ReplicaOptions.Follow(TOPIC, INDEX))));
        awaitEnd(member);
        assertEquals(List.of(put(1, "oak"), put(2, "elm")), member.documents(INDEX));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void anIdThatMovesBetweenPartitionsEndsAsItsNewestRecordHoweverLateTheOthersCome(int seed) {
        open(2);
        rig.kafka.maxRecordBytes = 3000;
        List<Member> members = new ArrayList<>();
        IntStream.range(0, 3).forEach(i -> members.add(follow("node" + i, i % 2)));
        Random random = new Random(seed);
        record Sent(int partition, long timestamp, String document) {}
        Map<Integer, List<Sent>> sent = new HashMap<>();
        for (int i = 0; i < 600; i++) {
            int id = random.nextInt(80);
            int partition = random.nextInt(rig.kafka.describe(TOPIC).partitions());
            long timestamp = 1L + i / 4 + random.nextInt(seed * seed * 20);
            boolean tombstone = random.nextInt(4) == 0;
            String json = "{\"id\":" + id + ",\"v\":" + i + "}";
            send(partition, timestamp, tombstone || random.nextBoolean() ? "" + id : null, tombstone ? null : json);
            sent.computeIfAbsent(id, _ -> new ArrayList<>())
                    .add(new Sent(partition, timestamp, tombstone ? "" : id + "=" + json));
            if (i % 50 == 0) {
                members.forEach(this::awaitEnd);
            }
            if (i % 200 == 100) {
                rig.stop(members.get(1));
                members.set(1, follow("node1", 1));
            } else if (i == 260) {
                rig.kafka.addPartition(TOPIC);
                // A record makes a follower look at its topic at once.
                send(0, "none", null);
            }
        }
        members.forEach(this::awaitEnd);
        List<String> expected = new ArrayList<>();
        for (List<Sent> records : sent.values()) {
            int winner = Collections.max(
                            records, Comparator.comparingLong(Sent::timestamp).thenComparingInt(Sent::partition))
                    .partition();
            expected.add(records.stream()
                    .filter(record -> record.partition() == winner)
                    .toList()
                    .getLast()
                    .document());
        }
        assertEquals(members.get(0).documents(INDEX), members.get(2).documents(INDEX));
        assertEquals(
                expected.stream()
                        .filter(document -> !document.isEmpty())
                        .sorted()
                        .toList(),
                members.stream()
                        .limit(2)
                        .flatMap(member -> member.documents(INDEX).stream())
                        .sorted()
                        .toList());
    }

    @Test
    void aLateRecordLosesToOneThatWasForgottenAndTimelyOnesCauseNoSecondReading() {
        open(1);
        send(2, 2, "deleted", null);
        int records = 200_000;
        IntStream.range(0, records).forEach(i -> send(i % PARTITIONS, 10 + i, "other" + i, null));
        Member member = follow("node", 0);
        long fetched = rig.kafka.recordsFetched.get();
        assertTrue(fetched < records * 1.1, "fetched " + fetched);
        send(0, 1, "deleted", "{}");
        send(0, 1, "new", "{}");
        awaitEnd(member);
        assertEquals(List.of("new={}"), member.documents(INDEX));
        assertTrue(rig.kafka.recordsFetched.get() - fetched > records / 2, "the old ids had been forgotten");
    }

    @Test
    void aRelayThatWasDecidedBeforeAnotherPartitionMovedIsIgnored() {
        open(1);
        Member member = follow("node", 0);
        awaitEnd(member);
        AtomicReference<byte[]> delayed = new AtomicReference<>();
        rig.kafka.refuses = record -> {
            if (!record.topic().equals(Rig.WRITES)) {
                return false;
            }
            delayed.compareAndSet(null, record.value());
            return !((Command.Relay) Envelope.decode(record.value()).command())
                    .source()
                    .equals(TOPIC + "-1");
        };
        send(0, 1, "a", "{\"text\":\"old\"}");
        Rig.until(() -> delayed.get() != null);
        rig.stop(member);
        // The old record is taken away, so that only the delayed relay has it.
        rig.kafka.truncate(TOPIC, 0, 0, false);
        send(1, 2, "a", "{\"text\":\"new\"}");
        member = follow("node", 0);
        rig.kafka.append(Rig.WRITES, 0, null, delayed.get());
        rig.settle();
        assertEquals(List.of(put("a", "new")), member.documents(INDEX));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aFollowerStopsWhenItsTopicWasCutAndGrewAgain(boolean compacted) {
        open(1);
        send(0, "1", "{}");
        send(0, "2", "{}");
        Member member = follow("node", 0);
        synchronized (rig.kafka) {
            // With the record compacted away, only the leader epoch shows the cut.
            rig.kafka.truncate(TOPIC, 0, 0, compacted);
            Stream.of("3", "4", "4").forEach(id -> send(0, id, "{}"));
            if (compacted) {
                rig.kafka.compact(TOPIC, 0, 1);
            }
        }
        String reason = "Kafka has lost records of catalogue-0 that the index books has applied";
        assertMentions(reason, member.replication().failure().join());
        rig.stop(member);
        assertMentions(reason, assertThrows(ClusterException.class, () -> follow("node", 0)));
    }

    @Test
    void aFollowerThatWasAwayStopsOnlyIfCompactionTookATombstoneThatItNeeded() {
        open(1);
        rig.kafka.configs.put(TOPIC, Map.of("cleanup.policy", "compact", "delete.retention.ms", "0"));
        Stream.of("kept", "deleted").forEach(id -> send(0, id, "{}"));
        rig.stop(follow("node", 0));
        Stream.of("deleted", "deleted").forEach(id -> send(0, id, "{}"));
        rig.kafka.compact(TOPIC, 0, 1, 2);
        Member member = follow("node", 0);
        assertEquals(List.of("kept={}", "deleted={}"), member.documents(INDEX));
        rig.stop(member);

        send(0, "deleted", null);
        send(0, "later", "{}");
        rig.kafka.compact(TOPIC, 0, 3, 4);
        for (int start = 0; start < 2; start++) {
            assertMentions(
                    "no longer has the id \"deleted\"", assertThrows(ClusterException.class, () -> follow("node", 0)));
        }
    }

    @Test
    void aFollowerIsReadyWhenItHasReadItsTopicAndShowsItsLag() {
        open(1);
        IntStream.range(0, 5000).forEach(id -> send(0, "" + id, "{}"));
        Member member = follow("node", 0);
        assertEquals(5000, member.engine().index(INDEX).stats().documents());
        LongSupplier lag = member.replication().figures().stream()
                .filter(figure -> figure.name().equals("replica_follow_lag_records"))
                .findAny()
                .orElseThrow()
                .value();
        rig.kafka.refuses = record -> record.topic().equals(Rig.WRITES);
        IntStream.range(0, 7).forEach(id -> send(id % PARTITIONS, "" + id, null));
        Rig.until(() -> lag.getAsLong() == 7);
        Topics topics = Topics.find(rig.kafka, rig.options);
        try (ReportReader reports = new ReportReader(rig.kafka, topics)) {
            Rig.until(() -> reports.poll().stream()
                    .anyMatch(report -> report.body().equals(new Report.Heartbeat(true, 0, 7, VersionedAliases.NONE))));
        }
        rig.kafka.refuses = _ -> false;
        Rig.until(() -> lag.getAsLong() == 0);
    }

    @Test
    void anIndexGoesOnFromTheRelaysOfTheFirstRelease() {
        open(1);
        rig.stop(createdByARoot());
        send(0, 5, "1", "{\"text\":\"oak\"}");
        Command relay = new Command.Relay(
                "",
                TOPIC + "-0",
                "",
                rig.kafka.describe(TOPIC).id() + "@1",
                Rig.batch(put(1, "as relayed")),
                List.of(0L),
                Map.of());
        rig.kafka.append(
                Rig.WRITES,
                0,
                null,
                new Envelope(rig.kafka.describe(Rig.WRITES).id(), Envelope.NOBODY, 0, INDEX, relay).encode());
        send(1, 4, "1", "{\"text\":\"older\"}");
        send(0, 6, "2", "{\"text\":\"elm\"}");
        assertEquals(
                List.of(put(1, "as relayed"), put(2, "elm")), follow("node", 0).documents(INDEX));
    }

    private Member createdByARoot() {
        Member member = rig.start("node", 0);
        rig.create(INDEX);
        return member;
    }

    private Member follow(String name, int shard) {
        return rig.start(
                name, new ReplicaOptions(shard, name, false, List.of(new ReplicaOptions.Follow(TOPIC, INDEX))));
    }

    private void send(int partition, String key, String value) {
        send(partition, System.currentTimeMillis(), key, value);
    }

    private void send(int partition, long timestamp, String key, String value) {
        rig.kafka.append(
                TOPIC,
                partition,
                timestamp,
                key == null ? null : key.getBytes(UTF_8),
                value == null ? null : value.getBytes(UTF_8));
    }

    private void awaitEnd(Member member) {
        Rig.until(() -> {
            IndexSnapshot snapshot = member.engine().index(INDEX).acquire();
            snapshot.release();
            return IntStream.range(0, rig.kafka.describe(TOPIC).partitions())
                    .allMatch(partition -> snapshot.bookmarks()
                            .get("follow." + TOPIC + "-" + partition)
                            .endsWith("@" + rig.kafka.end(TOPIC, partition)));
        });
    }
}
