package dev.dunlin.internal.benchmark;

import dev.dunlin.internal.harness.Machine;
import dev.dunlin.internal.harness.Program;
import dev.dunlin.internal.harness.Report;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.lucene.util.Version;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.Statistics;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the two sides of {@link UnpackBenchmark} back to back at each width, and prints their ratio. */
@Command(
        name = "jmh/decoding",
        description = "Times the decoding of document ids beside Lucene's unpack and sum, at each width and for a mix.")
final class Decoding extends Program {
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

    Decoding() {
        super("decoding");
    }

    @Override
    protected void measure() throws IOException {
        require(
                widths.stream().allMatch(width -> width.matches("mixed|[1-9]|[12][0-9]|3[01]")),
                "--widths takes numbers from 1 to 31, or mixed, not " + widths);
        Report report = new Report().table(1, "bits | Dunlin, ids a ns | Lucene, ids a ns | speed-up");
        for (String width : widths) {
            System.err.println("Timing width " + width);
            Statistics ours = time("dunlinRows", width);
            Statistics peer = time("luceneUnpackAndSum", width);
            double speedup = ours.getPercentile(50) / peer.getPercentile(50);
            report.row("%s | %s | %s | %.2f", width, figure(ours), figure(peer), speedup);
        }
        String flags = jvmFlags.isEmpty() ? "none" : String.join(" ", jvmFlags);
        publish(report.line(
                        "- A rate is the median of %d iterations in a JVM of its own, with their range.", ITERATIONS)
                .line("- A mix changes from 1 to 16 bits at random.")
                .line("- Warm-up: %s s; added JVM flags: %s.", warmupSeconds, flags)
                .line("- Lucene %s; %s.", Version.LATEST, Machine.describe()));
    }

    private Statistics time(String method, String width) throws IOException {
        // The warm-up is short, so it waits for the compiler, and cannot end before the compiler has had its turn.
        List<String> flags = Machine.join(List.of("-Xbatch"), jvmFlags);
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
        try {
            return new Runner(options.build()).runSingle().getPrimaryResult().getStatistics();
        } catch (RunnerException e) {
            throw new IOException("JMH failed: " + e.getMessage(), e);
        }
    }

    private static String figure(Statistics rates) {
        return "%.2f (%.2f to %.2f)".formatted(rates.getPercentile(50), rates.getMin(), rates.getMax());
    }
}
