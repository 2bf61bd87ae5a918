package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.bench.Load;
import java.math.BigDecimal;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How fast and for how long the load driver sends. */
final class LoadOptions {
    private static final double DAY_SECONDS = 86_400;
    private static final double MILLISECOND = 0.001;

    @Option(
            names = "--rate",
            paramLabel = "N",
            description = "Send N requests a second, however the server keeps up: an open loop. Without it, each reply"
                    + " brings the next request: a closed loop.")
    @Nullable
    Double rate;

    @Option(
            names = "--connections",
            paramLabel = "N",
            description = "Connections to send on (default: ${DEFAULT-VALUE}).")
    int connections = 4;

    @Option(
            names = "--pipeline",
            paramLabel = "N",
            description = "Requests in flight on each connection (default: ${DEFAULT-VALUE}).")
    int pipeline = 1;

    @Option(
            names = "--writes",
            paramLabel = "PERCENT",
            description = "The share of requests that write (default: 0). They go to a temporary index.")
    double writePercent;

    @Option(names = "--duration", paramLabel = "SECONDS", description = "How long to measure (default: 10).")
    double durationSeconds = 10;

    @Option(names = "--warmup", paramLabel = "SECONDS", description = "How long to send before that (default: 5).")
    double warmupSeconds = 5;

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "When to give a request up (default: 5).")
    double timeoutSeconds = 5;

    Load load() {
        return new Load(
                rate == null ? 0 : within("--rate", rate, 0.01, 1_000_000),
                (int) within("--connections", connections, 1, 1024),
                (int) within("--pipeline", pipeline, 1, 1024),
                within("--writes", writePercent, 0, 100),
                seconds("--timeout", timeoutSeconds, MILLISECOND));
    }

    Duration duration() {
        return seconds("--duration", durationSeconds, MILLISECOND);
    }

    Duration warmup() {
        return seconds("--warmup", warmupSeconds, 0);
    }

    static double within(String option, double value, double least, double most) {
        if (!(value >= least && value <= most)) {
            throw new WrongCall(
                    option + " must be from " + plain(least) + " to " + plain(most) + ", not " + plain(value));
        }
        return value;
    }

    static Duration seconds(String option, double value, double least) {
        return Duration.ofNanos(Math.round(within(option, value, least, DAY_SECONDS) * 1e9));
    }

    private static String plain(double value) {
        return Double.isFinite(value)
                ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
                : Double.toString(value);
    }
}
