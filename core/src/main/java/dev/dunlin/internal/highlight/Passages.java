package dev.dunlin.internal.highlight;

import dev.dunlin.internal.match.Deadline;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Chooses the best passages of one value. They do not overlap, and cut neither words nor phrases where that can be helped. */
final class Passages {
    /** The chars of a passage, how good it is, and how many of the query's leaves it shows. */
    record Passage(int start, int end, double merit, int leaves) {}

    /** What a leaf's further occurrences add, and what closeness does, beside 1 for its first. */
    private static final double SMALL_SHARE = 0.1;

    private static final String SENTENCE_ENDS = ".!?";
    private static final String FULL_STOPS = "\n。！？";

    private Passages() {}

    static List<Passage> choose(String text, List<Occurrence> found, int count, int length, Deadline deadline) {
        List<Passage> clusters = new ArrayList<>();
        for (int first = 0; first < found.size(); first++) {
            deadline.step();
            clusters.add(cluster(found, first, length));
        }
        clusters.sort(Comparator.comparingDouble(Passage::merit).reversed());
        List<Passage> chosen = new ArrayList<>();
        for (int i = 0; i < clusters.size() && chosen.size() < count; i++) {
            Passage cluster = clusters.get(i);
            int floor = 0;
            int ceiling = text.length();
            for (Passage taken : chosen) {
                floor = taken.start <= cluster.start ? Math.max(floor, taken.end) : floor;
                ceiling = taken.start > cluster.start ? Math.min(ceiling, taken.start) : ceiling;
            }
            if (floor <= cluster.start && cluster.end <= ceiling) {
                chosen.add(widen(text, cluster, floor, ceiling, length));
            }
        }
        return chosen;
    }

    /** Takes the occurrences that fit into a passage which starts with one of them. */
    private static Passage cluster(List<Occurrence> found, int first, int length) {
        int start = found.get(first).start();
        int end = Math.min(found.get(first).end(), start + length);
        int lastNew = end;
        Map<Integer, Integer> times = new HashMap<>();
        double merit = 0;
        for (int i = first; i < found.size() && found.get(i).start() < start + length; i++) {
            Occurrence next = found.get(i);
            if (i == first || next.end() <= start + length) {
                int time = times.merge(next.leaf(), 1, Integer::sum);
                merit += next.weight() * (time == 1 ? 1 : SMALL_SHARE / (time * time));
                end = Math.clamp(next.end(), end, start + length);
                lastNew = time == 1 ? end : lastNew;
            }
        }
        double spread = times.size() == 1 ? 1 : (double) (lastNew - start) / length;
        return new Passage(start, end, merit * (1 + SMALL_SHARE * (1 - spread)), times.size());
    }

    /** Adds the text around a cluster: back to the start of its sentence if that fits, and the rest after it. */
    private static Passage widen(String text, Passage cluster, int floor, int ceiling, int length) {
        int slack = length - (cluster.end - cluster.start);
        int earliest = Math.max(floor, Math.min(cluster.start - slack * 2 / 3, ceiling - length));
        int start = cluster.start;
        while (start >= earliest && !startsSentence(text, start)) {
            start--;
        }
        if (floor == 0 && ceiling <= length) {
            start = 0;
        } else if (start < earliest) {
            start = cut(text, Math.max(floor, Math.min(cluster.start - slack / 3, ceiling - length)), cluster.start, 1);
        }
        int end = cut(text, Math.min(ceiling, start + length), cluster.end, -1);
        while (start < cluster.start && Character.isWhitespace(text.charAt(start))) {
            start++;
        }
        while (end > cluster.end && end < text.length() && Character.isWhitespace(text.charAt(end - 1))) {
            end--;
        }
        return new Passage(start, end, cluster.merit, cluster.leaves);
    }

    private static boolean startsSentence(String text, int at) {
        return at == 0
                || FULL_STOPS.indexOf(text.charAt(at - 1)) >= 0
                || (at > 1 && text.charAt(at - 1) == ' ' && SENTENCE_ENDS.indexOf(text.charAt(at - 2)) >= 0);
    }

    /** Moves a cut towards the cluster until it is beside a space. Some scripts have none, so it does not go far. */
    private static int cut(String text, int from, int bound, int step) {
        for (int at = from; Math.abs(at - from) < 30 && (at - bound) * step <= 0; at += step) {
            if (at == 0
                    || at == text.length()
                    || Character.isWhitespace(text.charAt(at))
                    || Character.isWhitespace(text.charAt(at - 1))) {
                return at;
            }
        }
        return Character.isLowSurrogate(text.charAt(from)) ? from + step : from;
    }
}
