package dev.dunlin.internal.relevance;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The grades of a TREC qrels file, and the measures of trec_eval. A topic without hits scores 0. */
final class Judgments {
    private final Map<String, Map<String, Integer>> relevant = new HashMap<>();

    Judgments(Path qrels) throws IOException {
        for (String line : Files.readAllLines(qrels)) {
            String[] parts = line.strip().split("\\s+", -1);
            if (parts.length == 4 && Integer.parseInt(parts[3]) > 0) {
                relevant.computeIfAbsent(parts[0], _ -> new HashMap<>()).put(parts[2], Integer.valueOf(parts[3]));
            }
        }
    }

    /** Returns MAP, P@30, nDCG@10 and R@100 as cells of a table, given each topic's ids in order. */
    String figures(Map<String, List<String>> run) {
        double[] sums = new double[4];
        relevant.forEach((topic, grades) -> {
            List<Integer> found = run.getOrDefault(topic, List.of()).stream()
                    .map(id -> grades.getOrDefault(id, 0))
                    .toList();
            for (int rank = 0, hits = 0; rank < found.size(); rank++) {
                if (found.get(rank) > 0) {
                    sums[0] += ++hits / (rank + 1.0) / grades.size();
                    sums[1] += rank < 30 ? 1 / 30.0 : 0;
                    sums[3] += rank < 100 ? 1.0 / grades.size() : 0;
                }
            }
            sums[2] += gain(found)
                    / gain(grades.values().stream()
                            .sorted(Comparator.reverseOrder())
                            .toList());
        });
        return Arrays.stream(sums)
                .mapToObj(sum -> "%.4f".formatted(sum / relevant.size()))
                .collect(Collectors.joining(" | "));
    }

    private static double gain(List<Integer> grades) {
        return IntStream.range(0, Math.min(10, grades.size()))
                .mapToDouble(rank -> grades.get(rank) / Math.log(rank + 2))
                .sum();
    }
}
