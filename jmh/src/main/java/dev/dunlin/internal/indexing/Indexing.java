package dev.dunlin.internal.indexing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.lucene.util.IOUtils;
import org.apache.lucene.util.Version;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line of the indexing comparison. */
@Command(
        name = "jmh/indexing",
        sortOptions = false,
        usageHelpWidth = 120,
        description = "Times whole processes that turn JSON Lines into one segment: dunlin index and merge, and Lucene."
                + " JAVA_OPTS reaches Dunlin's.")
public final class Indexing implements Callable<Integer> {
    private static final Path ROOT = Path.of(System.getProperty("dunlin.root", "."));

    enum Cores {
        ONE,
        ALL
    }

    @Option(names = "--corpus", required = true, paramLabel = "FILE", description = "JSON Lines with an id or _id.")
    Path corpus = Path.of("");

    @Option(names = "--store", description = "Store the text too, on both sides.")
    boolean store;

    @Option(names = "--rounds", paramLabel = "N", description = "How often each build runs (${DEFAULT-VALUE}).")
    int rounds = 3;

    @Option(names = "--cores", split = ",", paramLabel = "one|all", description = "One needs Linux's taskset (both).")
    List<Cores> cores = new ArrayList<>();

    @Option(names = "--lucene-jvm", paramLabel = "FLAGS", description = "Lucene's JVM flags (${DEFAULT-VALUE}).")
    String luceneFlags = "-Xms3g -Xmx3g -Xmn256m -XX:+UseTransparentHugePages";

    @Option(
            names = "--work",
            paramLabel = "DIR",
            description = "Where to build, on the disk to be measured (jmh/target).")
    Path work = ROOT.resolve("jmh/target");

    @Option(names = "--out", paramLabel = "DIR", description = "Where table.md and times.tsv go (jmh/target/indexing).")
    Path out = ROOT.resolve("jmh/target/indexing");

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Indexing())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExecutionExceptionHandler((failure, _, _) -> {
                    System.err.println("jmh/indexing: " + failure.getMessage());
                    return 1;
                })
                .execute(arguments));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (rounds < 1) {
            throw new IllegalArgumentException("--rounds must be at least 1, not " + rounds);
        }
        if (!Files.isRegularFile(corpus)) {
            throw new IOException(corpus + " is not a file");
        }
        Files.createDirectories(out);
        Results results = new Results(measure());
        String table = "`%s`, %,d bytes, text %s. Rounds: %d. Lucene %s with `%s`, Java %s.\n\n%s"
                .formatted(
                        corpus.getFileName(),
                        Files.size(corpus),
                        store ? "stored" : "not stored",
                        rounds,
                        Version.LATEST,
                        luceneFlags,
                        Runtime.version(),
                        results.table());
        Files.writeString(out.resolve("table.md"), table);
        Files.writeString(out.resolve("times.tsv"), results.rows());
        System.out.print(table);
        return 0;
    }

    private List<Trial> measure() throws IOException, InterruptedException {
        List<Entrant> entrants = (cores.isEmpty() ? List.of(Cores.values()) : cores)
                .stream()
                        .flatMap(choice ->
                                Entrant.on(
                                        choice == Cores.ONE
                                                ? 1
                                                : Runtime.getRuntime().availableProcessors())
                                        .stream())
                        .distinct()
                        .toList();
        List<String> flags = Stream.of(luceneFlags.split(" ", -1))
                .filter(flag -> !flag.isEmpty())
                .toList();
        Path scratch = Files.createTempDirectory(Files.createDirectories(work), "indexing");
        try {
            Processes processes = new Processes(ROOT.resolve("dunlin"), corpus.toAbsolutePath(), store, flags, scratch);
            processes.prepare();
            List<Trial> trials = new ArrayList<>();
            for (int round = 1; round <= rounds; round++) {
                for (Entrant entrant : round % 2 == 1 ? entrants : entrants.reversed()) {
                    trials.add(processes.time(entrant, round));
                    System.err.printf(
                            Locale.ROOT,
                            "round %d, cores %d, %s: %.2f s%n",
                            round,
                            entrant.cores(),
                            entrant.engine(),
                            trials.getLast().seconds());
                }
            }
            return trials;
        } finally {
            IOUtils.rm(scratch);
        }
    }
}
