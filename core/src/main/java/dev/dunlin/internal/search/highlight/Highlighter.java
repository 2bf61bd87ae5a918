package dev.dunlin.internal.search.highlight;

import dev.dunlin.internal.build.document.SubFields;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.analysis.Locators;
import dev.dunlin.internal.search.highlight.Finder.Occurrence;
import dev.dunlin.internal.search.lexicon.TextField;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.Leaf;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.model.Document;
import dev.dunlin.model.Snippet;
import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes the snippets of one query's hits, by analyzing their stored text again. One thread owns it. */
public final class Highlighter {
    /** A long value is read in parts that double between these sizes, until its passages show the whole query. */
    private static final int FIRST_PART = 1 << 14;

    private static final int LARGEST_PART = 1 << 17;

    /** From so many snippets of one hit's values, those that cannot be returned are dropped. */
    private static final int MANY_SNIPPETS = 1024;

    private record Value(String field, int index, String text, Finder finder) {}

    private record Rated(Snippet snippet, double merit) {}

    private final Map<String, Finder> finders = new HashMap<>();
    private final Fields schema;
    private final Deadline deadline;
    private final int count;
    private final int length;

    /** Asks for up to {@code count} snippets of each field, of up to {@code length} chars. */
    public Highlighter(
            Snapshot snapshot, List<Leaf> leaves, Locators locators, int count, int length, Deadline deadline) {
        this.schema = snapshot.schema();
        this.deadline = deadline;
        this.count = count;
        this.length = length;
        leaves.stream().distinct().collect(Collectors.groupingBy(Leaf::field)).forEach((name, ofField) -> {
            TextField field = TextField.of(snapshot, name, deadline);
            finders.put(name, new Finder(field, ofField, locators.of(field.analyzer())));
        });
    }

    /** Returns the snippets of all fields, the best first. */
    public List<Snippet> snippets(Document document) {
        List<Rated> all = new ArrayList<>();
        int kept = 0;
        for (Value value : values(document)) {
            addSnippets(value, all);
            if (all.size() > 2 * kept + MANY_SNIPPETS) {
                kept = keepBest(all).size();
            }
        }
        return keepBest(all).stream().map(Rated::snippet).toList();
    }

    private List<Rated> keepBest(List<Rated> all) {
        all.sort(Comparator.comparingDouble(Rated::merit).reversed().thenComparingInt(rated -> rated.snippet.value()));
        Map<String, Integer> taken = new HashMap<>();
        all.removeIf(rated -> taken.merge(rated.snippet.field(), 1, Integer::sum) > count);
        return all;
    }

    /** Of snippets that are equally good, a title's comes before a body's, so short values come first. */
    private List<Value> values(Document document) {
        Map<String, List<String>> strings = document.texts();
        List<Value> values = new ArrayList<>();
        for (String field : Stream.concat(strings.keySet().stream(), finders.keySet().stream())
                .distinct()
                .toList()) {
            Finder finder = finders.get(field);
            List<String> texts = finder == null ? List.of() : SubFields.textsOf(schema, strings, field);
            for (int i = 0; finder != null && i < texts.size(); i++) {
                values.add(new Value(field, i, texts.get(i), finder));
            }
        }
        values.sort(Comparator.comparingInt(value -> value.text.length()));
        return values;
    }

    /** Between parts it keeps only the occurrences that a passage may still show, so memory does not grow with the text. */
    private void addSnippets(Value value, List<Rated> all) {
        List<Occurrence> found = new ArrayList<>();
        int from = 0;
        for (int size = FIRST_PART; ; size = Math.min(2 * size, LARGEST_PART)) {
            int left = value.text.length() - from;
            int to = from + (left <= 2 * size ? left : size);
            found.addAll(value.finder.find(value.text, from, to));
            List<Passages.Passage> passages =
                    Passages.choose(value.text, found, value.finder.leafCount(), count, length, deadline);
            if (to == value.text.length()
                    || (passages.size() == count
                            && passages.getFirst().leaves() == value.finder.leafCount()
                            && passages.stream().allMatch(passage -> passage.end() <= to))) {
                passages.forEach(passage -> all.add(new Rated(snippet(value, passage, found), passage.merit())));
                return;
            }
            found.removeIf(occurrence -> occurrence.end() < to - 2 * length
                    && passages.stream()
                            .noneMatch(passage -> occurrence.end() > passage.start() - length
                                    && occurrence.start() < passage.end() + length));
            from = to;
        }
    }

    private static Snippet snippet(Value value, Passages.Passage passage, List<Occurrence> found) {
        BitSet marked = new BitSet();
        for (Occurrence occurrence : found) {
            for (Token word : occurrence.words()) {
                if (word.start() < passage.end() && word.end() > passage.start()) {
                    marked.set(
                            Math.max(0, word.start() - passage.start()),
                            Math.min(word.end(), passage.end()) - passage.start());
                }
            }
        }
        List<Snippet.Match> matches = new ArrayList<>();
        for (int start = marked.nextSetBit(0);
                start >= 0;
                start = marked.nextSetBit(matches.getLast().end())) {
            matches.add(new Snippet.Match(start, marked.nextClearBit(start)));
        }
        String text = value.text.substring(passage.start(), passage.end());
        return new Snippet(
                value.field, value.index, passage.start(), text, passage.end() < value.text.length(), matches);
    }

    /** Chooses the best passages of one value. They do not overlap, and cut neither words nor phrases where that can be helped. */
    private static final class Passages {
        /** The chars of a passage, how good it is, and how many of the query's leaves it shows. */
        record Passage(int start, int end, double merit, int leaves) {}

        /** What a leaf's further occurrences add, and what closeness does, beside 1 for its first. */
        private static final double SMALL_SHARE = 0.1;

        private static final String SENTENCE_ENDS = ".!?";
        private static final String FULL_STOPS = "\n。！？";

        private Passages() {}

        static List<Passage> choose(
                String text, List<Occurrence> found, int leafCount, int count, int length, Deadline deadline) {
            int[] times = new int[leafCount];
            List<Passage> clusters = new ArrayList<>();
            for (int first = 0; first < found.size(); first++) {
                deadline.step();
                clusters.add(cluster(found, first, length, times));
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

        /** Takes the occurrences that fit into a passage which starts with one of them. It counts each leaf's in an array of zeros. */
        private static Passage cluster(List<Occurrence> found, int first, int length, int[] times) {
            int start = found.get(first).start();
            int end = Math.min(found.get(first).end(), start + length);
            int lastNew = end;
            int leaves = 0;
            double merit = 0;
            int i = first;
            for (; i < found.size() && found.get(i).start() < start + length; i++) {
                Occurrence next = found.get(i);
                if (i == first || next.end() <= start + length) {
                    int time = ++times[next.leaf()];
                    leaves += time == 1 ? 1 : 0;
                    merit += next.weight() * (time == 1 ? 1 : SMALL_SHARE / (time * time));
                    end = Math.clamp(next.end(), end, start + length);
                    lastNew = time == 1 ? end : lastNew;
                }
            }
            while (--i >= first) {
                times[found.get(i).leaf()] = 0;
            }
            double spread = leaves == 1 ? 1 : (double) (lastNew - start) / length;
            return new Passage(start, end, merit * (1 + SMALL_SHARE * (1 - spread)), leaves);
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
                start = cut(
                        text, Math.max(floor, Math.min(cluster.start - slack / 3, ceiling - length)), cluster.start, 1);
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
}
