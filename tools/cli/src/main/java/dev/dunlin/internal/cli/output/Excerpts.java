package dev.dunlin.internal.cli.output;

import dev.dunlin.internal.analysis.Analyzer;
import dev.dunlin.internal.analysis.Analyzers;
import dev.dunlin.internal.cli.terminal.Printable;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.query.Clause;
import dev.dunlin.internal.query.QueryParser;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the stretch of a text that shows the most words of a query, and marks them. One thread owns it. */
final class Excerpts {
    /** How much of a long text is looked at. */
    private static final int SCANNED_CHARACTERS = 200_000;

    /** An ideograph is a word by itself. An apostrophe or a point inside a word does not end it. */
    private static final Pattern WORD = Pattern.compile(
            "[\\p{IsHan}\\p{IsHiragana}]|(?:[\\p{L}\\p{M}\\p{N}_&&[^\\p{IsHan}\\p{IsHiragana}]]|(?<=\\w)['’.](?=\\w))++");

    /** A stretch of text, ready to print, and how many different words of the query it holds. */
    record Excerpt(String text, int words) {}

    private record Word(int start, int end, String term) {}

    private final Analyzer analyzer;
    private final Set<String> terms = new HashSet<>();
    private final Terminal terminal;

    Excerpts(String query, String analyzerName, Terminal terminal) {
        // Ideographs are marked one by one, which pairs of them would never match.
        this.analyzer = Analyzers.create(analyzerName.equals("cjk") ? Analyzers.STANDARD : analyzerName);
        this.terminal = terminal;
        byte[] bytes = query.getBytes(StandardCharsets.UTF_8);
        QueryParser parser = new QueryParser();
        collectTerms(parser.parse(bytes, 0, bytes.length), parser.text());
    }

    private void collectTerms(Clause clause, byte[] text) {
        if (clause.kind() == Clause.Kind.TEXT) {
            terms.addAll(analyze(text, clause.textOffset(), clause.textLength()));
        }
        for (Clause child = clause.firstChild(); child != null; child = child.nextSibling()) {
            if (child.role() != Clause.Role.EXCLUDED) {
                collectTerms(child, text);
            }
        }
    }

    Excerpt of(String whole, int width) {
        String text = oneLine(whole);
        List<Word> found = find(text);
        int lead = width / 4;
        int anchor = 0;
        long best = 0;
        int mostWords = 0;
        for (int first = 0; first < found.size(); first++) {
            Set<String> seen = new HashSet<>();
            int span = 0;
            for (int next = first;
                    next < found.size()
                            && found.get(next).end() <= found.get(first).start() + width - lead;
                    next++) {
                span = seen.add(found.get(next).term())
                        ? found.get(next).end() - found.get(first).start()
                        : span;
            }
            // More words win, and among several words the closer together, which finds a phrase.
            long merit = (long) seen.size() * width - (seen.size() > 1 ? span : 0);
            if (merit > best) {
                best = merit;
                mostWords = seen.size();
                anchor = found.get(first).start();
            }
        }
        int start = text.length() <= width ? 0 : Math.clamp(anchor - lead, 0, text.length() - width + 1);
        int space = text.indexOf(' ', start - 1);
        start = start > 0 && space >= 0 && space < anchor ? space + 1 : boundary(text, start);
        return new Excerpt(mark(text, start, end(text, start, width - (start > 0 ? 1 : 0)), found), mostWords);
    }

    /** Returns as much of the text's start as fits. */
    String opening(String whole, int width) {
        String text = oneLine(whole);
        return mark(text, 0, end(text, 0, width), List.of());
    }

    private static int end(String text, int start, int width) {
        if (start + width >= text.length()) {
            return text.length();
        }
        int space = text.lastIndexOf(' ', start + width - 1);
        return space > start + width * 3 / 4 ? space : boundary(text, start + width - 1);
    }

    private String mark(String text, int start, int end, List<Word> found) {
        StringBuilder marked = new StringBuilder(start > 0 ? "…" : "");
        int at = start;
        for (Word word : found) {
            if (word.start() >= start && word.end() <= end) {
                marked.append(Printable.of(text.substring(at, word.start())));
                marked.append(terminal.highlight(Printable.of(text.substring(word.start(), word.end()))));
                at = word.end();
            }
        }
        return marked + Printable.of(text.substring(at, end)) + (end < text.length() ? "…" : "");
    }

    /** The analyzer gives no offsets, so each run of letters is analyzed by itself. */
    private List<Word> find(String text) {
        List<Word> found = new ArrayList<>();
        Matcher word = WORD.matcher(text);
        while (!terms.isEmpty() && word.find()) {
            byte[] bytes = word.group().getBytes(StandardCharsets.UTF_8);
            for (String term : analyze(bytes, 0, bytes.length)) {
                if (terms.contains(term)) {
                    found.add(new Word(word.start(), word.end(), term));
                    break;
                }
            }
        }
        return found;
    }

    private List<String> analyze(byte[] text, int offset, int length) {
        List<String> found = new ArrayList<>(1);
        analyzer.analyze(
                text,
                offset,
                length,
                (term, start, count, _) -> found.add(new String(term, start, count, StandardCharsets.UTF_8)));
        return found;
    }

    private static String oneLine(String text) {
        return text.substring(0, boundary(text, Math.min(text.length(), SCANNED_CHARACTERS)))
                .replaceAll("\\s+", " ")
                .strip();
    }

    /** Moves a cut back out of the middle of a surrogate pair. */
    private static int boundary(String text, int at) {
        return at > 0 && at < text.length() && Character.isLowSurrogate(text.charAt(at)) ? at - 1 : at;
    }
}
