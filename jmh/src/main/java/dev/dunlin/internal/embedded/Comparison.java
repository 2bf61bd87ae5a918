package dev.dunlin.internal.embedded;

import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.harness.DunlinIndex;
import dev.dunlin.internal.harness.Folders;
import dev.dunlin.internal.harness.LuceneIndex;
import dev.dunlin.internal.harness.Machine;
import dev.dunlin.internal.harness.QueryProgram;
import dev.dunlin.internal.harness.Race;
import dev.dunlin.internal.harness.Report;
import dev.dunlin.internal.harness.Timing;
import dev.dunlin.internal.harness.Workload;
import dev.dunlin.internal.node.Profiler;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.apache.lucene.util.Version;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Compares the answers to some cells of searches, times them, and prints a table. */
abstract class Comparison extends QueryProgram {
    /**
     * Searches that are timed together.
     *
     * @param asLuceneScores rewrites a query that Dunlin scores in its own way into one with the same matches and Lucene's scores
     */
    record Cell(String name, List<Search> searches, UnaryOperator<String> asLuceneScores) {
        Cell(String name, List<Search> searches) {
            this(name, searches, UnaryOperator.identity());
        }
    }

    @Option(names = "--cells", split = ",", paramLabel = "START", description = "Only cells whose names start so.")
    private List<String> starts = new ArrayList<>();

    @Option(names = "--searches", paramLabel = "N", description = "Searches in each cell (${DEFAULT-VALUE}).")
    int searches = 200;

    @Option(names = "--rounds", paramLabel = "N", description = "Timed passes (${DEFAULT-VALUE}).")
    private int rounds = 9;

    @Option(names = "--warmup", paramLabel = "SECONDS", description = "For each engine (${DEFAULT-VALUE}).")
    private double warmupSeconds = 20;

    @Option(names = "--cpu-time", description = "Time by the thread's CPU clock, for a machine that has other work.")
    private boolean cpuTime;

    @Option(names = "--slowest", paramLabel = "N", description = "List Dunlin's N slowest searches in each cell.")
    private int slowest;

    @Option(names = "--profile", paramLabel = "cpu|alloc", description = "Write a profile of Dunlin.")
    private Profiler.@Nullable Event profile;

    @Option(names = "--keep-index", description = "Use Dunlin's index from the last run. Lucene's is always kept.")
    private boolean keepIndex;

    @SuppressWarnings("UnusedVariable") // Storing an answer keeps the compiler from dropping the work.
    private @Nullable Object answer;

    Comparison(String resultsName) {
        super(resultsName);
    }

    /** Returns the folder of Lucene's index, having built it if need be. */
    abstract Path lucene() throws IOException;

    /** Returns the folder of Dunlin's index, by way of {@link #keep}. */
    abstract Path dunlin() throws IOException;

    abstract List<Cell> cells(Workload workload, Index index, LuceneIndex lucene) throws IOException;

    /** Formats may change at any time, so Dunlin's index is built anew unless told to keep it. */
    final Path keep(Path folder, String stamp, Timing.Action<Path> builder) throws IOException {
        if (!keepIndex) {
            Folders.forget(folder);
        }
        return Folders.keep(folder, stamp, builder);
    }

    @Override
    protected final void measure() throws IOException {
        require(
                searches >= 1 && rounds >= 1 && slowest >= 0,
                "--searches and --rounds must be at least 1, and --slowest at least 0");
        Workload workload = workload(Integer.MAX_VALUE);
        try (LuceneIndex lucene = new LuceneIndex(lucene());
                Dunlin dunlin = Dunlin.openReadOnly(dunlin())) {
            Index index = dunlin.index(DunlinIndex.NAME);
            List<Cell> cells = cells(workload, index, lucene).stream()
                    .filter(cell -> starts.isEmpty() || starts.stream().anyMatch(cell.name::startsWith))
                    .toList();
            require(!cells.isEmpty(), "--cells selects nothing");
            check(cells, index, lucene);
            time(cells, index, lucene);
        }
    }

    private static void check(List<Cell> cells, Index index, LuceneIndex lucene) throws IOException {
        for (Cell cell : cells) {
            for (Search search : cell.searches()) {
                SearchRequest timed = search.request();
                SearchResult checked = index.search(search.rewritten(cell.asLuceneScores));
                SearchResult result = index.search(timed);
                String difference = result.total().equals(checked.total())
                                && result.hits().size() == checked.hits().size()
                        ? search.difference(checked, lucene)
                        : "it has other matches when it is asked field by field";
                if (difference != null) {
                    throw new IOException(
                            Printable.of(cell.name() + ", " + search.describe() + ": " + difference, 2000));
                }
            }
        }
    }

    /** Lucene may find hits and their count in one pass or in two, so it runs both ways, and the faster counts. */
    private void time(List<Cell> cells, Index index, LuceneIndex lucene) throws IOException {
        Race.Runner<Cell> ours = runner(search -> answer = index.search(search.request()));
        Race.Runner<Cell> apart = runner(search -> answer = search.run(lucene));
        Race.Runner<Cell> together = runner(search -> answer = search.runInOnePass(lucene));
        Predicate<Cell> hasTwoWays = cell -> cell.searches.stream().allMatch(Search::fitsOnePass);
        List<Race.Runner<Cell>> engines = new ArrayList<>(List.of(ours, apart));
        if (cells.stream().anyMatch(hasTwoWays)) {
            engines.add(cell -> hasTwoWays.test(cell) ? together.pass(cell) : new long[0]);
        }
        Race<Cell> race = new Race<>(cells, engines);
        race.warmUp(warmupSeconds);
        Report table = report(cells, race.run(rounds));
        table.line(
                "- %s; %,d documents. Segments: Dunlin %d, Lucene %d.",
                inputs(),
                lucene.reader.numDocs(),
                index.stats().segments().size(),
                lucene.reader.leaves().size());
        table.line("- %d searches in each cell, all with the same answers; %d rounds.", searches, rounds);
        publish(table.line("- Lucene %s; %s.", Version.LATEST, Machine.describe()));
        if (profile != null) {
            race.profile(profile, results());
        }
    }

    private Race.Runner<Cell> runner(Timing.Action<Search> engine) {
        LongSupplier clockNs =
                cpuTime ? ManagementFactory.getThreadMXBean()::getCurrentThreadCpuTime : System::nanoTime;
        return cell -> Timing.each(cell.searches, clockNs, engine);
    }

    /** Prints the slowest searches, and returns the table. A search's time is its median over the rounds. */
    private Report report(List<Cell> cells, List<List<Race.Passes>> passes) {
        Report table = new Report();
        table.table(1, "cell | Dunlin, mean µs | Lucene, mean µs | times as fast | median search, times as fast");
        double[] speedups = new double[cells.size()];
        for (int i = 0; i < cells.size(); i++) {
            Cell cell = cells.get(i);
            double[] ours = passes.get(i).getFirst().byQuery();
            double[] theirs = passes.get(i).stream()
                    .skip(1)
                    .map(Race.Passes::byQuery)
                    .filter(times -> times.length > 0)
                    .min(Comparator.comparingDouble(Timing::mean))
                    .orElseThrow();
            double[] ratios = new double[ours.length];
            Arrays.setAll(ratios, search -> theirs[search] / ours[search]);
            speedups[i] = Timing.mean(theirs) / Timing.mean(ours);
            table.row(
                    "`%s` | %.1f | %.1f | %.2f | %.2f",
                    cell.name, Timing.mean(ours), Timing.mean(theirs), speedups[i], Timing.median(ratios));
            for (int search : Timing.largest(ours, slowest)) {
                String text = Printable.of(cell.searches.get(search).describe(), 200);
                output.printf("%s\t%.0f\t%.0f\t%s%n", cell.name, ours[search], theirs[search], text);
            }
        }
        return table.line("").speedups("The cells", speedups);
    }
}
