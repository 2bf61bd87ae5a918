package dev.dunlin.internal.schema.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A word of a query, as its analyzer gives it.
 *
 * @param gap the words that were dropped just before it
 * @param forms one term, unless a custom analyzer gives several ways to read the word
 */
record Word(int gap, List<Phrase> forms) {
    static List<Word> allOf(Analyzer analyzer, String text) {
        if (analyzer instanceof CustomAnalyzer custom && custom.stacks()) {
            return ofGraph(custom.edges(text));
        }
        List<Word> words = new ArrayList<>();
        byte[] bytes = text.getBytes(UTF_8);
        int[] next = {0};
        analyzer.analyze(bytes, 0, bytes.length, (term, offset, length, position) -> {
            words.add(new Word(position - next[0], List.of(Phrase.of(new String(term, offset, length, UTF_8)))));
            next[0] = position + 1;
        });
        return words;
    }

    /** Cuts the graph at each position that no edge passes over. The paths between two cuts are one word's forms. */
    private static List<Word> ofGraph(List<CustomAnalyzer.Edge> edges) {
        List<Word> words = new ArrayList<>();
        int done = 0;
        for (int first = 0, end; first < edges.size(); first = end) {
            int from = edges.get(first).token().position();
            int to = from + 1;
            for (end = first; end < edges.size() && edges.get(end).token().position() < to; end++) {
                to = Math.max(to, edges.get(end).to());
            }
            Set<Phrase> paths = new LinkedHashSet<>();
            walk(edges.subList(first, end), from, to, Phrase.EMPTY, 0, paths, new int[1]);
            words.add(new Word(from - done, List.copyOf(paths)));
            done = to;
        }
        return words;
    }

    private static void walk(
            List<CustomAnalyzer.Edge> edges,
            int at,
            int to,
            Phrase path,
            int gap,
            Collection<Phrase> paths,
            int[] walked) {
        if (at >= to) {
            paths.add(path);
            Alternatives.checkCount(++walked[0]);
            return;
        }
        Alternatives.checkCount(path.terms().size());
        List<CustomAnalyzer.Edge> leaving =
                edges.stream().filter(edge -> edge.token().position() == at).toList();
        for (CustomAnalyzer.Edge edge : leaving) {
            walk(edges, edge.to(), to, path.then(gap, Phrase.of(edge.token().term())), 0, paths, walked);
        }
        if (leaving.isEmpty()) {
            walk(edges, at + 1, to, path, gap + 1, paths, walked);
        }
    }

    /** Returns what a rule of synonyms knows the word by. */
    List<String> key() {
        return forms.getFirst().terms();
    }
}
