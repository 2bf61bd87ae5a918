package dev.dunlin.internal.roundtrip;

import dev.dunlin.internal.compare.IndexCache;
import dev.dunlin.internal.compare.Workload;
import dev.dunlin.internal.node.Profiler;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line of the measurement. The server's process reads the same one. */
@Command(
        name = "jmh/server",
        sortOptions = false,
        usageHelpWidth = 120,
        description =
                "Measures what the server adds to a query: time beside a bare TCP echo, allocation, and idle CPU.")
final class Options {
    private static final int MAX_QUERIES = 500;

    @Option(names = "--corpus", required = true, paramLabel = "FILE", description = "JSON Lines of {id, text}.")
    Path corpus = Path.of("");

    @Option(
            names = "--queries",
            required = true,
            paramLabel = "FILE",
            description = "Queries of search-benchmark-game.")
    Path queries = Path.of("");

    @Option(names = "--work", paramLabel = "DIR", description = "Where the index is kept, as for jmh/compare.")
    Path work = IndexCache.DEFAULT_WORK;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Where results go; by default, server in the work folder.")
    @Nullable
    Path out;

    @Option(names = "--rounds", paramLabel = "N", description = "Timed passes over every query (${DEFAULT-VALUE}).")
    int rounds = 100;

    @Option(names = "--warmup", paramLabel = "SECONDS", description = "Untimed rounds before them (${DEFAULT-VALUE}).")
    double warmupSeconds = 30;

    @Option(
            names = "--no-pinning",
            description = "Leave out the rounds with the client and the server on separate cores.")
    boolean noPinning;

    @Option(
            names = "--idle",
            paramLabel = "SECONDS",
            description = "How long to watch the idle server (${DEFAULT-VALUE}).")
    double idleSeconds = 10;

    @Option(
            names = "--profile",
            paramLabel = "cpu|alloc",
            description = "Write a flame graph of the server, after the timing.")
    Profiler.@Nullable Event profile;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    /** Returns false if only help was asked for, and has been printed. */
    boolean parse(String... arguments) {
        CommandLine commandLine =
                new CommandLine(this).setCaseInsensitiveEnumValuesAllowed(true).setExpandAtFiles(false);
        if (CommandLine.printHelpIfRequested(commandLine.parseArgs(arguments))) {
            return false;
        }
        if (rounds < 1 || !(idleSeconds > 0)) {
            throw new IllegalArgumentException("--rounds and --idle must be more than 0");
        }
        return true;
    }

    Workload workload() throws IOException {
        return new Workload(List.of(queries), MAX_QUERIES);
    }

    Path results() {
        return out == null ? work.resolve("server") : out;
    }
}
