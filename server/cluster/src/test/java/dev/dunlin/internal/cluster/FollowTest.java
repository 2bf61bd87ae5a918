package dev.dunlin.internal.cluster;

import static dev.dunlin.internal.cluster.Rig.INDEX;
import static dev.dunlin.internal.cluster.Rig.assertMentions;
import static dev.dunlin.internal.cluster.Rig.put;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.cluster.Rig.Member;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.node.cluster.ClusterException;
import dev.dunlin.internal.node.cluster.ReplicaOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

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
        send(1, null, "{\"text\":\"no id\"}");
        send(1, null, "[7]");
        send(1, null, "");
        send(1, null, null);
        send(1, "big", "{\"text\":\"" + "x".repeat(8000) + "\"}");
        send(1, null, "{\"id\":7}");
        Member member = follow("node", 0);
        awaitEnd(member);
        assertEquals(List.of("7={\"id\":7}"), member.documents(INDEX));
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
        rig.changes().drop(INDEX).join();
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

    private Member follow(String name, int shard) {
        return rig.start(
                name, new ReplicaOptions(shard, name, false, List.of(new ReplicaOptions.Follow(TOPIC, INDEX))));
    }

    private void send(int partition, String key, String value) {
        rig.kafka.append(
                TOPIC,
                partition,
                key == null ? null : key.getBytes(UTF_8),
                value == null ? null : value.getBytes(UTF_8));
    }

    private void awaitEnd(Member member) {
        Rig.until(() -> {
            IndexSnapshot snapshot = member.engine().index(INDEX).acquire();
            snapshot.release();
            return IntStream.range(0, PARTITIONS)
                    .allMatch(partition -> snapshot.bookmarks()
                            .get("follow." + TOPIC + "-" + partition)
                            .endsWith("@" + rig.kafka.end(TOPIC, partition)));
        });
    }
}
