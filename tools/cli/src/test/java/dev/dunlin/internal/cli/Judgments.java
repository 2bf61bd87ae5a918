package dev.dunlin.internal.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** The measures of trec_eval, as means over the topics that have a relevant document. */
final class Judgments {
    /** A topic's measure, from the grades of its hits in order, and of all its relevant documents from the best down. */
    interface Measure {
        double of(List<Integer> hits, List<Integer> relevant);
    }

    static final Measure AVERAGE_PRECISION = (hits, relevant) -> {
        double sum = 0;
        int found = 0;
        for (int rank = 0; rank < hits.size(); rank++) {
            sum += hits.get(rank) > 0 ? ++found / (rank + 1.0) : 0;
        }
        return sum / relevant.size();
    };
    static final Measure PRECISION_AT_30 = (hits, _) -> found(hits, 30) / 30;
    static final Measure RECALL_AT_100 = (hits, relevant) -> found(hits, 100) / relevant.size();
    static final Measure NDCG_AT_10 = (hits, relevant) -> gain(hits) / gain(relevant);

    private final Map<String, Map<String, Integer>> grades = new TreeMap<>();

    Judgments(Path qrels) throws IOException {
        for (String line : Files.readAllLines(qrels)) {
            String[] cells = line.split("\\s+", -1);
            if (Integer.parseInt(cells[3]) > 0) {
                grades.computeIfAbsent(cells[0], _ -> new HashMap<>()).put(cells[2], Integer.valueOf(cells[3]));
            }
        }
    }

    /** Orders hits as trec_eval does, by score and then id, both falling. A topic without hits scores 0. */
    double mean(String run, Measure measure) {
        Map<String, List<String>> hits = new HashMap<>();
        run.lines()
                .map(line -> line.split(" ", -1))
                .sorted(Comparator.<String[]>comparingDouble(cells -> Float.parseFloat(cells[4]))
                        .thenComparing(cells -> cells[2])
                        .reversed())
                .forEach(cells ->
                        hits.computeIfAbsent(cells[0], _ -> new ArrayList<>()).add(cells[2]));
        return grades.entrySet().stream()
                .mapToDouble(topic -> measure.of(
                        hits.getOrDefault(topic.getKey(), List.of()).stream()
                                .map(id -> topic.getValue().getOrDefault(id, 0))
                                .toList(),
                        topic.getValue().values().stream()
                                .sorted(Comparator.reverseOrder())
                                .toList()))
                .average()
                .orElseThrow();
    }

    private static double found(List<Integer> hits, int depth) {
        return (double) hits.stream().limit(depth).filter(grade -> grade > 0).count();
    }

    private static double gain(List<Integer> grades) {
        return IntStream.range(0, Math.min(10, grades.size()))
                .mapToDouble(rank -> grades.get(rank) / Math.log(rank + 2))
                .sum();
    }
}
