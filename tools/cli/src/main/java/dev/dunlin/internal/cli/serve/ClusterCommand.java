package dev.dunlin.internal.cli.serve;

import static dev.dunlin.internal.cli.command.Ranges.HIGHEST_PORT;
import static dev.dunlin.internal.cli.command.Ranges.within;

import dev.dunlin.internal.base.shard.Shards;
import dev.dunlin.internal.base.util.JsonObject;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.cli.cluster.LocalCluster;
import dev.dunlin.internal.cli.command.BackendJob.ConnectOptions;
import dev.dunlin.internal.cli.command.Job;
import dev.dunlin.internal.cli.command.OnSignal;
import dev.dunlin.internal.cli.command.VectorModule;
import dev.dunlin.internal.cli.command.WrongCall;
import dev.dunlin.internal.cli.serve.ServerOptions.AccessOptions;
import dev.dunlin.internal.cli.serve.ServerOptions.LimitOptions;
import dev.dunlin.internal.cli.serve.ServerOptions.WebOptions;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.index.commit.IndexDirectories;
import dev.dunlin.internal.node.NodeOptions;
import dev.dunlin.internal.node.cluster.Cluster;
import dev.dunlin.internal.node.cluster.ClusterOptions;
import dev.dunlin.internal.node.cluster.ReplicaOptions;
import dev.dunlin.internal.node.cluster.ReplicaStatus;
import dev.dunlin.internal.node.net.HostAndPort;
import dev.dunlin.internal.protocol.Trust;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        header = "Run shards and replicas on Kafka, behind a root that speaks the ordinary protocol.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {
            ClusterCommand.LocalCommand.class,
            ClusterCommand.NodeCommand.class,
            ClusterCommand.RootCommand.class,
            ClusterCommand.StatusCommand.class
        })
public final class ClusterCommand {
    @Command(
            name = "local",
            header = "Run a whole cluster on loopback, with a Kafka broker of its own.",
            description =
                    "Prints 'listening on 127.0.0.1:PORT' when its root is ready. Each member is a process, which is"
                            + " started again if it dies. SIGTERM or Ctrl-C stops them all.")
    static final class LocalCommand implements Job {
        private static final int MAX_NODES = 64;

        @Option(
                names = "--data",
                paramLabel = "DIR",
                required = true,
                description = "The cluster's folder, created if need be. It may hold shards that Spark built.")
        private Path data = Path.of("");

        @Option(
                names = "--shards",
                paramLabel = "S",
                required = true,
                description = "The shards, which cannot change later.")
        private int shards;

        @Option(
                names = "--replicas",
                paramLabel = "R",
                required = true,
                description = "The nodes that serve each shard.")
        private int replicas;

        @Option(
                names = "--port",
                paramLabel = "N",
                description = "The root's port (default: ${DEFAULT-VALUE}). 0 picks a free one.")
        private int port = NodeOptions.DEFAULT_PORT;

        @Option(names = "--kafka-port", paramLabel = "N", description = "The broker's port (default: a free one).")
        private int kafkaPort;

        @Override
        public int run(Terminal terminal) throws IOException {
            within("--shards", shards, 1, MAX_NODES);
            within("--replicas", replicas, 1, Math.floorDiv(MAX_NODES, shards));
            within("--port", port, 0, HIGHEST_PORT);
            within("--kafka-port", kafkaPort, 0, HIGHEST_PORT);
            Cluster.load();
            if (System.getenv(AccessOptions.TOKENS_VARIABLE) != null) {
                terminal.message(
                        "warning: a local cluster takes no tokens, and any process on this machine can use it");
            }
            VectorModule.load(terminal);
            try (LocalCluster cluster = new LocalCluster(data, shards, replicas, terminal::message);
                    OnSignal _ = OnSignal.closing(cluster, terminal)) {
                List<String> common = terminal.isVerbose() ? List.of("--verbose") : List.of();
                terminal.println("listening on " + cluster.start(port, kafkaPort, common));
                cluster.awaitClose();
            }
            return SUCCESS;
        }
    }

    @Command(
            name = "node",
            header = "Serve one replica of one shard.",
            description =
                    "Catches up with Kafka, then prints 'listening on 127.0.0.1:PORT'. The data folder may be empty,"
                            + " a backup of another replica, or a shard that Spark built.")
    static final class NodeCommand implements Job {
        @Mixin
        KafkaOptions.Member kafka = new KafkaOptions.Member();

        @Option(
                names = "--shard",
                paramLabel = "K",
                description = "The shard, from 0. A cluster of one shard needs none.")
        private @Nullable Integer shard;

        @Option(
                names = "--advertise",
                paramLabel = "HOST",
                description =
                        "The name by which roots reach this node (default: --host, or for a wildcard the machine's name).")
        private @Nullable String advertised;

        @Option(
                names = "--follow",
                paramLabel = "TOPIC[=INDEX]",
                description = "Index a topic of JSON documents, keyed by id, where a tombstone deletes (default index:"
                        + " default). Give it to every node. May be repeated.")
        private List<String> follows = new ArrayList<>();

        @Option(
                names = "--adopt",
                description =
                        "Add the folder's indexes to a cluster that does not know them. Every replica of the shard"
                                + " needs the same copy.")
        private boolean adopt;

        @Mixin
        ServeCommand serve = new ServeCommand();

        @Override
        public int run(Terminal terminal) throws IOException {
            if (shard == null && !Objects.equals(kafka.shards, 1)) {
                throw new WrongCall("say which shard this node serves, with --shard K, counting from 0");
            }
            ClusterOptions cluster = kafka.options(terminal);
            int most = Objects.requireNonNullElse(kafka.shards, Shards.MAX_SHARDS) - 1;
            int own = within("--shard", Objects.requireNonNullElse(shard, 0), 0, most);
            ReplicaOptions replica = new ReplicaOptions(
                    own,
                    advertisedHost(),
                    adopt,
                    follows.stream().map(NodeCommand::follow).distinct().toList());
            return serve.serve(terminal, () -> Cluster.load().replica(cluster, replica));
        }

        private String advertisedHost() throws UnknownHostException {
            if (advertised != null) {
                return advertised;
            }
            InetAddress address = new InetSocketAddress(serve.access.host, 0).getAddress();
            return address != null && address.isAnyLocalAddress()
                    ? InetAddress.getLocalHost().getCanonicalHostName()
                    : serve.access.host;
        }

        private static ReplicaOptions.Follow follow(String text) {
            String[] parts = text.split("=", 2);
            if (!KafkaOptions.TOPIC.matcher(parts[0]).matches()) {
                throw new WrongCall("--follow takes TOPIC or TOPIC=INDEX, and '" + parts[0] + "' cannot name a topic");
            }
            String index = parts.length == 1 ? "default" : parts[1];
            IndexDirectories.checkName(index);
            return new ReplicaOptions.Follow(parts[0], index);
        }
    }

    @Command(
            name = "root",
            header = "Serve the whole cluster to clients, as one server.",
            description =
                    "Prints 'listening on 127.0.0.1:PORT' when it is ready. A root keeps no data: run as many as you like.")
    static final class RootCommand implements Job {
        @Mixin
        KafkaOptions.Member kafka = new KafkaOptions.Member();

        @Option(
                names = "--port",
                paramLabel = "N",
                description = "The port (default: ${DEFAULT-VALUE}). 0 picks a free one.")
        private int port = NodeOptions.DEFAULT_PORT;

        @Mixin
        AccessOptions access = new AccessOptions();

        @Option(
                names = "--node-token-file",
                paramLabel = "FILE",
                description = "Holds the token that the root shows to the nodes, unless DUNLIN_TOKEN does.")
        private @Nullable Path nodeTokenFile;

        @Option(
                names = "--node-tls",
                description = "Use TLS towards the nodes, trusting the authorities that Java does.")
        private boolean nodeTls;

        @Option(
                names = "--node-tls-ca",
                paramLabel = "FILE",
                description = "Use TLS towards the nodes, trusting only these PEM certificates.")
        private @Nullable Path nodeAuthorities;

        @Option(
                names = "--hedge-delay",
                paramLabel = "MS",
                description =
                        "Milliseconds that a replica may take before another is asked too (default: ${DEFAULT-VALUE}).")
        private int hedgeMs = 50;

        @Mixin
        LimitOptions limits = new LimitOptions();

        @Mixin
        WebOptions web = new WebOptions();

        @Override
        public int run(Terminal terminal) throws IOException {
            NodeOptions listener = access.applyTo(web.applyTo(NodeOptions.of(Path.of(""))), terminal)
                    .withLimits(limits.limits())
                    .withPort(within("--port", port, 0, HIGHEST_PORT))
                    .withLog(terminal::report);
            ClusterOptions cluster = kafka.options(terminal);
            ConnectOptions link = new ConnectOptions();
            link.tokenFile = nodeTokenFile;
            String token = link.token(System.getenv());
            Duration hedgeDelay = Duration.ofMillis(within("--hedge-delay", hedgeMs, 1, Integer.MAX_VALUE));
            SSLContext tls = nodeAuthorities != null ? Trust.of(nodeAuthorities) : nodeTls ? Trust.ofTheJvm() : null;
            try (Cluster.RunningRoot root = Cluster.load().root(cluster, listener, token, tls, hedgeDelay);
                    OnSignal _ = OnSignal.closing(root, terminal)) {
                terminal.println("listening on " + HostAndPort.of(root.address()));
                root.web().ifPresent(http -> WebOptions.announce(http, terminal));
                root.await();
            }
            return SUCCESS;
        }
    }

    @Command(
            name = "status",
            header = "Show the replicas that are running.",
            description =
                    "Listens to Kafka for two seconds. The exit status is 1 if a shard has no replica that serves.")
    static final class StatusCommand implements Job {
        private static final String ROW = "%5s  %-24s  %-11s  %12s  %8s  %11s  %10s";

        @Mixin
        KafkaOptions kafka = new KafkaOptions();

        @Option(names = "--json", description = "Print one JSON object.")
        private boolean json;

        @Override
        public int run(Terminal terminal) throws IOException {
            ClusterOptions options = kafka.options(terminal);
            Cluster.Status status = Cluster.load().status(options);
            if (json) {
                String replicas =
                        status.replicas().stream().map(StatusCommand::toJson).collect(Collectors.joining(","));
                terminal.println("{\"shards\":" + status.shards() + ",\"replicas\":[" + replicas + "]}");
            } else {
                terminal.println(
                        ROW.formatted("shard", "address", "state", "offset", "behind", "bad records", "follow lag"));
                for (ReplicaStatus replica : status.replicas()) {
                    terminal.println(ROW.formatted(
                            replica.shard(),
                            Printable.of(replica.address(), 300),
                            replica.serving() ? "serving" : "catching up",
                            replica.offset(),
                            replica.behind(),
                            replica.badRecords(),
                            replica.followLag()));
                }
            }
            List<Integer> missing = IntStream.range(0, status.shards())
                    .filter(shard ->
                            status.replicas().stream().noneMatch(each -> each.shard() == shard && each.serving()))
                    .boxed()
                    .toList();
            missing.forEach(shard -> terminal.message("dunlin: no replica serves shard " + shard));
            return missing.isEmpty() ? SUCCESS : FAILED;
        }

        private static String toJson(ReplicaStatus replica) {
            return "{\"shard\":" + replica.shard() + ",\"address\":" + JsonObject.quote(replica.address())
                    + ",\"serving\":"
                    + replica.serving() + ",\"offset\":" + replica.offset() + ",\"behind\":" + replica.behind()
                    + ",\"badRecords\":" + replica.badRecords() + ",\"followLag\":" + replica.followLag() + "}";
        }
    }
}
