package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.analysis.Analyzer;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.terminal.Printable;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.model.QueryText;
import java.math.BigDecimal;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Ranks documents for topics, as lines of {@code TOPIC Q0 ID RANK SCORE dunlin}. One thread owns it. */
final class TrecRun {
    private static final Pattern SPACE = Pattern.compile("[\\s\\p{Z}]");

    private final Analyzer analyzer;
    private final Function<String, List<Backend.Match>> search;

    TrecRun(Analyzer analyzer, Function<String, List<Backend.Match>> search) {
        this.analyzer = analyzer;
        this.search = search;
    }

    String lines(Topics.Topic topic) {
        StringBuilder lines = new StringBuilder();
        String start = column(topic.id()) + " Q0 ";
        float previous = Float.POSITIVE_INFINITY;
        int rank = 0;
        for (Backend.Match hit : search.apply(query(topic.text()))) {
            rank++;
            // Evaluators ignore the ranks and order equal scores their own way, so each tie goes down by one step.
            previous = Math.min(hit.score(), Math.nextDown(previous));
            String score = new BigDecimal(Float.toString(previous)).toPlainString();
            lines.append(start + column(hit.id()) + " " + rank + " " + score + " dunlin\n");
        }
        return lines.toString();
    }

    /**
     * The words are split here, as the query syntax would make a phrase of "multi-target". They keep their order, which
     * the pair bonus reads, unless they are so many that only counting the repeats can fit them into a query.
     */
    private String query(String text) {
        List<String> words = analyzer.words(text);
        if (words.size() < Limits.MAX_QUERY_CLAUSES) {
            return words.isEmpty()
                    ? QueryText.phrase("")
                    : words.stream().map(QueryText::phrase).collect(Collectors.joining(" "));
        }
        Map<String, Integer> counts = new LinkedHashMap<>();
        words.forEach(word -> counts.merge(word, 1, Integer::sum));
        return counts.entrySet().stream()
                .map(word -> QueryText.phrase(word.getKey()) + "^" + word.getValue())
                .collect(Collectors.joining(" "));
    }

    /** White space separates the columns, so in an id it is written as in a URL. */
    private static String column(String id) {
        return Printable.of(SPACE.matcher(id)
                .replaceAll(space ->
                        URLEncoder.encode(space.group(), StandardCharsets.UTF_8).replace("+", "%20")));
    }
}
