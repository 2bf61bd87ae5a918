package dev.dunlin.internal.cli.serve;

import static dev.dunlin.internal.cli.command.Ranges.within;

import dev.dunlin.internal.base.shard.Shards;
import dev.dunlin.internal.cli.command.WrongCall;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.cluster.ClusterOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which cluster a command means, and how to reach its Kafka. */
class KafkaOptions {
    static final Pattern TOPIC = Pattern.compile("[A-Za-z0-9._-]{1,249}");

    private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,99}");

    @Option(
            names = "--kafka",
            paramLabel = "HOST:PORT",
            required = true,
            description = "Kafka's bootstrap servers, with commas between them.")
    private String brokers = "";

    @Option(
            names = "--kafka-config",
            paramLabel = "FILE",
            description = "A properties file for Kafka's clients, such as their settings for TLS and SASL.")
    private @Nullable Path settings;

    @Option(
            names = "--cluster",
            paramLabel = "NAME",
            description =
                    "The cluster's name (default: ${DEFAULT-VALUE}). Its topics are NAME.writes and NAME.reports.")
    private String name = "dunlin";

    /** The same for a node or a root, which may create the cluster. */
    static final class Member extends KafkaOptions {
        @Option(
                names = "--shards",
                paramLabel = "S",
                description = "The cluster's shards. With it, missing topics are created.")
        @Nullable
        Integer shards;

        @Override
        int shardCount() {
            return shards == null ? 0 : within("--shards", shards, 1, Shards.MAX_SHARDS);
        }
    }

    /** Returns 0 for whatever the cluster has. */
    int shardCount() {
        return 0;
    }

    ClusterOptions options(Terminal terminal) throws IOException {
        if (!NAME.matcher(name).matches()) {
            throw new WrongCall(
                    "--cluster takes up to 100 ASCII letters, digits and . _ -, starting with a letter or digit");
        }
        return new ClusterOptions(brokers, readSettings(), name, shardCount(), terminal::message);
    }

    private Map<String, String> readSettings() throws IOException {
        Properties properties = new Properties();
        if (settings != null) {
            // As Kafka's own tools read it, so that one file serves both.
            try (InputStream input = Files.newInputStream(settings)) {
                properties.load(input);
            } catch (IllegalArgumentException e) {
                throw new WrongCall(settings + " is no properties file: " + e.getMessage());
            }
        }
        Map<String, String> values = new HashMap<>();
        properties.forEach(
                (key, value) -> values.put(key.toString().replace("\u00EF\u00BB\u00BF", ""), value.toString()));
        return values;
    }
}
