package dev.dunlin.internal.roundtrip;

import dev.dunlin.internal.compare.Timings;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;

/**
 * Turns the rounds into a Markdown table and a raw file.
 *
 * @param idleShare the share of one core that the server used with its connection open and no requests
 */
record Report(Options options, List<Series> classes, double idleShare, String machine) {
    String table() {
        StringBuilder table = new StringBuilder("""
                | cores | class | queries | round trip, µs | query, µs | overhead, µs | echo, µs | overhead over echo | quartiles of rounds | bytes allocated by a query | by all rounds |
                | --- | --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |
                """);
        classes.forEach(series -> table.append(row(series)));
        return table
                + String.format(
                        Locale.ROOT,
                        """

                - A time is the mean of a class's queries, each asking for ten ids: its median over %d rounds.
                - Cores: free is the scheduler's choice; apart pins the client to one core, and the server and the echo to another.
                - The overhead is the round trip minus the query. Allocation is that of all the server's threads, socket layer included.
                - The idle server used %.2f%% of a core over %s s.
                - Corpus %s; queries %s; warm-up: %s s.
                - %s.
                """,
                        options.rounds,
                        100 * idleShare,
                        options.idleSeconds,
                        options.corpus.getFileName(),
                        options.queries.getFileName(),
                        options.warmupSeconds,
                        machine);
    }

    List<String> rounds() {
        List<String> lines = new ArrayList<>(List.of("cores\tclass\tround trip\tquery\techo\tallocated bytes"));
        for (Series series : classes) {
            series.rounds.forEach(round -> lines.add(String.format(
                    Locale.ROOT,
                    "%s\t%s\t%.2f\t%.2f\t%.2f\t%d",
                    series.placement.name(),
                    series.name,
                    round.roundTrip(),
                    round.query(),
                    round.echo(),
                    round.allocatedBytes())));
        }
        return lines;
    }

    private static String row(Series series) {
        double overhead = quantile(series, Report::overhead, 0.5);
        double echo = median(series, Series.Round::echo);
        ToDoubleFunction<Series.Round> ratio = round -> overhead(round) / round.echo();
        return String.format(
                Locale.ROOT,
                "| %s | %s | %d | %.1f | %.1f | %.1f | %.1f | **%.2f** | %.2f to %.2f | **%.2f** | %,d |\n",
                series.placement.name(),
                series.name,
                series.size(),
                median(series, Series.Round::roundTrip),
                median(series, Series.Round::query),
                overhead,
                echo,
                overhead / echo,
                quantile(series, ratio, 0.25),
                quantile(series, ratio, 0.75),
                quantile(series, Series.Round::allocatedBytes, 0.5) / series.size(),
                series.rounds.stream().mapToLong(Series.Round::allocatedBytes).sum());
    }

    private static double overhead(Series.Round round) {
        return round.roundTrip() - round.query();
    }

    private static double median(Series series, ToDoubleFunction<Series.Round> figure) {
        return quantile(series, figure, 0.5);
    }

    private static double quantile(Series series, ToDoubleFunction<Series.Round> figure, double fraction) {
        return Timings.quantile(series.rounds.stream().mapToDouble(figure), fraction);
    }
}
