package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.analysis.Analyzer;
import dev.dunlin.internal.cli.backend.Ranker;
import dev.dunlin.internal.cli.terminal.Printable;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.model.QueryText;
import java.math.BigDecimal;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Ranks documents for topics, as lines of {@code TOPIC Q0 ID RANK SCORE dunlin}. One thread owns it. */
final class TrecRun {
    private static final Pattern SPACE = Pattern.compile("[\\s\\p{Z}]");

    private final Ranker ranker;
    private final Analyzer analyzer;
    private final int limit;
    private final ByteRun id = new ByteRun();

    TrecRun(Ranker ranker, Analyzer analyzer, int limit) {
        this.ranker = ranker;
        this.analyzer = analyzer;
        this.limit = limit;
    }

    String lines(Topics.Topic topic) {
        byte[] query = query(topic.text()).getBytes(StandardCharsets.UTF_8);
        ranker.search(query, 0, query.length, limit, false);
        StringBuilder lines = new StringBuilder();
        String start = column(topic.id()) + " Q0 ";
        float previous = Float.POSITIVE_INFINITY;
        for (int rank = 0; rank < ranker.hitCount(); rank++) {
            ranker.readId(rank, id);
            // Evaluators ignore the ranks and order equal scores their own way, so each tie goes down by the least
            // step.
            previous = Math.min(ranker.score(rank), Math.nextDown(previous));
            String score = new BigDecimal(Float.toString(previous)).toPlainString();
            lines.append(start + column(id.toString()) + " " + (rank + 1) + " " + score + " dunlin\n");
        }
        return lines.toString();
    }

    /** The words are split here, as the query syntax would make a phrase of "multi-target". A repeat adds its weight. */
    private String query(String text) {
        Map<String, Integer> counts = new LinkedHashMap<>();
        analyzer.words(text).forEach(word -> counts.merge(word, 1, Integer::sum));
        return counts.isEmpty()
                ? QueryText.phrase("")
                : counts.entrySet().stream()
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
