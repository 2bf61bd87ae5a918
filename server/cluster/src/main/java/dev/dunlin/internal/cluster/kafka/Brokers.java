package dev.dunlin.internal.cluster.kafka;

import dev.dunlin.internal.node.cluster.ClusterOptions;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;

/** A real Kafka. */
public final class Brokers implements Kafka {
    private static final int MOST_COPIES = 3;
    private static final int KAFKAS_DEFAULT_RECORD_BYTES = 1 << 20;

    private final ClientSettings settings;
    private final Admin admin;

    public Brokers(ClusterOptions options) {
        settings = new ClientSettings(options.brokers(), options.clientSettings());
        admin = Admin.create(settings.admin());
    }

    @Override
    public @Nullable Topic describe(String name) {
        try {
            TopicDescription topic = Objects.requireNonNull(
                    await(admin.describeTopics(List.of(name)).allTopicNames()).get(name));
            return new Topic(
                    name, topic.topicId().toString(), topic.partitions().size());
        } catch (UnknownTopicOrPartitionException _) {
            return null;
        }
    }

    @Override
    public void createDurable(String name, int partitions) {
        int copies = copies();
        // Kafka counts on copies, not on syncs. With too few of them, only a sync outlasts a power cut.
        create(
                name,
                partitions,
                copies,
                copies == MOST_COPIES
                        ? Map.of("min.insync.replicas", "2")
                        : Map.of("min.insync.replicas", "" + copies, "flush.messages", "1"));
    }

    @Override
    public void createTransient(String name) {
        create(name, 1, copies(), Map.of("min.insync.replicas", "1", "retention.ms", "600000", "segment.ms", "600000"));
    }

    private int copies() {
        return Math.min(MOST_COPIES, await(admin.describeCluster().nodes()).size());
    }

    private void create(String name, int partitions, int copies, Map<String, String> special) {
        Map<String, String> configs = new HashMap<>(special);
        configs.put("cleanup.policy", "delete");
        configs.put("unclean.leader.election.enable", "false");
        configs.put(TopicConfig.MAX_MESSAGE_BYTES_CONFIG, "" + MAX_RECORD_BYTES);
        try {
            await(Objects.requireNonNull(
                    admin.createTopics(List.of(new NewTopic(name, partitions, (short) copies).configs(configs)))
                            .values()
                            .get(name)));
        } catch (TopicExistsException _) {
            // Another member was quicker.
        }
    }

    @Override
    public int maxRecordBytes(String name) {
        ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, name);
        try {
            String limit = Objects.requireNonNull(
                            await(admin.describeConfigs(List.of(topic)).all()).get(topic))
                    .get(TopicConfig.MAX_MESSAGE_BYTES_CONFIG)
                    .value();
            return Math.min(MAX_RECORD_BYTES, Integer.parseInt(limit));
        } catch (AuthorizationException _) {
            return KAFKAS_DEFAULT_RECORD_BYTES;
        }
    }

    @Override
    public Producer<byte[], byte[]> producer() {
        return new KafkaProducer<>(settings.producer(), new ByteArraySerializer(), new ByteArraySerializer());
    }

    @Override
    public Consumer<byte[], byte[]> consumer(@Nullable String group) {
        return new KafkaConsumer<>(settings.consumer(group), new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    /** Waits for a client's result, and throws its failure as a blocking call of Kafka's would. */
    public static <T> T await(Future<T> result) {
        try {
            return result.get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e);
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }
}
