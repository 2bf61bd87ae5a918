package dev.dunlin.internal.compare;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The times that the forks hand over, in microseconds.
 *
 * @param rounds the mean time of a cell's queries, in each round
 * @param queries the median time of each query, in each fork
 */
public record Timings(List<Sample> rounds, List<Sample> queries) {
    static final String ROUNDS = "rounds.tsv";
    static final String QUERIES = "queries.tsv";

    /** A line of either file. Its item is a round's number or a query's text. */
    record Sample(int fork, String cell, Engine engine, String item, double microseconds) {
        String line() {
            return String.format(Locale.ROOT, "%d\t%s\t%s\t%s\t%.3f", fork, cell, engine, item, microseconds);
        }

        static Sample parse(String line) {
            String[] columns = line.split("\t", -1);
            return new Sample(
                    Integer.parseInt(columns[0]),
                    columns[1],
                    Engine.valueOf(columns[2]),
                    columns[3],
                    Double.parseDouble(columns[4]));
        }
    }

    static Timings read(Path folder) throws IOException {
        return new Timings(samples(folder.resolve(ROUNDS)), samples(folder.resolve(QUERIES)));
    }

    /** Returns a quantile over the rounds of all forks. */
    double quantile(Cell cell, Engine engine, double fraction) {
        return quantile(select(rounds, cell, engine).mapToDouble(Sample::microseconds), fraction);
    }

    double median(Cell cell, Engine engine, int fork) {
        return median(select(rounds, cell, engine)
                .filter(sample -> sample.fork() == fork)
                .toList());
    }

    /** Returns each query's median over the forks. */
    Map<String, Double> byQuery(Cell cell, Engine engine) {
        return select(queries, cell, engine)
                .collect(Collectors.groupingBy(
                        Sample::item, Collectors.collectingAndThen(Collectors.toList(), Timings::median)));
    }

    /** Interpolates between the two nearest values. */
    public static double quantile(DoubleStream values, double fraction) {
        double[] sorted = values.sorted().toArray();
        double place = fraction * (sorted.length - 1);
        int below = (int) place;
        return sorted[below] + (place - below) * (sorted[Math.min(below + 1, sorted.length - 1)] - sorted[below]);
    }

    private static double median(List<Sample> samples) {
        return quantile(samples.stream().mapToDouble(Sample::microseconds), 0.5);
    }

    private static Stream<Sample> select(List<Sample> samples, Cell cell, Engine engine) {
        String name = cell.name();
        return samples.stream()
                .filter(sample -> sample.engine() == engine && sample.cell().equals(name));
    }

    private static List<Sample> samples(Path file) throws IOException {
        return Files.readAllLines(file).stream().map(Sample::parse).toList();
    }
}
