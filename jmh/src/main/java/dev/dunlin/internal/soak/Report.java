package dev.dunlin.internal.soak;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** What a run has shown, and whether that is good enough. */
final class Report {
    /** The server's resources at a share of the run, and then the faults that it has logged. */
    record Sample(double share, List<Long> values) {}

    /** How the overload went. Rates are a second. */
    record Overload(double capacity, double offered, double answered, double seconds, double drainSeconds) {}

    /** Twice, less what the first intervals lose while the rate catches up with the server. */
    private static final double LEAST_OVERLOAD = 1.8;

    private final List<String> lines = new ArrayList<>();
    private final List<String> problems = new ArrayList<>();

    Report(
            Options options,
            String machine,
            double cores,
            List<Tally> all,
            List<Tally> calm,
            Overload overload,
            List<Sample> samples) {
        add("# Soak%n%n%s%n", machine);
        add(
                "%s minutes, %,d connections with TLS and a token, %,.0f requests a second, a heap of %d MiB, %,d fixed documents, seed %d.%n",
                options.minutes,
                options.connections,
                options.rate,
                options.heapMebibytes,
                options.documents,
                options.seed);
        add("In the second quarter, the server used %.2f cores.%n", cores);
        requests(all, calm);
        add(
                "%nThe server answered %,.0f costly searches a second in a closed loop. It was then offered %,.0f a second for %.0f s, beside the mixed load,"
                        + " and answered %,.0f a second. The last reply came %.1f s after the last request.%n",
                overload.capacity, overload.offered, overload.seconds, overload.answered, overload.drainSeconds);
        require(overload.offered >= LEAST_OVERLOAD * overload.answered, "the driver did not outrun the server");
        resources(samples);
        require(samples.getLast().values.getLast() == 0, "the server logged faults");
        add("%n%s", passed() ? "**Passed.**" : "**Failed:**\n");
        problems.forEach(problem -> add("- %s", problem));
    }

    boolean passed() {
        return problems.isEmpty();
    }

    String text() {
        return String.join("\n", lines) + "\n";
    }

    static List<String> table(List<Sample> samples, double minutes) {
        List<String> rows = new ArrayList<>();
        rows.add(Arrays.stream(Resource.values())
                .map(resource -> resource.title)
                .collect(Collectors.joining("\t", "second\t", "\tfaults logged")));
        for (Sample sample : samples) {
            rows.add(Math.round(sample.share * minutes * 60) + "\t"
                    + sample.values.stream().map(String::valueOf).collect(Collectors.joining("\t")));
        }
        return rows;
    }

    private void requests(List<Tally> all, List<Tally> calm) {
        add("| requests | right | shed | failed | wrong | median ms | 99th percentile | longest |");
        add("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
        all.forEach(tally -> add("%s", tally.row()));
        require(sum(all, Tally::wrong) == 0, "there were wrong answers");
        require(sum(all, Tally::failed) == 0, "requests failed other than by being shed");
        require(sum(calm, Tally::shed) == 0, "requests were shed outside the overload");
        all.forEach(tally -> problems.addAll(tally.examples()));
    }

    /** The first quarter is for warming up, and the third has the overload. */
    private void resources(List<Sample> samples) {
        add("| in the server | second quarter: mean | range | last quarter: mean | range | highest of the run |");
        add("| --- | ---: | ---: | ---: | ---: | ---: |");
        for (Resource resource : Resource.values()) {
            LongSummaryStatistics early = between(samples, 0.25, 0.5, resource);
            LongSummaryStatistics late = between(samples, 0.75, 1, resource);
            add(
                    "| %s | %,.0f | %,d to %,d | %,.0f | %,d to %,d | %,d |",
                    resource.title,
                    early.getAverage(),
                    early.getMin(),
                    early.getMax(),
                    late.getAverage(),
                    late.getMin(),
                    late.getMax(),
                    between(samples, 0, 1, resource).getMax());
            require(early.getCount() > 0 && late.getCount() > 0, resource.title + ": too few samples");
            require(resource.isLevel(early.getAverage(), late.getAverage()), resource.title + ": it grew");
        }
    }

    private static LongSummaryStatistics between(List<Sample> samples, double from, double to, Resource resource) {
        int column = List.of(Resource.values()).indexOf(resource);
        return samples.stream()
                .filter(sample -> sample.share >= from && sample.share < to)
                .mapToLong(sample -> sample.values.get(column))
                .summaryStatistics();
    }

    private static long sum(List<Tally> tallies, ToLongFunction<Tally> count) {
        return tallies.stream().mapToLong(count).sum();
    }

    private void require(boolean holds, String otherwise) {
        if (!holds) {
            problems.add(otherwise);
        }
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not among the dependencies.
    private void add(String format, Object... arguments) {
        lines.add(String.format(Locale.ROOT, format, arguments));
    }
}
