package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.bench.Bench;
import dev.dunlin.internal.cli.bench.Load;
import dev.dunlin.internal.cli.bench.Requests;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.Node;
import dev.dunlin.internal.node.NodeOptions;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        header = "Put a server under load, and measure its latency.",
        description =
                "Replays a query log, with writes if asked, for a set time. With --data, it serves the folder itself,"
                        + " on loopback. Ctrl-C ends the run early, with a report.")
final class BenchCommand implements Job {
    @Mixin
    Where where = new Where();

    @Mixin
    IndexChoice index = new IndexChoice();

    @Mixin
    RequestOptions what = new RequestOptions();

    @Mixin
    LoadOptions how = new LoadOptions();

    @Option(names = "--json", description = "Print one JSON object.")
    boolean json;

    @Override
    public int run(Terminal terminal) throws IOException {
        Load load = how.load();
        Duration warmup = how.warmup();
        Duration duration = how.duration();
        if (what.inPlace && load.writePercent() == 0) {
            throw new WrongCall("--write-in-place needs --writes PERCENT");
        }
        where.prepareForLongWork(terminal);
        Requests requests = what.requests(index.name, terminal);
        CompletableFuture<@Nullable Void> tidied = new CompletableFuture<>();
        try (Node node = serve(where.folder(), terminal);
                Bench bench = new Bench(address(node), where.clientOptions(), load, requests);
                OnSignal _ = new OnSignal(() -> {
                    bench.stop();
                    tidied.join();
                })) {
            return bench.run(warmup, duration, json, terminal) ? Status.SUCCESS : Status.FAILED;
        } finally {
            tidied.complete(null);
        }
    }

    private InetSocketAddress address(@Nullable Node node) {
        return node == null ? where.address() : node.address();
    }

    private static @Nullable Node serve(@Nullable Path folder, Terminal terminal) throws IOException {
        return folder == null
                ? null
                : Node.start(NodeOptions.of(Where.existing(folder)).withPort(0).withLog(terminal::report));
    }
}
