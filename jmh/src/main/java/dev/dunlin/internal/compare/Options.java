package dev.dunlin.internal.compare;

import dev.dunlin.internal.node.Profiler;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line of the comparison. Each fork reads the same one. */
@Command(
        name = "jmh/compare",
        sortOptions = false,
        usageHelpWidth = 120,
        description = "Times Dunlin beside Lucene, after checking that their answers agree.")
final class Options {
    @Option(names = "--corpus", required = true, paramLabel = "FILE", description = "JSON Lines of {id, text}.")
    Path corpus = Path.of("");

    @Option(
            names = "--queries",
            required = true,
            paramLabel = "FILE",
            description = "Queries of search-benchmark-game, or a log of id<TAB>text or id:text. May be repeated.")
    List<Path> queries = new ArrayList<>();

    @Option(
            names = "--work",
            paramLabel = "DIR",
            description = "Where indexes are kept between runs (jmh/target/compare).")
    Path work = IndexCache.DEFAULT_WORK;

    @Option(
            names = "--out",
            paramLabel = "DIR",
            description = "Where results go; by default, results in the work folder.")
    @Nullable
    Path out;

    @Option(
            names = "--cells",
            split = ",",
            paramLabel = "CELL",
            description =
                    "nine (the default), all, a class, a mode, or class:mode. The classes are and, or, phrase, required-optional, "
                            + "negation, term and each log's name; the modes are count, top10, top100, top1000 and top100count.")
    List<String> cells = new ArrayList<>();

    @Option(
            names = "--max-queries",
            paramLabel = "N",
            description = "A larger class is sampled down to this (${DEFAULT-VALUE}).")
    int maxQueries = 500;

    @Option(
            names = "--reordered",
            description = "Also time Lucene reordered by graph bisection, which is slow to build.")
    boolean reordered;

    @Option(
            names = "--churn",
            description = "Time indexes in use: unmerged, with a tenth deleted and with fresh writes.")
    boolean churn;

    @Option(names = "--only-dunlin", description = "Time Dunlin alone. Its answers are still checked.")
    boolean onlyDunlin;

    @Option(names = "--skip-check", description = "Do not compare the answers.")
    boolean skipCheck;

    @Option(
            names = "--forks",
            paramLabel = "N",
            description = "JVMs that are run, one after another (${DEFAULT-VALUE}).")
    int forks = 3;

    @Option(
            names = "--rounds",
            paramLabel = "N",
            description = "Timed passes over every cell, in each fork (${DEFAULT-VALUE}).")
    int rounds = 10;

    @Option(
            names = "--warmup",
            paramLabel = "SECONDS",
            description = "Untimed running of each engine, in each fork (${DEFAULT-VALUE}).")
    double warmupSeconds = 10;

    @Option(
            names = "--jvm",
            paramLabel = "FLAG",
            description = "A flag for the forks, as in --jvm=-XX:UseAVX=2. May be repeated.")
    List<String> jvmFlags = new ArrayList<>();

    @Option(names = "--slowest", paramLabel = "N", description = "List Dunlin's N slowest queries in each cell.")
    int slowest;

    @Option(
            names = "--profile",
            paramLabel = "cpu|alloc",
            description = "Write a flame graph and a flat profile of Dunlin.")
    Profiler.@Nullable Event profile;

    @Option(names = "--rebuild", description = "Build Dunlin's index again.")
    boolean rebuild;

    @Option(names = "--keep-index", description = "Use Dunlin's index even if the classes that built it have changed.")
    boolean keepIndex;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    static CommandLine commandLine(Options options) {
        return new CommandLine(options)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false);
    }

    void validate() {
        if (forks < 1 || rounds < 1 || maxQueries < 1 || slowest < 0) {
            throw new IllegalArgumentException(
                    "--forks, --rounds and --max-queries must be at least 1, and --slowest at least 0");
        }
    }

    Path results() {
        return out == null ? work.resolve("results") : out;
    }

    IndexCache indexes() throws IOException {
        return new IndexCache(work, corpus, churn);
    }

    List<Cell> selectedCells() throws IOException {
        return new Workload(queries, maxQueries).cells(cells);
    }

    List<Engine> timedEngines() {
        return onlyDunlin ? List.of(Engine.DUNLIN) : checkedEngines();
    }

    List<Engine> checkedEngines() {
        return reordered ? List.of(Engine.values()) : List.of(Engine.DUNLIN, Engine.LUCENE);
    }
}
