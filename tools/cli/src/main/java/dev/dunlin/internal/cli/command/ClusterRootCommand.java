package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.cluster.Cluster;
import dev.dunlin.internal.node.cluster.ClusterOptions;
import dev.dunlin.internal.node.net.HostAndPort;
import dev.dunlin.internal.protocol.Trust;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "root",
        header = "Serve the whole cluster to clients, as one server.",
        description =
                "Prints 'listening on 127.0.0.1:PORT' when it is ready. A root keeps no data: run as many as you like.")
final class ClusterRootCommand implements Job {
    @Mixin
    KafkaOptions kafka = new KafkaOptions();

    @Option(
            names = "--shards",
            paramLabel = "S",
            description = "The cluster's shards. With it, missing topics are created.")
    @Nullable
    Integer shards;

    @Option(
            names = "--port",
            paramLabel = "N",
            description = "The port (default: ${DEFAULT-VALUE}). 0 picks a free one.")
    int port = NodeOptions.DEFAULT_PORT;

    @Mixin
    AccessOptions access = new AccessOptions();

    @Option(
            names = "--node-token-file",
            paramLabel = "FILE",
            description = "Holds the token that the root shows to the nodes, unless DUNLIN_TOKEN does.")
    @Nullable
    Path nodeTokenFile;

    @Option(names = "--node-tls", description = "Use TLS towards the nodes, trusting the authorities that Java does.")
    boolean nodeTls;

    @Option(
            names = "--node-tls-ca",
            paramLabel = "FILE",
            description = "Use TLS towards the nodes, trusting only these PEM certificates.")
    @Nullable
    Path nodeAuthorities;

    @Option(
            names = "--hedge-delay",
            paramLabel = "MS",
            description =
                    "Milliseconds that a replica may take before another is asked too (default: ${DEFAULT-VALUE}).")
    int hedgeMs = 50;

    @Mixin
    LimitOptions limits = new LimitOptions();

    @Mixin
    WebOptions web = new WebOptions();

    @Override
    public int run(Terminal terminal) throws IOException {
        NodeOptions listener = access.applyTo(web.applyTo(NodeOptions.of(Path.of(""))), terminal)
                .withLimits(limits.limits())
                .withPort((int) LoadOptions.within("--port", port, 0, ServeCommand.HIGHEST_PORT))
                .withLog(terminal::report);
        ClusterOptions cluster = kafka.options(shards, terminal);
        ConnectOptions link = new ConnectOptions();
        link.tokenFile = nodeTokenFile;
        String token = link.token(System.getenv());
        Duration hedgeDelay =
                Duration.ofMillis((int) LoadOptions.within("--hedge-delay", hedgeMs, 1, Integer.MAX_VALUE));
        SSLContext tls = nodeTls();
        try (Cluster.RunningRoot root = Cluster.load().root(cluster, listener, token, tls, hedgeDelay);
                OnSignal _ = OnSignal.closing(root, terminal)) {
            terminal.println("listening on " + HostAndPort.of(root.address()));
            root.web().ifPresent(http -> WebOptions.announce(http, terminal));
            root.await();
        }
        return Status.SUCCESS;
    }

    private @Nullable SSLContext nodeTls() throws IOException {
        return nodeAuthorities != null ? Trust.of(nodeAuthorities) : nodeTls ? Trust.ofTheJvm() : null;
    }
}
