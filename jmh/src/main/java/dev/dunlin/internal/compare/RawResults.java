package dev.dunlin.internal.compare;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Writes the times behind a report, in microseconds, in a form small enough to commit. */
record RawResults(Options options, List<Cell> cells, Timings timings) {
    void write(Path folder) throws IOException {
        Files.write(folder.resolve(Timings.ROUNDS), rounds());
        Files.write(folder.resolve(Timings.QUERIES), queries());
    }

    /** A line for each cell, engine and fork, with a column for each round. */
    private List<String> rounds() {
        Map<String, StringBuilder> lines = new LinkedHashMap<>();
        for (Timings.Sample sample : timings.rounds()) {
            lines.computeIfAbsent(
                            sample.cell() + "\t" + sample.engine().label + "\t" + sample.fork(),
                            start -> new StringBuilder(start))
                    .append(column(sample.microseconds()));
        }
        List<String> file = new ArrayList<>();
        file.add(IntStream.rangeClosed(1, options.rounds)
                .mapToObj(round -> "\tround " + round)
                .collect(Collectors.joining("", "cell\tengine\tfork", "")));
        lines.values().forEach(line -> file.add(line.toString()));
        return file;
    }

    /** A line for each query, with a column for each mode and engine. */
    private List<String> queries() {
        List<Mode> modes = cells.stream().map(Cell::mode).distinct().sorted().toList();
        StringBuilder header = new StringBuilder("class\tquery");
        modes.forEach(mode ->
                options.timedEngines().forEach(engine -> header.append("\t" + engine.label + " " + mode.label)));
        List<String> file = new ArrayList<>(List.of(header.toString()));
        cells.stream()
                .collect(Collectors.groupingBy(Cell::queryClass, LinkedHashMap::new, Collectors.toList()))
                .forEach((queryClass, itsCells) -> {
                    List<Map<String, Double>> columns = columns(queryClass, modes);
                    for (Query query : itsCells.getFirst().queries()) {
                        // The apostrophe keeps a spreadsheet from taking +a +b for a formula.
                        StringBuilder line = new StringBuilder(queryClass + "\t'" + query.printable());
                        columns.stream()
                                .map(times -> times.get(query.printable()))
                                .forEach(time -> line.append(time == null ? "\t" : column(time)));
                        file.add(line.toString());
                    }
                });
        return file;
    }

    private List<Map<String, Double>> columns(String queryClass, List<Mode> modes) {
        return modes.stream()
                .flatMap(mode -> options.timedEngines().stream()
                        .map(engine -> timings.byQuery(new Cell(queryClass, mode, List.of()), engine)))
                .toList();
    }

    private static String column(double microseconds) {
        return String.format(Locale.ROOT, microseconds < 100 ? "\t%.2f" : "\t%.0f", microseconds);
    }
}
