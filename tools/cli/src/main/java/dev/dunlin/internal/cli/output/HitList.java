package dev.dunlin.internal.cli.output;

import static dev.dunlin.internal.cli.terminal.Terminal.printable;

import dev.dunlin.internal.base.util.Units;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.json.PageJson;
import dev.dunlin.model.Explanation;
import dev.dunlin.model.FacetCount;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Snippet;
import dev.dunlin.model.SortKey;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Runs a search, and shows its hits. A person sees rank, score, id and title on one line, and snippets below. */
public record HitList(Backend backend, String index, Terminal terminal) {
    private static final List<String> TITLE_FIELDS = List.of("title", "name", "subject", "headline");
    private static final Pattern SPACES = Pattern.compile("\\s+");
    private static final int NARROWEST = 40;
    private static final int WIDEST = 160;

    /** What the rank, the score and two ellipses usually take of a line. */
    private static final int MARGIN = 14;

    private int columns() {
        return Math.clamp(terminal.screen().columns() - 1, NARROWEST, WIDEST);
    }

    /** Prints the page for a person, with snippets that fit a line unless the request asks for others. */
    public SearchResult show(SearchRequest request) {
        long startNs = System.nanoTime();
        SearchResult page = search(request.snippetCount() > 0 ? request : request.withSnippets(1, columns() - MARGIN));
        print(page, request, System.nanoTime() - startNs);
        return page;
    }

    public SearchResult showJson(SearchRequest request) {
        SearchResult page = search(request);
        PageJson.write(page, request, terminal::print);
        terminal.println("");
        return page;
    }

    /** Searches, and says so if the answer is partial. */
    private SearchResult search(SearchRequest request) {
        SearchResult page = backend.search(index, request);
        if (page.missingShards() > 0) {
            terminal.message(
                    "note: the answer is partial: " + Units.count(page.missingShards(), "shard") + " did not answer");
        }
        return page;
    }

    private void print(SearchResult page, SearchRequest request, long durationNs) {
        int rankWidth = Math.max(
                2, Long.toString((long) request.offset() + page.hits().size()).length());
        boolean scored = request.sort().isEmpty()
                || request.sort().stream().anyMatch(key -> key.field().equals(SortKey.BEST.field()));
        long rank = request.offset();
        for (Hit hit : page.hits()) {
            String number = String.format(Locale.ROOT, "%" + rankWidth + "d.", ++rank);
            String score = scored ? String.format(Locale.ROOT, "%7.3f", hit.score()) : "";
            String indent = " ".repeat(number.length() + score.length() + 2);
            List<String> lines = lines(hit, request, Math.max(NARROWEST / 2, columns() - indent.length()));
            terminal.println(number + terminal.dim(score) + "  " + String.join("\n" + indent, lines));
        }
        page.facets().forEach(this::printFacet);
        terminal.println(terminal.dim(summary(page, request, durationNs)));
        PageJson.next(page, request)
                .ifPresent(cursor -> terminal.println(terminal.dim("next page: --after " + printable(cursor))));
    }

    private void printFacet(String field, List<FacetCount> counts) {
        StringJoiner values = new StringJoiner(", ").setEmptyValue("no values");
        counts.forEach(each -> values.add(shown(each.value()) + terminal.dim(" (" + Units.number(each.count()) + ")")));
        terminal.println(terminal.bold(printable(field) + ":") + " " + values);
    }

    private List<String> lines(Hit hit, SearchRequest request, int width) {
        Map<String, List<String>> texts = hit.document().texts();
        String titleField = TITLE_FIELDS.stream()
                .flatMap(wanted -> texts.keySet().stream().filter(wanted::equalsIgnoreCase))
                .findFirst()
                .orElse("");
        String title = String.join(", ", Objects.requireNonNullElse(texts.remove(titleField), List.of()));
        List<String> lines = new ArrayList<>();
        String index =
                hit.index().map(name -> terminal.dim(printable(name) + "/")).orElse("");
        lines.add(index + terminal.accent(printable(hit.id())) + heading(hit, titleField, title, width));
        List<Snippet> snippets = hit.snippets().stream()
                .filter(snippet -> !snippet.field().equals(titleField))
                .limit(request.snippetCount() > 0 ? Long.MAX_VALUE : 1)
                .toList();
        if (snippets.isEmpty()) {
            snippets = texts.values().stream()
                    .map(values -> String.join(" · ", values).strip())
                    .filter(text -> !text.isEmpty())
                    .max(Comparator.comparingInt(String::length))
                    .map(text -> List.of(opening(text, width, null)))
                    .orElse(List.of());
        }
        snippets.forEach(snippet -> lines.add(line(snippet, UnaryOperator.identity())));
        StringJoiner values = new StringJoiner(", ");
        for (int i = 0; i < request.sort().size(); i++) {
            if (!request.sort().get(i).field().startsWith("_")) {
                values.add(printable(request.sort().get(i).field()) + " "
                        + shown(hit.sortValues().get(i)));
            }
        }
        if (values.length() > 0) {
            lines.add(terminal.dim(values.toString()));
        }
        hit.explanation().ifPresent(step -> explain(step, "", lines));
        return lines;
    }

    private String heading(Hit hit, String field, String title, int width) {
        // The title of a text file may only repeat the name that ends its id.
        if (title.isBlank() || ("/" + hit.id()).contains("/" + title + ".")) {
            return "";
        }
        Snippet found = hit.snippets().stream()
                .filter(snippet -> snippet.field().equals(field) && snippet.value() == 0)
                .findFirst()
                .orElse(null);
        Snippet opening = opening(title, Math.max(width / 2, width - hit.id().length() - 2), found);
        return "  " + line(opening, text -> text.isEmpty() ? "" : terminal.bold(text));
    }

    private void explain(Explanation step, String indent, List<String> lines) {
        lines.add(terminal.dim(
                indent + String.format(Locale.ROOT, "%.4f  ", step.score()) + printable(step.description())));
        step.parts().forEach(part -> explain(part, indent + "  ", lines));
    }

    private static String shown(@Nullable Object value) {
        return switch (value) {
            case null -> "none";
            case Instant date -> date.toString().replace("T00:00:00Z", "");
            default -> printable(value.toString());
        };
    }

    /** Says how many documents matched, which of them were shown, and how long the search took. */
    private static String summary(SearchResult page, SearchRequest request, long durationNs) {
        int shown = page.hits().size();
        if (page.total().isEmpty()) {
            return Units.count(shown, "hit") + " shown in " + Units.duration(durationNs);
        }
        long total = page.total().getAsLong();
        String range = "";
        if (request.after().isPresent()) {
            range = Units.number(shown) + " more of ";
        } else if (shown != 0 && shown != total) {
            range = Units.number(request.offset() + 1L) + " to " + Units.number((long) request.offset() + shown)
                    + " of ";
        }
        return range + Units.count(total, "hit") + " in " + Units.duration(durationNs);
    }

    /** Returns a snippet as one line that is safe to print, with its matches in colour and the rest in a style. */
    private String line(Snippet snippet, UnaryOperator<String> style) {
        StringBuilder line = new StringBuilder(snippet.start() > 0 ? "…" : "");
        int at = 0;
        for (Snippet.Match match : snippet.matches()) {
            line.append(style.apply(oneLine(snippet.text().substring(at, match.start()))));
            line.append(terminal.highlight(oneLine(snippet.text().substring(match.start(), match.end()))));
            at = match.end();
        }
        return line
                + style.apply(oneLine(snippet.text().substring(at).stripTrailing()))
                + (snippet.continues() ? "…" : "");
    }

    /** Returns as much of a text's start as fits, with the matches of a snippet of that text, if there is one. */
    private static Snippet opening(String whole, int width, @Nullable Snippet found) {
        int end = Math.min(whole.length(), width);
        if (end < whole.length()) {
            int space = whole.lastIndexOf(' ', --end);
            end = space > width * 3 / 4 ? space : Character.isLowSurrogate(whole.charAt(end)) ? end - 1 : end;
        }
        List<Snippet.Match> matches = new ArrayList<>();
        if (found != null) {
            for (Snippet.Match match : found.matches()) {
                if (found.start() + match.end() <= end) {
                    matches.add(new Snippet.Match(found.start() + match.start(), found.start() + match.end()));
                }
            }
        }
        return new Snippet("", 0, 0, whole.substring(0, end), end < whole.length(), matches);
    }

    private static String oneLine(String text) {
        return printable(SPACES.matcher(text).replaceAll(" "));
    }
}
