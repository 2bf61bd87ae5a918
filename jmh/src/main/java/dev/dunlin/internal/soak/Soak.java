package dev.dunlin.internal.soak;

import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.internal.compare.Machine;
import dev.dunlin.internal.roundtrip.Child;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.agrona.IoUtil;
import picocli.CommandLine;

/** Runs the soak: a mixed load throughout, an overload at half time, and at the end a look at every document. */
public final class Soak {
    static final String INDEX = "soak";

    private static final int CONNECTING_THREADS = 8;
    private static final long SAMPLE_INTERVAL_NS = TimeUnit.SECONDS.toNanos(15);
    private static final int FEWEST_SAMPLES = 8;
    private static final long LONGEST_SURGE_NS = TimeUnit.SECONDS.toNanos(30);

    private final Options options;
    private final SplittableRandom random;
    private final Library library;
    private final Questions questions;
    private final List<Patron> patrons = new ArrayList<>();
    private final List<Report.Sample> samples = new CopyOnWriteArrayList<>();
    private final Tally warming = new Tally("mixed, in the first quarter, as the JIT compiles");
    private final Tally before = new Tally("mixed, before the overload");
    private final Tally during = new Tally("mixed, during it");
    private final Tally after = new Tally("mixed, from its last reply on");
    private final Tally saturated = new Tally("costly, to find the capacity");
    private final Tally surged = new Tally("costly, at twice the capacity");
    private final Tally scanned = new Tally("a scan of every document, at the end");
    private volatile Tally current = warming;

    private Soak(Options options) {
        this.options = options;
        this.random = new SplittableRandom(options.seed);
        this.library = new Library(options.documents, random);
        this.questions = Questions.about(library, random);
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        Options options = new Options();
        try {
            System.exit(!options.parse(arguments) || new Soak(options).run() ? 0 : 1);
        } catch (CommandLine.ParameterException wrong) {
            System.err.println(wrong.getMessage() + "\nSee jmh/soak --help.");
            System.exit(2);
        }
    }

    private boolean run() throws IOException, InterruptedException {
        Path work = Files.createTempDirectory(Files.createDirectories(options.out), "work")
                .toRealPath();
        try {
            ClientOptions access = Credentials.create(work).withConnectTimeout(Duration.ofSeconds(30));
            try (Child server = new Child(serverCommand(), SoakedServer.class, List.of(work.toString()))) {
                Report report = soak(
                        server,
                        () -> DunlinClient.connect(
                                "127.0.0.1", server.port, access.withMaxInFlight(Surge.MOST_IN_FLIGHT)));
                Files.writeString(options.out.resolve("table.md"), report.text());
                Files.write(options.out.resolve("samples.tsv"), Report.table(samples, options.minutes));
                System.out.print(report.text());
                return report.passed();
            }
        } finally {
            IoUtil.delete(work.toFile(), true);
        }
    }

    /** Uses the collector that 'dunlin serve' does. The heap is touched at once, so that RSS shows what else grows. */
    private List<String> serverCommand() {
        List<String> command = Machine.java();
        String heap = options.heapMebibytes + "m";
        command.addAll(
                List.of("-Xms" + heap, "-Xmx" + heap, "-XX:+AlwaysPreTouch", "-XX:NativeMemoryTracking=summary"));
        return command;
    }

    private Report soak(Child server, Supplier<DunlinClient> connector) throws IOException {
        System.err.println("Loading");
        try (DunlinClient client = connector.get()) {
            client.createIndex(INDEX, IndexOptions.defaults().withSchema(Shelf.SCHEMA));
            library.load(client.index(INDEX));
        }
        connectPatrons(connector);
        System.err.println("Soaking");
        long startNs = System.nanoTime();
        long endNs = startNs + options.durationNs();
        Report.Overload overload;
        double cores;
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor();
                ExecutorService sampler = Executors.newSingleThreadExecutor()) {
            double perSecond = options.rate / options.connections;
            patrons.forEach(patron -> threads.execute(() -> patron.run(perSecond, endNs, () -> current)));
            sampler.execute(() -> sample(server, startNs));
            sleepUntil(startNs + options.durationNs() / 4);
            current = before;
            long cpuNs = server.cpuNs();
            sleepUntil(startNs + options.durationNs() / 2);
            cores = (server.cpuNs() - cpuNs) / (0.25 * options.durationNs());
            overload = overload(connector);
        }
        patrons.forEach(Patron::close);
        try (DunlinClient client = connector.get()) {
            scanned.record(System.nanoTime(), () -> checkEveryDocument(client.index(INDEX)));
        }
        return new Report(
                options,
                Machine.describe(),
                cores,
                List.of(warming, before, during, after, saturated, surged, scanned),
                List.of(warming, before, after, scanned),
                overload,
                samples);
    }

    /** Several at a time, so that their first writes share the log's syncs. */
    private void connectPatrons(Supplier<DunlinClient> connector) {
        try (ExecutorService threads = Executors.newFixedThreadPool(CONNECTING_THREADS)) {
            List<CompletableFuture<Patron>> connecting = new ArrayList<>();
            for (int i = 0; i < options.connections; i++) {
                int number = i;
                SplittableRandom own = random.split();
                connecting.add(CompletableFuture.supplyAsync(
                        () -> new Patron(number, library, questions, connector, own), threads));
            }
            connecting.forEach(patron -> patrons.add(patron.join()));
        }
    }

    private Report.Overload overload(Supplier<DunlinClient> connector) {
        long surgeNs = Math.min(LONGEST_SURGE_NS, options.durationNs() / 8);
        try (Surge surge = new Surge(connector, questions.costly(), random.split())) {
            System.err.println("Overloading");
            current = during;
            double capacity = surge.measureCapacity(surgeNs / 3, saturated);
            long startNs = System.nanoTime();
            long lastSentNs = surge.offerTwice(capacity, surgeNs, surged);
            long endNs = System.nanoTime();
            current = after;
            double seconds = (lastSentNs - startNs) / 1e9;
            return new Report.Overload(
                    capacity,
                    (surged.answered() + surged.shed() + surged.failed() + surged.wrong()) / seconds,
                    surged.answered() * 1e9 / (endNs - startNs),
                    seconds,
                    (endNs - lastSentNs) / 1e9);
        }
    }

    private void sample(Child server, long startNs) {
        long count = Math.max(FEWEST_SAMPLES, options.durationNs() / SAMPLE_INTERVAL_NS);
        try {
            for (long i = 0; i < count; i++) {
                double share = ((double) i + 0.5) / (double) count;
                sleepUntil(startNs + (long) (share * options.durationNs()));
                samples.add(new Report.Sample(
                        share,
                        Arrays.stream(server.ask("").split("\t"))
                                .map(Long::valueOf)
                                .toList()));
            }
        } catch (IOException ended) {
            throw new UncheckedIOException(ended);
        }
    }

    private void checkEveryDocument(RemoteIndex index) {
        Map<String, String> expected = new HashMap<>();
        for (int document = 0; document < library.size(); document++) {
            expected.put(Library.ID_PREFIX + document, library.json(document));
        }
        patrons.forEach(patron -> expected.putAll(patron.shelf.documents()));
        index.scan(found -> Tally.expect(
                "the document " + found.id(),
                String.valueOf(expected.remove(found.id())),
                found.json().orElse("")));
        Tally.expect("documents missing from the scan", 0, expected.size());
    }

    private static void sleepUntil(long timeNs) {
        while (System.nanoTime() - timeNs < 0) {
            LockSupport.parkNanos(timeNs - System.nanoTime());
        }
    }
}
