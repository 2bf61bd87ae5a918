package dev.dunlin.internal.cluster.kafka;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The settings of Kafka's clients: our defaults, the user's over them, and over those what correctness needs. */
final class ClientSettings {
    private final String brokers;
    private final Map<String, String> given;

    ClientSettings(String brokers, Map<String, String> given) {
        this.brokers = brokers;
        this.given = given;
    }

    Map<String, Object> admin() {
        return layers(Map.of("default.api.timeout.ms", "15000", "request.timeout.ms", "15000"), Map.of());
    }

    Map<String, Object> producer() {
        Map<String, Object> settings = layers(
                Map.of(
                        "compression.type", "lz4",
                        "linger.ms", "0",
                        "batch.size", "" + (256 << 10),
                        "max.block.ms", "10000"),
                Map.of(
                        "acks",
                        "all",
                        "enable.idempotence",
                        "true",
                        "max.request.size",
                        "" + 2 * Kafka.MAX_RECORD_BYTES,
                        "buffer.memory",
                        "" + 2 * Kafka.MAX_RECORD_BYTES));
        // A write that its client has given up on should not turn up minutes later. Kafka checks these as a pair.
        if (!given.containsKey("request.timeout.ms") && !given.containsKey("delivery.timeout.ms")) {
            settings.put("request.timeout.ms", "15000");
            settings.put("delivery.timeout.ms", "20000");
        }
        settings.remove("transactional.id");
        return settings;
    }

    Map<String, Object> consumer(@Nullable String group) {
        Map<String, Object> settings = layers(
                Map.of("session.timeout.ms", "10000", "max.poll.records", "2000"),
                Map.of(
                        "isolation.level", "read_committed",
                        "enable.auto.commit", "false",
                        "auto.offset.reset", "none",
                        "allow.auto.create.topics", "false",
                        "group.protocol", "classic"));
        settings.remove("group.instance.id");
        settings.compute("group.id", (_, _) -> group);
        return settings;
    }

    private Map<String, Object> layers(Map<String, String> defaults, Map<String, String> needed) {
        Map<String, Object> settings = new HashMap<>(defaults);
        settings.put("enable.metrics.push", "false");
        settings.putAll(given);
        settings.putAll(needed);
        settings.put("bootstrap.servers", brokers);
        return settings;
    }
}
