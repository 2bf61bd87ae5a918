package dev.dunlin.internal.roundtrip;

import dev.dunlin.client.ClientException;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.internal.compare.DunlinIndex;
import dev.dunlin.internal.compare.Engine;
import dev.dunlin.internal.compare.IndexCache;
import dev.dunlin.internal.compare.Machine;
import dev.dunlin.internal.compare.Workload;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;

/** The entry point: starts a server and an echo, each in a process of its own, and measures both from this one. */
public final class RoundTrip {
    private static final List<String> CLASSES = List.of("term", "and", "or", "phrase");
    private static final long PROFILE_NS = 8_000_000_000L;

    private final Options options;
    private List<Series> classes = List.of();

    private RoundTrip(Options options) {
        this.options = options;
    }

    public static void main(String[] arguments) throws InterruptedException {
        System.exit(run(arguments));
    }

    /** Returns the exit status: 1 if the run failed, 2 for a wrong call. */
    static int run(String... arguments) throws InterruptedException {
        Options options = new Options();
        try {
            if (options.parse(arguments)) {
                new RoundTrip(options).measure(List.of(arguments));
            }
            return 0;
        } catch (CommandLine.ParameterException | IllegalArgumentException e) {
            System.err.println(e.getMessage() + "\nSee jmh/server --help.");
            return 2;
        } catch (IOException | DunlinException | ClientException e) {
            System.err.println(e instanceof NoSuchFileException ? "no such file: " + e.getMessage() : e.getMessage());
            return 1;
        }
    }

    private void measure(List<String> arguments) throws IOException, InterruptedException {
        String machine = Machine.describe();
        Workload workload = options.workload();
        Path folder = new IndexCache(options.work, options.corpus).prepare(Engine.DUNLIN);
        Path results = Files.createDirectories(options.results());
        List<String> serverArguments = new ArrayList<>(arguments);
        serverArguments.addFirst(folder.toString());
        try (Child server = new Child(MeasuredServer.class, serverArguments);
                Child echoServer = new Child(Echo.class, List.of());
                Echo echo = Echo.connect(echoServer.port);
                DunlinClient client = DunlinClient.connect("127.0.0.1", server.port)) {
            List<Series> measured = new ArrayList<>();
            for (Placement placement : options.noPinning ? List.of(Placement.FREE) : Placement.possible()) {
                placement.apply(server, echoServer);
                classes = CLASSES.stream()
                        .map(name ->
                                new Series(name, placement, workload.queries(name), client.index(DunlinIndex.NAME)))
                        .toList();
                // Later placements run the same code, bar a few branches, so they need less warming up.
                runRounds(server, echo, measured.isEmpty() ? options.warmupSeconds : options.warmupSeconds / 3);
                measured.addAll(classes);
            }
            Report report = new Report(options, measured, idleShare(server), machine);
            Files.write(results.resolve("rounds.tsv"), report.rounds());
            Files.writeString(results.resolve("table.md"), report.table());
            System.out.print(report.table());
            if (options.profile != null) {
                profile(server);
            }
        }
        System.err.println("The results are in " + results);
    }

    private void runRounds(Child server, Echo echo, double warmupSeconds) throws IOException {
        System.err.println("Warming up");
        long startNs = System.nanoTime();
        while (System.nanoTime() - startNs < warmupSeconds * 1e9) {
            for (Series series : classes) {
                series.measure(server, echo);
            }
        }
        System.err.println("Timing");
        for (int round = 0; round < options.rounds; round++) {
            for (Series series : classes) {
                series.rounds.add(series.measure(server, echo));
            }
        }
    }

    private double idleShare(Child server) throws InterruptedException {
        long cpuBeforeNs = server.cpuNs();
        long startNs = System.nanoTime();
        Thread.sleep(Duration.ofNanos((long) (options.idleSeconds * 1e9)));
        return (server.cpuNs() - cpuBeforeNs) / (double) (System.nanoTime() - startNs);
    }

    /** The server writes the profile as it ends. */
    private void profile(Child server) throws IOException {
        server.ask(MeasuredServer.PROFILE);
        long startNs = System.nanoTime();
        while (System.nanoTime() - startNs < PROFILE_NS) {
            classes.forEach(Series::search);
        }
    }
}
