package dev.dunlin.internal.cli.output;

import dev.dunlin.internal.cli.terminal.Printable;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.model.Snippet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns a snippet into one line that is safe to print, with its matches in colour. */
final class SnippetLine {
    private static final Pattern SPACES = Pattern.compile("\\s+");

    private SnippetLine() {}

    /** The style is that of the text between the matches. */
    static String of(Snippet snippet, Terminal terminal, UnaryOperator<String> style) {
        StringBuilder line = new StringBuilder(snippet.start() > 0 ? "…" : "");
        int at = 0;
        for (Snippet.Match match : snippet.matches()) {
            line.append(style.apply(printable(snippet.text().substring(at, match.start()))));
            line.append(terminal.highlight(printable(snippet.text().substring(match.start(), match.end()))));
            at = match.end();
        }
        return line
                + style.apply(printable(snippet.text().substring(at).stripTrailing()))
                + (snippet.continues() ? "…" : "");
    }

    /** Returns as much of a text's start as fits, with the matches of a snippet of that text, if there is one. */
    static Snippet opening(String whole, int width, @Nullable Snippet found) {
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

    private static String printable(String text) {
        return Printable.of(SPACES.matcher(text).replaceAll(" "));
    }
}
