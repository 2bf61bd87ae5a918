package dev.dunlin.internal.http;

import dev.dunlin.internal.harness.Corpus;
import dev.dunlin.internal.harness.Folders;
import dev.dunlin.internal.harness.Machine;
import dev.dunlin.internal.harness.QueryProgram;
import dev.dunlin.internal.harness.Race;
import dev.dunlin.internal.harness.Report;
import dev.dunlin.internal.harness.Timing;
import dev.dunlin.internal.harness.Typos;
import dev.dunlin.internal.http.Server.Cell;
import dev.dunlin.internal.http.Server.Kind;
import dev.dunlin.internal.http.Server.Port;
import dev.dunlin.internal.node.Profiler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Loads each server, starts it again, compares the answers, and times the servers in turns. */
@Command(
        name = "jmh/http",
        description =
                "Loads articles with an id, a title and a text into Dunlin and OpenSearch over HTTP, and times their searches,"
                        + " once their answers agree. It fetches OpenSearch through Maven. JAVA_OPTS reaches Dunlin.")
final class HttpComparison extends QueryProgram {
    private static final int BATCH = 1000;
    private static final int SHORTEST_WITH_TYPO = 5;

    /** Dunlin puts its merges off until a burst of writes has paused for nearly a second. */
    private static final int SECONDS_BEFORE_MERGING = 3;

    @Option(names = "--documents", paramLabel = "N", description = "Take only the first N documents.")
    private long documents = Long.MAX_VALUE;

    @Option(names = "--only-dunlin", description = "Run Dunlin alone.")
    private boolean onlyDunlin;

    @Option(names = "--keep", split = ",", paramLabel = "dunlin|opensearch", description = "Reuse its loaded data.")
    private List<String> kept = new ArrayList<>();

    @Option(
            names = "--cells",
            split = ",",
            paramLabel = "CELL",
            description = "ids, documents, phrase, snippets, get; and only if it is named, typed.")
    private List<Kind> kinds = new ArrayList<>();

    @Option(names = "--searches", paramLabel = "N", description = "Requests in each cell (${DEFAULT-VALUE}).")
    private int searches = 300;

    @Option(names = "--seed", paramLabel = "N", description = "Decides which queries are drawn (${DEFAULT-VALUE}).")
    private long seed = 1;

    @Option(names = "--warmup", paramLabel = "SECONDS", description = "For each port (${DEFAULT-VALUE}).")
    private double warmupSeconds = 60;

    @Option(names = "--rounds", paramLabel = "N", description = "Timed passes (${DEFAULT-VALUE}).")
    private int rounds = 7;

    @Option(names = "--connections", paramLabel = "N", description = "For throughput; 0 skips it (${DEFAULT-VALUE}).")
    private int connections = 32;

    @Option(names = "--seconds", paramLabel = "SECONDS", description = "Of each throughput round (${DEFAULT-VALUE}).")
    private double seconds = 1;

    @Option(names = "--profile", paramLabel = "cpu|alloc", description = "Profile Dunlin, from its last start on.")
    private Profiler.@Nullable Event profile;

    @Option(names = "--launcher", paramLabel = "FILE", description = "Time another build of Dunlin.")
    private Path launcher = ROOT.resolve("dunlin");

    private final Report report = new Report();

    HttpComparison() {
        super("http-results");
    }

    @Override
    protected void measure() throws IOException {
        require(
                searches >= 1 && rounds >= 1 && connections >= 0,
                "--searches and --rounds must be at least 1, and --connections at least 0");
        require(List.of("dunlin", "opensearch").containsAll(kept), "--keep takes dunlin or opensearch, not " + kept);
        List<String> queries = workload(Integer.MAX_VALUE).draw(searches, seed).stream()
                .map(words -> String.join(" ", words).replaceAll("[^\\p{L}\\p{N} ]", ""))
                .toList();
        Path home = work.toAbsolutePath().resolve(documents == Long.MAX_VALUE ? "served" : "served-" + documents);
        try (DunlinServer dunlin = new DunlinServer(
                        home.resolve(dataOf(launcher.toRealPath().resolve(".."))), serve());
                Server peer = new OpenSearchServer(
                        home.resolve("opensearch"), work.toAbsolutePath().resolve("opensearch"))) {
            List<Server> servers = onlyDunlin ? List.of(dunlin) : List.of(dunlin, peer);
            report.table(1, "server | load, s | processor time with merges, s | on disk, MB");
            for (Server server : servers) {
                prepare(server);
            }
            Cell first = new Cell(Kind.IDS, queries);
            List<double[]> starts = new ArrayList<>();
            for (Server server : servers) {
                starts.add(new double[] {
                    server.start(), Timing.meanMicros(server.http().pass(first))
                });
                server.settle(1);
            }
            List<Port> ports =
                    new ArrayList<>(servers.stream().map(Server::http).toList());
            ports.add(1, dunlin.new BinaryPort());
            List<Cell> cells = cells(queries, dunlin.http());
            check(cells, dunlin, peer);
            time(cells, ports);
            report.line("\n## The first %d searches after \"ready\", for ids\n", searches);
            report.table(1, "server | ready after, s | mean, µs | warm, µs | times the warm time");
            for (Server server : servers) {
                double[] start = starts.get(servers.indexOf(server));
                Race<Cell> again = new Race<>(List.of(first), List.of(server.http()::pass));
                double warm =
                        Timing.median(again.run(rounds).getFirst().getFirst().byRound());
                report.row("%s | %.1f | %,.0f | %,.0f | %.1f", server.name, start[0], start[1], warm, start[1] / warm);
            }
        }
        report.line("\n- %s. Rounds: %d; warm-up: %s s a port.", inputs(), rounds, warmupSeconds);
        publish(report.line("- OpenSearch %s; %s.", OpenSearchServer.VERSION, Machine.describe()));
    }

    private ProcessBuilder serve() throws IOException {
        String path = launcher.toRealPath().toString();
        // This lets the launcher build, if it must, before any clock runs.
        Machine.run(List.of(path, "--version"));
        List<String> flags = profile == null
                ? List.of()
                : List.of("--profile", profile.name().toLowerCase(Locale.ROOT));
        return new ProcessBuilder(Machine.join(List.of(path, "serve"), flags))
                .directory(results().toFile());
    }

    /** Leaves the server stopped with the corpus in its folder, and adds its row. */
    private void prepare(Server server) throws IOException {
        if (!kept.contains(server.name.toLowerCase(Locale.ROOT))) {
            Folders.forget(server.folder);
        }
        Corpus articles = new Corpus(corpus, documents);
        AtomicReference<String> load = new AtomicReference<>("kept | kept");
        Folders.keep(server.folder, articles.stamp(), _ -> load.set(load(server, articles)));
        report.row("%s | %s | %.1f", server.name, load.get(), Folders.bytes(server.folder) / 1e6);
    }

    /** Times the load until all its documents can be found. Its requests are made beforehand. Returns two columns. */
    private static String load(Server server, Corpus articles) throws IOException {
        List<byte[]> requests = new ArrayList<>();
        List<Corpus.Entry> batch = new ArrayList<>();
        long count = articles.read(entry -> {
            if (batch.size() == BATCH) {
                requests.add(server.write(batch));
                batch.clear();
            }
            batch.add(entry);
        });
        requests.add(server.write(batch));
        try (server) {
            server.start();
            server.settle(1);
            double cpuBefore = server.cpuSeconds();
            long startNs = System.nanoTime();
            try (Connection connection = new Connection(server.port)) {
                connection.exchange(server.create());
                Timing.each(requests, connection::exchange);
                long found = server.count(connection);
                if (found != count) {
                    throw new IOException(server.name + " has " + found + " of the " + count + " documents");
                }
            }
            double loadSeconds = Timing.secondsSince(startNs);
            server.flush();
            server.settle(SECONDS_BEFORE_MERGING);
            String columns = "%.1f | %.1f".formatted(loadSeconds, server.cpuSeconds() - cpuBefore);
            server.flush();
            return columns;
        }
    }

    /** The gets are for the searches' best hits. */
    private List<Cell> cells(List<String> queries, Port port) throws IOException {
        List<String> ids = new ArrayList<>();
        for (String query : queries) {
            port.answer(Kind.IDS, query).stream().limit(1).forEach(hit -> ids.add(hit.id()));
        }
        require(!ids.isEmpty(), "no query matches a document");
        List<Cell> cells = new ArrayList<>();
        for (Kind kind : kinds.isEmpty() ? EnumSet.complementOf(EnumSet.of(Kind.TYPED)) : kinds) {
            cells.add(new Cell(kind, kind == Kind.GET ? ids : kind == Kind.TYPED ? keystrokes(queries) : queries));
        }
        return cells;
    }

    /** Types one query after another, a letter at a time. In each, two letters of the longest word are swapped. */
    private List<String> keystrokes(List<String> queries) {
        Random random = new Random(seed);
        List<String> texts = new ArrayList<>();
        for (int i = 0; i < queries.size() && texts.size() < searches; i++) {
            String query = queries.get(i);
            String longest = Collections.max(List.of(query.split(" ", -1)), Comparator.comparingInt(String::length));
            String typed = longest.length() < SHORTEST_WITH_TYPO
                    ? query
                    : query.replace(longest, Typos.swapTwoLetters(longest, random));
            IntStream.rangeClosed(1, typed.length()).forEach(length -> texts.add(typed.substring(0, length)));
        }
        return texts;
    }

    private void check(List<Cell> cells, DunlinServer dunlin, Server peer) throws IOException {
        for (Cell cell : cells) {
            Agreement.checkSame(cell, dunlin.http(), dunlin.new BinaryPort());
        }
        if (!onlyDunlin) {
            List<String> differences = new ArrayList<>(List.of("cell\trequest\tDunlin\tOpenSearch"));
            report.line("\n## Answers, with Dunlin asked to score field by field\n");
            report.table(1, "cell | hits in common, % | requests that differ");
            try {
                // Each server has its own idea of how typed text ranks.
                for (Cell cell :
                        cells.stream().filter(each -> each.kind() != Kind.TYPED).toList()) {
                    int before = differences.size();
                    double share = Agreement.share(cell, dunlin, peer.http(), differences::add);
                    report.row("%s | %.1f | %d", cell.name(), 100 * share, differences.size() - before);
                }
            } finally {
                Files.write(results().resolve("differences.tsv"), differences);
            }
        }
    }

    private void time(List<Cell> cells, List<Port> ports) throws IOException {
        System.err.println("Warming up, and then timing");
        Race<Cell> race = new Race<>(
                cells, ports.stream().<Race.Runner<Cell>>map(port -> port::pass).toList());
        race.warmUp(warmupSeconds);
        report.line("\n## One connection: the mean µs of a request\n");
        addTable(cells, ports, race.run(rounds), micros -> micros);
        if (connections > 0) {
            // A pass is then one figure: the nanoseconds between two replies.
            Race<Cell> busy = new Race<>(
                    cells,
                    ports.stream()
                            .<Race.Runner<Cell>>map(port ->
                                    cell -> new long[] {Math.round(1e9 / port.throughput(cell, connections, seconds))})
                            .toList());
            busy.warmUp(warmupSeconds / 4);
            report.line("\n## %d connections: replies a second\n", connections);
            addTable(cells, ports, busy.run(rounds), micros -> 1e6 / micros);
        }
    }

    /** A figure is the median over the rounds. The ratio is that of the two HTTP ports. */
    private void addTable(
            List<Cell> cells, List<Port> ports, List<List<Race.Passes>> passes, DoubleUnaryOperator figure) {
        String names = ports.stream().map(Port::name).collect(Collectors.joining(" | "));
        report.table(1, "cell | requests | " + names + (onlyDunlin ? "" : " | times as fast"));
        double[] speedups = new double[cells.size()];
        for (int i = 0; i < cells.size(); i++) {
            double[] micros = Timing.figures(passes.get(i), port -> Timing.median(port.byRound()));
            speedups[i] = micros[micros.length - 1] / micros[0];
            String figures = Arrays.stream(micros)
                    .map(figure)
                    .mapToObj(" | %,.0f"::formatted)
                    .collect(Collectors.joining());
            String ratio = onlyDunlin ? "" : " | %.2f".formatted(speedups[i]);
            report.row("%s | %d%s%s", cells.get(i).name(), cells.get(i).inputs().size(), figures, ratio);
        }
        if (!onlyDunlin) {
            report.line("").speedups("Over HTTP", speedups);
        }
    }
}
