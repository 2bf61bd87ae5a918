package dev.dunlin.internal.compare;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Collects the passes of one fork, and appends them to the raw results once nothing is being timed. */
final class Recorder {
    private record Series(Cell cell, Engine engine) {}

    private final Map<Series, List<long[]>> passes = new LinkedHashMap<>();

    /** Takes the time of each query in one round. */
    void add(Cell cell, Engine engine, long[] timesNs) {
        passes.computeIfAbsent(new Series(cell, engine), _ -> new ArrayList<>()).add(timesNs);
    }

    void append(int fork, Path folder) throws IOException {
        List<String> rounds = new ArrayList<>();
        List<String> queries = new ArrayList<>();
        passes.forEach((series, times) -> {
            Cell cell = series.cell();
            for (int round = 0; round < times.size(); round++) {
                double meanNs = Arrays.stream(times.get(round)).average().orElseThrow();
                rounds.add(new Timings.Sample(
                                fork, cell.name(), series.engine(), Integer.toString(round + 1), meanNs / 1e3)
                        .line());
            }
            IntStream.range(0, cell.queries().size()).forEach(query -> {
                double medianNs = Timings.quantile(times.stream().mapToDouble(pass -> pass[query]), 0.5);
                String text = cell.queries().get(query).printable();
                queries.add(new Timings.Sample(fork, cell.name(), series.engine(), text, medianNs / 1e3).line());
            });
        });
        Files.write(folder.resolve(Timings.ROUNDS), rounds, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        Files.write(folder.resolve(Timings.QUERIES), queries, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    }
}
