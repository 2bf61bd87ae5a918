package dev.dunlin.internal.realtime;

import dev.dunlin.BulkLoad;
import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.internal.compare.Corpus;
import dev.dunlin.internal.compare.Workload;
import dev.dunlin.model.IndexOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.lucene.util.IOUtils;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line of the real-time benchmark. */
@Command(
        name = "jmh/realtime",
        sortOptions = false,
        usageHelpWidth = 120,
        description = "Measures writes beside Lucene, queries under writes, restarts, and what sealing gains.")
public final class Realtime implements Callable<Integer> {
    enum Part {
        WRITES,
        DELAY,
        SEALING,
        RESTART,
        LATENCY
    }

    @Option(names = "--corpus", required = true, paramLabel = "FILE", description = "JSON Lines of {id, text}.")
    Path corpusFile = Path.of("");

    @Option(
            names = "--queries",
            required = true,
            paramLabel = "FILE",
            description = "Queries of search-benchmark-game.")
    Path queryFile = Path.of("");

    @Option(
            names = "--parts",
            split = ",",
            paramLabel = "PART",
            description = "Some of writes, delay, sealing, restart and latency (all).")
    List<Part> parts = new ArrayList<>();

    @Option(
            names = "--documents",
            paramLabel = "N",
            description = "How many of the corpus's documents a round writes (${DEFAULT-VALUE}).")
    int documents = 200_000;

    @Option(
            names = "--work",
            paramLabel = "DIR",
            description = "Where to make a scratch folder, on the disk to be measured (jmh/target).")
    Path work = Path.of(System.getProperty("dunlin.root", "."), "jmh", "target");

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Realtime())
                .setCaseInsensitiveEnumValuesAllowed(true)
                .execute(arguments));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        Corpus corpus = new Corpus(corpusFile);
        List<Sample> samples = Sample.first(corpus, documents);
        Workload workload = new Workload(List.of(queryFile), Integer.MAX_VALUE);
        List<String> queries = Stream.of("and", "or", "phrase")
                .flatMap(queryClass -> workload.queries(queryClass).stream())
                .map(query -> query.text)
                .toList();
        Path scratch = Files.createTempDirectory(Files.createDirectories(work), "realtime");
        try {
            if (wants(Part.WRITES)) {
                WriteRate.run(samples, scratch.resolve("writes"));
            }
            if (wants(Part.DELAY)) {
                Visibility.run(samples, scratch.resolve("delay"));
            }
            if (wants(Part.SEALING)) {
                SealingGain.run(samples, queries, Files.createDirectory(scratch.resolve("sealing")));
            }
            Path loaded = scratch.resolve("loaded");
            if (wants(Part.RESTART) || wants(Part.LATENCY)) {
                load(corpus, loaded);
            }
            if (wants(Part.RESTART)) {
                Restart.run(samples, queries.getFirst(), loaded);
            }
            if (wants(Part.LATENCY)) {
                QueryLatency.run(samples, queries, loaded);
            }
        } finally {
            IOUtils.rm(scratch);
        }
        return 0;
    }

    private boolean wants(Part part) {
        return parts.isEmpty() || parts.contains(part);
    }

    private static void load(Corpus corpus, Path folder) throws IOException {
        long startNs = System.nanoTime();
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.createIndex(Sample.INDEX, IndexOptions.defaults());
            try (BulkLoad load = index.bulkLoad()) {
                corpus.read((id, text) -> load.add(Sample.of(id, text).document()));
                load.commit();
            }
            Figures.print(
                    "%nBulk load of the corpus, text stored: %,d documents in %.1f s",
                    index.stats().documents(), Figures.secondsSince(startNs));
        }
    }
}
