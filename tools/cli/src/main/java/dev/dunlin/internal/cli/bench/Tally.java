package dev.dunlin.internal.cli.bench;

import dev.dunlin.client.ClientException;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** The outcome of every request of a run. Any thread records; one reads, after {@link #finish}. */
final class Tally {
    static final String NOT_SENT = "NOT_SENT";

    private static final int SIGNIFICANT_DIGITS = 3;

    /** The requests of one sort, with their times in nanoseconds. Failures count in them, or a time-out would hide a stall. */
    static final class Series {
        /** From when a request was due to its end. */
        final Histogram latency = new Histogram(SIGNIFICANT_DIGITS);

        /** From when it was sent to its end. */
        final Histogram service = new Histogram(SIGNIFICANT_DIGITS);

        long succeeded;
    }

    /** The failures of one kind, with the message of the first. */
    record Errors(long count, String example) {}

    final Series searches = new Series();
    final Series writes = new Series();
    final Map<String, Errors> errors = new TreeMap<>();
    long elapsedNs;

    synchronized void ended(Series series, long latencyNs, long serviceNs, @Nullable Throwable failure) {
        series.latency.recordValue(latencyNs);
        series.service.recordValue(serviceNs);
        if (failure == null) {
            series.succeeded++;
            return;
        }
        Throwable cause = failure instanceof CompletionException
                ? Objects.requireNonNullElse(failure.getCause(), failure)
                : failure;
        String kind = switch (cause) {
            case ClientException refused -> refused.kind().name();
            case RemoteTarget.Rejected rejected -> rejected.kind;
            default -> "INTERNAL";
        };
        count(kind, Objects.requireNonNullElseGet(cause.getMessage(), cause::toString));
    }

    synchronized void notSent(Series series, long waitedNs) {
        series.latency.recordValue(waitedNs);
        count(NOT_SENT, "no connection was free within the time-out: the rate is too high");
    }

    synchronized void finish(long lengthNs) {
        elapsedNs = Math.max(1, lengthNs);
    }

    private void count(String kind, String message) {
        errors.merge(kind, new Errors(1, message), (earlier, _) -> new Errors(earlier.count + 1, earlier.example));
    }
}
