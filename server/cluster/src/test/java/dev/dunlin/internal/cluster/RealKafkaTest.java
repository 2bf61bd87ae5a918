package dev.dunlin.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.ClientException;
import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.SearchRequest;
import dev.dunlin.internal.util.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.agrona.CloseHelper;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a fake cannot show, against one real broker. */
@Tag("long")
class RealKafkaTest {
    @TempDir
    static Path folder;

    private static Launched local;
    private static String kafka;
    private static Admin admin;

    @BeforeAll
    static void start() throws IOException {
        local = new Launched("cluster local --data " + folder.resolve("local") + " --shards 1 --replicas 1 --port 0");
        local.port();
        kafka = local.address("kafka");
        admin = Admin.create(Map.of("bootstrap.servers", kafka));
    }

    @AfterAll
    static void stop() {
        CloseHelper.closeAll(admin, local);
    }

    @Test
    void theOnlyBrokerSyncsEachWrite() throws Exception {
        ConfigResource writes = new ConfigResource(ConfigResource.Type.TOPIC, "dunlin.writes");
        assertEquals(
                "1",
                admin.describeConfigs(List.of(writes))
                        .all()
                        .get()
                        .get(writes)
                        .get("flush.messages")
                        .value());
    }

    @Test
    void aDocumentAsLargeAsOneServerTakesPassesThroughKafka() {
        byte[] noise = new byte[Limits.MAX_DOCUMENT_BYTES / 4 * 3 - 30];
        new Random(1).nextBytes(noise);
        // A value without a name is stored and not indexed, which keeps the test short.
        String json = "{\"t\":\"huge\",\"\":\"" + Base64.getEncoder().encodeToString(noise) + "\"}";
        ClientOptions patient = ClientOptions.defaults().withCallTimeout(Launched.PATIENCE);
        try (DunlinClient client = DunlinClient.connect("127.0.0.1", local.port(), patient)) {
            client.createIndex("large", IndexOptions.defaults());
            client.index("large").put("1", json);
            assertEquals(1, client.index("large").count("huge"));
        }
    }

    @Test
    void aNodeFollowsCommittedRecordsOfACompactedTopicUntilThatIsMadeAgain() throws Exception {
        NewTopic topic = new NewTopic("products", 3, (short) 1).configs(Map.of("cleanup.policy", "compact"));
        admin.createTopics(List.of(topic)).all().get();
        String command = node("follow", "follower") + " --follow products --http-port 0";
        try (Producer<String, String> producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", kafka, "transactional.id", "test"),
                new StringSerializer(),
                new StringSerializer())) {
            producer.initTransactions();
            transact(
                    producer, true, "a", "{\"t\":\"oak\"}", "b", "{\"t\":\"oak\"}", "bad", "{", "c", "{\"t\":\"oak\"}");
            transact(producer, false, "a", null, "aborted", "{\"t\":\"oak\"}");
            transact(producer, true, "b", null, "d", "{\"t\":\"oak\"}");
            try (Launched node = new Launched(command)) {
                awaitIds(node, "a", "c", "d");
                try (Launched status = new Launched("cluster status --json --cluster follow --kafka " + kafka)) {
                    assertEquals(0, status.status());
                    assertTrue(status.output().contains("\"badRecords\":1"), status.output());
                }
                assertTrue(node.output().contains("bad record at offset"), node.output());
                String metrics = metricsOf(node);
                assertTrue(metrics.contains("\ndunlin_replica_bad_records_total 1.0\n"), metrics);
            }
            transact(producer, true, "a", null, "e", "{\"t\":\"oak\"}");
        }
        try (Launched node = new Launched(command)) {
            awaitIds(node, "c", "d", "e");
            assertFalse(node.output().contains("bad record"), "nothing was read twice");
            admin.deleteTopics(List.of("products")).all().get();
            admin.createTopics(List.of(topic)).all().get();
            assertEnds(node, "the topic products has been deleted");
        }
    }

    @Test
    void aNewNodeNeedsABackupOnceRetentionHasPassedAndStopsWithItsTopic() throws Exception {
        try (Launched first = new Launched(node("kept", "first"))) {
            first.port();
            try (Launched root = new Launched("cluster root --port 0 --cluster kept --kafka " + kafka);
                    DunlinClient client = DunlinClient.connect("127.0.0.1", root.port())) {
                client.createIndex("default", IndexOptions.defaults());
                client.index("default").put("a", "{\"t\":\"oak\"}");
                try (Launched backup =
                        new Launched("backup --data " + folder.resolve("first") + " " + folder.resolve("second"))) {
                    assertEquals(0, backup.status());
                }
                client.index("default").put("b", "{\"t\":\"oak\"}");
                admin.deleteRecords(Map.of(new TopicPartition("kept.writes", 0), RecordsToDelete.beforeOffset(2)))
                        .all()
                        .get();
                try (Launched empty = new Launched(node("kept", "empty"))) {
                    assertEnds(empty, "retention has passed this replica");
                }
                try (Launched second = new Launched(node("kept", "second"))) {
                    awaitIds(second, "a", "b");
                    assertEquals(0, second.stop());
                }
                admin.deleteTopics(List.of("kept.writes")).all().get();
                assertEnds(first, "the topic kept.writes has been deleted");
                assertEnds(root, "the topic kept.writes has been deleted");
            }
        }
    }

    private static String metricsOf(Launched node) throws IOException {
        Matcher address = Pattern.compile("serving HTTP on (\\S+)").matcher(node.output());
        assertTrue(address.find(), node.output());
        try (InputStream text =
                URI.create(address.group(1)).resolve("/metrics").toURL().openStream()) {
            return new String(text.readAllBytes(), UTF_8);
        }
    }

    private static String node(String cluster, String name) {
        return "cluster node --port 0 --shards 1 --kafka " + kafka + " --cluster " + cluster + " --data "
                + folder.resolve(name);
    }

    private static void transact(Producer<String, String> producer, boolean commits, String... keysAndValues)
            throws Exception {
        producer.beginTransaction();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            producer.send(new ProducerRecord<>("products", keysAndValues[i], keysAndValues[i + 1]))
                    .get();
        }
        if (commits) {
            producer.commitTransaction();
        } else {
            producer.abortTransaction();
        }
    }

    private static void awaitIds(Launched node, String... ids) {
        try (DunlinClient client = DunlinClient.connect("127.0.0.1", node.port())) {
            Launched.until(
                    List.of(ids).toString(),
                    () -> client.index("default").search(SearchRequest.of("oak")).hits().stream()
                            .map(hit -> hit.id())
                            .sorted()
                            .toList()
                            .equals(List.of(ids)));
            String refusal = assertThrows(
                            ClientException.class, () -> client.index("default").put("x", "{}"))
                    .getMessage();
            assertTrue(refusal.contains("send changes to the cluster's root"), refusal);
        }
    }

    private static void assertEnds(Launched member, String reason) {
        assertEquals(1, member.status());
        assertTrue(member.output().contains(reason), member.output());
    }
}
