package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.VectorModule;
import dev.dunlin.internal.cli.cluster.LocalCluster;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.cluster.Cluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "local",
        header = "Run a whole cluster on loopback, with a Kafka broker of its own.",
        description = "Prints 'listening on 127.0.0.1:PORT' when its root is ready. Each member is a process, which is"
                + " started again if it dies. SIGTERM or Ctrl-C stops them all.")
final class ClusterLocalCommand implements Job {
    private static final int MAX_NODES = 64;

    @Option(
            names = "--data",
            paramLabel = "DIR",
            required = true,
            description = "The cluster's folder, created if need be. It may hold shards that Spark built.")
    Path data = Path.of("");

    @Option(
            names = "--shards",
            paramLabel = "S",
            required = true,
            description = "The shards, which cannot change later.")
    int shards;

    @Option(names = "--replicas", paramLabel = "R", required = true, description = "The nodes that serve each shard.")
    int replicas;

    @Option(
            names = "--port",
            paramLabel = "N",
            description = "The root's port (default: ${DEFAULT-VALUE}). 0 picks a free one.")
    int port = NodeOptions.DEFAULT_PORT;

    @Option(names = "--kafka-port", paramLabel = "N", description = "The broker's port (default: a free one).")
    int kafkaPort;

    @Override
    public int run(Terminal terminal) throws IOException {
        LoadOptions.within("--shards", shards, 1, MAX_NODES);
        LoadOptions.within("--replicas", replicas, 1, Math.floorDiv(MAX_NODES, shards));
        LoadOptions.within("--port", port, 0, ServeCommand.HIGHEST_PORT);
        LoadOptions.within("--kafka-port", kafkaPort, 0, ServeCommand.HIGHEST_PORT);
        Cluster.load();
        if (System.getenv(AccessOptions.TOKENS_VARIABLE) != null) {
            terminal.message("warning: a local cluster takes no tokens, and any process on this machine can use it");
        }
        VectorModule.load(terminal);
        try (LocalCluster cluster = new LocalCluster(data, shards, replicas, terminal::message);
                OnSignal _ = OnSignal.closing(cluster, terminal)) {
            List<String> common = terminal.isVerbose() ? List.of("--verbose") : List.of();
            terminal.println("listening on " + cluster.start(port, kafkaPort, common));
            cluster.awaitClose();
        }
        return Status.SUCCESS;
    }
}
