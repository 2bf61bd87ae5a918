package dev.dunlin.internal.benchmark;

import dev.dunlin.internal.compare.Machine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.apache.lucene.util.Version;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.Statistics;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the two sides of {@link UnpackBenchmark} back to back at each width, and prints their ratio. */
@Command(
        name = "jmh/decoding",
        sortOptions = false,
        usageHelpWidth = 120,
        description = "Times the decoding of document ids beside Lucene's unpack and sum, at each width and for a mix.")
public final class Decoding implements Callable<Integer> {
    private static final int ITERATIONS = 5;
    private static final TimeValue ITERATION = TimeValue.milliseconds(100);

    @Option(
            names = "--widths",
            split = ",",
            paramLabel = "BITS",
            defaultValue = "mixed,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,18,20,24,31",
            description = "Numbers from 1 to 31, or mixed (${DEFAULT-VALUE}).")
    List<String> widths = new ArrayList<>();

    @Option(names = "--warmup", paramLabel = "SECONDS", description = "Untimed running in each JVM (${DEFAULT-VALUE}).")
    double warmupSeconds = 1.5;

    @Option(names = "--jvm", paramLabel = "FLAG", description = "A flag for both sides, as in --jvm=-XX:UseAVX=2.")
    List<String> jvmFlags = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", description = "Also write table.md there.")
    @Nullable
    Path out;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    private final StringBuilder table = new StringBuilder();

    private Decoding() {}

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Decoding()).execute(arguments));
    }

    @Override
    public Integer call() throws IOException, RunnerException {
        if (!widths.stream().allMatch(width -> width.matches("mixed|[1-9]|[12][0-9]|3[01]"))) {
            System.err.println("--widths takes numbers from 1 to 31, or mixed, not " + widths);
            return 2;
        }
        print("| bits | Dunlin, ids a ns | Lucene, ids a ns | speed-up |\n| --- | ---: | ---: | ---: |\n");
        for (String width : widths) {
            Statistics ours = run("dunlinOffsets", width);
            Statistics peer = run("luceneUnpackAndSum", width);
            print(String.format(
                    Locale.ROOT,
                    "| %s | %s | %s | %.2f |\n",
                    width,
                    figure(ours),
                    figure(peer),
                    ours.getPercentile(50) / peer.getPercentile(50)));
        }
        print("""

                - A rate is the median of %d iterations in a JVM of its own, with their range. A mix changes from 1 to 16 bits at random.
                - Warm-up: %s s; added JVM flags: %s.
                - Lucene %s; %s.
                """.formatted(
                        ITERATIONS,
                        warmupSeconds,
                        jvmFlags.isEmpty() ? "none" : String.join(" ", jvmFlags),
                        Version.LATEST,
                        Machine.describe()));
        if (out != null) {
            Files.writeString(Files.createDirectories(out).resolve("table.md"), table);
        }
        return 0;
    }

    private Statistics run(String method, String width) throws RunnerException {
        // The warm-up is short, so it waits for the compiler, and cannot end before the compiler has had its turn.
        List<String> flags = new ArrayList<>(List.of("-Xbatch"));
        flags.addAll(jvmFlags);
        OptionsBuilder options = new OptionsBuilder();
        options.include(UnpackBenchmark.class.getName() + "." + method + "$")
                .param("width", width)
                .warmupIterations((int) Math.ceil(warmupSeconds * 1000 / ITERATION.getTime()))
                .warmupTime(ITERATION)
                .measurementIterations(ITERATIONS)
                .measurementTime(ITERATION)
                .jvmArgsAppend(flags.toArray(String[]::new))
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT);
        return new Runner(options.build()).runSingle().getPrimaryResult().getStatistics();
    }

    private static String figure(Statistics rates) {
        return String.format(
                Locale.ROOT, "%.2f (%.2f to %.2f)", rates.getPercentile(50), rates.getMin(), rates.getMax());
    }

    private void print(String text) {
        table.append(text);
        System.out.print(text);
    }
}
