package dev.dunlin.internal.compare;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.lucene.util.Version;

/** Turns the raw results into a Markdown table. */
record Report(Options options, List<Cell> cells, Timings timings) {
    String chart() {
        List<Chart.Bar> bars = new ArrayList<>();
        for (Cell cell : cells) {
            double ours = timings.quantile(cell, Engine.DUNLIN, 0.5);
            bars.add(new Chart.Bar(cell, ours, ours * speedup(cell)));
        }
        return Chart.draw(
                String.format(
                        Locale.ROOT,
                        "Query speed: %.2f× Lucene's, as a geometric mean",
                        geometricMean(cells, this::speedup)),
                (options.churn ? "Unmerged, with deletions and fresh writes" : "One segment")
                        + "; one thread; Lucene " + Version.LATEST
                        + (options.reordered ? ", the faster of plain and reordered" : ""),
                bars);
    }

    /** Takes the folder in which the forks have described each engine's index. */
    String table(IndexCache cache, Path findings) throws IOException {
        List<Engine> engines = options.timedEngines();
        List<String> header = new ArrayList<>(List.of("cell", "queries"));
        engines.forEach(engine -> header.add(engine.label + ", µs"));
        if (!options.onlyDunlin) {
            header.addAll(List.of("speed-up", "range of forks"));
        }
        StringBuilder table = new StringBuilder(row(header))
                .append("| --- |")
                .repeat(" ---: |", header.size() - 1)
                .append('\n');
        cells.forEach(cell -> table.append(row(columns(cell))));
        table.append('\n');
        List<Cell> nine =
                cells.stream().filter(cell -> Cell.NINE.contains(cell.name())).toList();
        if (nine.size() == Cell.NINE.size()) {
            table.append(summary("the nine cells", nine));
        }
        if (nine.size() != Cell.NINE.size() || cells.size() > nine.size()) {
            table.append(summary("the " + cells.size() + " cells", cells));
        }
        for (Engine engine : engines) {
            table.append(String.format(
                    Locale.ROOT,
                    "- Index of %s: %.1f MB; %s.\n",
                    engine.label,
                    cache.bytes(engine) / 1e6,
                    Files.readString(findings.resolve(engine.name()))));
        }
        return table + conditions();
    }

    String slowestQueries() {
        StringBuilder list = new StringBuilder();
        for (Cell cell : options.slowest == 0 ? List.<Cell>of() : cells) {
            List<Map<String, Double>> times = options.timedEngines().stream()
                    .map(engine -> timings.byQuery(cell, engine))
                    .toList();
            list.append("\nSlowest of ").append(cell.name()).append(", in µs for each engine:\n");
            times.getFirst().entrySet().stream()
                    .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
                    .limit(options.slowest)
                    .forEach(entry -> {
                        times.forEach(byQuery ->
                                list.append(String.format(Locale.ROOT, "%10.1f", byQuery.get(entry.getKey()))));
                        list.append("  ").append(entry.getKey()).append('\n');
                    });
        }
        return list.toString();
    }

    private List<String> columns(Cell cell) {
        List<String> columns = new ArrayList<>(
                List.of(cell.name(), Integer.toString(cell.queries().size())));
        for (Engine engine : options.timedEngines()) {
            double median = timings.quantile(cell, engine, 0.5);
            double spread = (timings.quantile(cell, engine, 0.75) - timings.quantile(cell, engine, 0.25)) / 2;
            columns.add(String.format(Locale.ROOT, "%.1f ± %.1f", median, spread));
        }
        if (!options.onlyDunlin) {
            DoubleSummaryStatistics forks = IntStream.rangeClosed(1, options.forks)
                    .mapToDouble(fork -> speedup(engine -> timings.median(cell, engine, fork)))
                    .summaryStatistics();
            columns.add(String.format(Locale.ROOT, "%.2f", speedup(cell)));
            columns.add(String.format(Locale.ROOT, "%.2f to %.2f", forks.getMin(), forks.getMax()));
        }
        return columns;
    }

    private String summary(String name, List<Cell> chosen) {
        ToDoubleFunction<Cell> figure =
                options.onlyDunlin ? cell -> timings.quantile(cell, Engine.DUNLIN, 0.5) : this::speedup;
        double mean = geometricMean(chosen, figure);
        String unit = options.onlyDunlin
                ? "µs"
                : options.reordered ? "times the faster Lucene's speed" : "times Lucene's speed";
        return String.format(Locale.ROOT, "- Geometric mean of %s: **%.2f** %s.\n", name, mean, unit);
    }

    private static double geometricMean(List<Cell> chosen, ToDoubleFunction<Cell> figure) {
        return Math.exp(
                chosen.stream().mapToDouble(figure).map(Math::log).average().orElseThrow());
    }

    private double speedup(Cell cell) {
        return speedup(engine -> timings.quantile(cell, engine, 0.5));
    }

    private double speedup(ToDoubleFunction<Engine> time) {
        return options.timedEngines().stream().skip(1).mapToDouble(time).min().orElseThrow()
                / time.applyAsDouble(Engine.DUNLIN);
    }

    private String conditions() throws IOException {
        return """
                - A time is the mean of a cell's queries: its median over the rounds, ± half the interquartile range.
                - Corpus %s; queries %s. The answers %s.
                - Forks: %d; rounds in each: %d; warm-up: %s s an engine; added JVM flags: %s.
                - Lucene %s; %s.
                """.formatted(
                        options.corpus.getFileName(),
                        options.queries.stream()
                                .map(file -> file.getFileName().toString())
                                .collect(Collectors.joining(", ")),
                        options.skipCheck
                                ? "were not compared"
                                : options.churn ? "agree when Lucene scores by Dunlin's statistics" : "agree",
                        options.forks,
                        options.rounds,
                        options.warmupSeconds,
                        options.jvmFlags.isEmpty() ? "none" : String.join(" ", options.jvmFlags),
                        Version.LATEST,
                        Machine.describe());
    }

    private static String row(List<String> columns) {
        return "| " + String.join(" | ", columns) + " |\n";
    }
}
