package dev.dunlin.internal.cli.output;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.terminal.Printable;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.cli.terminal.Units;
import dev.dunlin.model.Document;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** Shows hits to a person: rank, score, title and id on one line, and an excerpt below. */
public final class HitList {
    private static final List<String> TITLE_FIELDS = List.of("title", "name", "subject", "headline");
    private static final int NARROWEST = 40;
    private static final int WIDEST = 160;

    private final Terminal terminal;
    private final Excerpts excerpts;
    private final int columns;

    public HitList(Terminal terminal, String query, String analyzer) {
        this.terminal = terminal;
        this.excerpts = new Excerpts(query, analyzer, terminal);
        this.columns = Math.clamp(terminal.screen().columns() - 1, NARROWEST, WIDEST);
    }

    public void print(List<Backend.Match> hits, int offset) {
        int rankWidth = Math.max(2, Long.toString((long) offset + hits.size()).length());
        long rank = offset;
        for (Backend.Match hit : hits) {
            String number = String.format(Locale.ROOT, "%" + rankWidth + "d.", ++rank);
            String score = String.format(Locale.ROOT, "%7.3f", hit.score());
            String indent = " ".repeat(number.length() + score.length() + 2);
            int width = Math.max(NARROWEST / 2, columns - indent.length());
            Map<String, List<String>> texts =
                    Document.of(hit.id(), hit.fields()).texts();
            String title = takeTitle(texts);
            int titleWidth = Math.max(width / 2, width - hit.id().length() - 2);
            // The title of a text file may only repeat the name that ends its id.
            boolean tellsMore = !title.isBlank() && !("/" + hit.id()).contains("/" + title + ".");
            String heading = !tellsMore ? "" : "  " + terminal.bold(excerpts.opening(title, titleWidth));
            terminal.println(number + terminal.dim(score) + "  " + terminal.accent(Printable.of(hit.id())) + heading);
            String excerpt = bestExcerpt(texts, width);
            if (!excerpt.isEmpty()) {
                terminal.println(indent + excerpt);
            }
        }
    }

    /** Says how many documents matched, which of them were shown, and how long the search took. */
    public static String summary(Backend.Page page, int offset, long durationNs) {
        int shown = page.hits().size();
        String range = shown == 0 || shown == page.total()
                ? ""
                : Units.number(offset + 1L) + " to " + Units.number((long) offset + shown) + " of ";
        return range + Units.count(page.total(), "hit") + " in " + Units.duration(durationNs);
    }

    private static String takeTitle(Map<String, List<String>> texts) {
        for (String wanted : TITLE_FIELDS) {
            for (String field : texts.keySet()) {
                if (field.equalsIgnoreCase(wanted)) {
                    return String.join(", ", Objects.requireNonNull(texts.remove(field)));
                }
            }
        }
        return "";
    }

    /** Takes the field that shows the most words of the query, and among equals the longest. */
    private String bestExcerpt(Map<String, List<String>> texts, int width) {
        return texts.values().stream()
                .map(values -> String.join(" · ", values))
                .sorted(Comparator.comparingInt(String::length).reversed())
                .map(text -> excerpts.of(text, width))
                .max(Comparator.comparingInt(Excerpts.Excerpt::words))
                .map(Excerpts.Excerpt::text)
                .orElse("");
    }
}
