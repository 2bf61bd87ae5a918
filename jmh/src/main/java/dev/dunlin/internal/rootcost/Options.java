package dev.dunlin.internal.rootcost;

import dev.dunlin.internal.compare.IndexCache;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line of the measurement. */
@Command(
        name = "jmh/root",
        sortOptions = false,
        usageHelpWidth = 120,
        description =
                "Starts 'dunlin cluster local' on a corpus, and times queries through its root and straight to its nodes.")
final class Options {
    @Option(names = "--corpus", required = true, paramLabel = "FILE", description = "JSON Lines of {id, text}.")
    Path corpus = Path.of("");

    @Option(
            names = "--queries",
            required = true,
            paramLabel = "FILE",
            description = "Queries of search-benchmark-game.")
    Path queries = Path.of("");

    @Option(names = "--shards", paramLabel = "S", description = "The shards, each with one replica (${DEFAULT-VALUE}).")
    int shards = 2;

    @Option(names = "--documents", paramLabel = "N", description = "Take only the first N documents.")
    long documents = Long.MAX_VALUE;

    @Option(names = "--work", paramLabel = "DIR", description = "Where the cluster's folder is, while it runs.")
    Path work = IndexCache.DEFAULT_WORK;

    @Option(names = "--out", paramLabel = "DIR", description = "Where results go; by default, root in the work folder.")
    @Nullable
    Path out;

    @Option(names = "--rounds", paramLabel = "N", description = "Timed passes over every query (${DEFAULT-VALUE}).")
    int rounds = 50;

    @Option(names = "--warmup", paramLabel = "SECONDS", description = "Untimed rounds before them (${DEFAULT-VALUE}).")
    double warmupSeconds = 45;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    Path results() {
        return out == null ? work.resolve("root") : out;
    }
}
