package dev.dunlin.internal.cli.bench;

import dev.dunlin.internal.cli.output.JsonTree;
import dev.dunlin.internal.importer.input.LineReader;
import dev.dunlin.internal.importer.input.TextInput;
import dev.dunlin.internal.search.query.QueryParser;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.QueryText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * The texts of a query log: plain lines, {@code id:text} with a number for an id, {@code id<TAB>text}, or JSON Lines with
 * a {@code query}. The form that most lines have is the file's, so a plain line such as {@code 12:30 train} stays whole.
 *
 * @param skipped the lines that were too long, or held no query though they were not blank
 * @param cut whether the log goes on past what was read
 */
record QueryLog(List<String> texts, long skipped, boolean cut) {
    static final int MAX_LINES = 1_000_000;

    private static final int MAX_LINE_BYTES = 1 << 16;
    private static final int MAX_WORDS = 100_000;
    private static final Pattern JSON = Pattern.compile("\\s*\\{");
    private static final Pattern TABBED_ID = Pattern.compile("^[^\t]*\t");
    private static final Pattern NUMBERED_ID = Pattern.compile("^\\d+:");
    private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}]{1,40}");

    /** Takes over the stream. Bytes that are not text become U+FFFD, since logs from the web have them. */
    static QueryLog read(InputStream source) throws IOException {
        List<String> lines = new ArrayList<>();
        long tooLong = 0;
        boolean more;
        try (TextInput input = TextInput.open(source)) {
            LineReader line = input.lines(MAX_LINE_BYTES);
            for (more = line.next(); more && lines.size() < MAX_LINES; more = line.next()) {
                if (line.isTooLong()) {
                    tooLong++;
                } else if (!line.isBlank()) {
                    lines.add(
                            new String(line.bytes(), line.start(), line.end() - line.start(), StandardCharsets.UTF_8));
                }
            }
        }
        List<String> texts = textsOf(lines).stream()
                .map(String::strip)
                .filter(text -> !text.isEmpty())
                .toList();
        return new QueryLog(texts, tooLong + lines.size() - texts.size(), more);
    }

    /** Returns the words of the first queries, each as often as it occurs. */
    List<String> words() {
        return texts.stream()
                .flatMap(text -> WORD.matcher(text).results())
                .map(word -> word.group())
                .limit(MAX_WORDS)
                .toList();
    }

    private static List<String> textsOf(List<String> lines) {
        if (mostStartWith(JSON, lines)) {
            return lines.stream().map(QueryLog::queryMember).toList();
        }
        for (Pattern id : List.of(TABBED_ID, NUMBERED_ID)) {
            if (mostStartWith(id, lines)) {
                return lines.stream()
                        .map(line -> id.matcher(line).replaceFirst(""))
                        .toList();
            }
        }
        return lines;
    }

    private static boolean mostStartWith(Pattern start, List<String> lines) {
        long matches =
                lines.stream().filter(line -> start.matcher(line).lookingAt()).count();
        return 2 * matches > lines.size();
    }

    private static String queryMember(String line) {
        try {
            return JsonTree.parse(line).get("query").text();
        } catch (IOException _) {
            return "";
        }
    }

    /** How a log's texts become queries. */
    enum Reading {
        /** As query syntax. A text that does not parse, as many from the web do not, is taken as {@link #ANY}. */
        SYNTAX,
        ANY,
        ALL,
        PHRASE;

        /** The queries in the order of the texts, and how many of the texts did not parse. */
        record Queries(List<String> queries, long unparsed) {}

        Queries of(List<String> texts) {
            QueryParser parser = new QueryParser();
            List<String> queries = new ArrayList<>(texts.size());
            long unparsed = 0;
            for (String text : texts) {
                boolean parses = this == SYNTAX && parses(parser, text);
                unparsed += this == SYNTAX && !parses ? 1 : 0;
                queries.add(parses ? text : words(text));
            }
            return new Queries(queries, unparsed);
        }

        private String words(String text) {
            return switch (this) {
                case SYNTAX, ANY -> QueryText.anyWord(text);
                case ALL -> QueryText.allWords(text);
                case PHRASE -> QueryText.phrase(text);
            };
        }

        private static boolean parses(QueryParser parser, String text) {
            byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
            try {
                parser.parse(utf8, 0, utf8.length, _ -> false);
                return true;
            } catch (DunlinException _) {
                return false;
            }
        }
    }
}
