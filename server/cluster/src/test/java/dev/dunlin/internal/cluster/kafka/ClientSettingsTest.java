package dev.dunlin.internal.cluster.kafka;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ClientSettingsTest {
    @Test
    void securitySettingsReachEveryClientAndThoseThatCouldLoseWritesDoNot() {
        Map<String, String> security = Map.of("security.protocol", "SASL_SSL", "sasl.mechanism", "SCRAM-SHA-512");
        Map<String, String> given = new HashMap<>(security);
        given.putAll(
                Map.of("acks", "0", "auto.offset.reset", "latest", "group.id", "theirs", "compression.type", "zstd"));
        ClientSettings settings = new ClientSettings("127.0.0.1:9092", given);
        for (Map<String, Object> client : List.of(settings.admin(), settings.producer(), settings.consumer(null))) {
            security.forEach((name, value) -> assertEquals(value, client.get(name)));
        }
        assertEquals("all", settings.producer().get("acks"));
        assertEquals("zstd", settings.producer().get("compression.type"));
        assertEquals("none", settings.consumer(null).get("auto.offset.reset"));
        assertFalse(settings.consumer(null).containsKey("group.id"));
    }
}
