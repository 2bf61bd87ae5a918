package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.Profiler;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whether a server profiles itself. */
final class ProfileOption {
    private static final long SECONDS_BETWEEN_WRITES = 10;

    @Option(
            names = "--profile",
            paramLabel = "cpu|alloc",
            description = "Keep a flame graph of the server up to date in the current folder.")
    Profiler.@Nullable Event event;

    /** Starts profiling if that was asked for. Closing the result writes the last flame graph. */
    Closeable start(Terminal terminal) throws IOException {
        if (event == null) {
            return () -> {};
        }
        Profiler profiler = Profiler.start(event, Path.of("").toAbsolutePath());
        terminal.message("profiling to " + profiler.flameGraph());
        writeSoon(profiler, terminal);
        return profiler;
    }

    private static void writeSoon(Profiler profiler, Terminal terminal) {
        CompletableFuture.delayedExecutor(SECONDS_BETWEEN_WRITES, TimeUnit.SECONDS)
                .execute(() -> {
                    try {
                        profiler.write();
                    } catch (IOException failure) {
                        terminal.report("cannot write the profile", failure);
                    }
                    writeSoon(profiler, terminal);
                });
    }
}
