package dev.dunlin.internal.search.query;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.schema.analysis.FunctionWords;
import dev.dunlin.internal.schema.analysis.Locator;
import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a person typed, cut into words. Fields may differ in their analyzers: the one that cuts the text finest decides what
 * the words are, and each of the others gives a word the term that it made of that part of the text.
 */
public final class TypedText {
    private static final String QUOTES = "\"“”„«»「」『』";

    private static final Pattern SYLLABLE =
            Pattern.compile("[\\p{IsHan}\\p{IsHangul}\\p{IsHiragana}\\p{IsKatakana}ーｰ][\\p{M}ﾞﾟ]?");

    /** Among more words than these, quotes are the punctuation of prose, and ask for no phrase. */
    private static final int PROSE_WORDS = 8;

    /**
     * A word, by its place in the text.
     *
     * @param terms by analyzer; one that drops the word has none
     * @param minor whether it is a stop word, to any analyzer
     * @param quoted whether it stands between quotes
     * @param unfinished whether it is the last, and may go on
     */
    public record Word(
            int start, int end, Map<String, Token> terms, boolean minor, boolean quoted, boolean unfinished) {}

    /** A part of the text. */
    public record Span(int start, int end) {
        public boolean holds(Word word) {
            return word.start >= start && word.start < end;
        }
    }

    private final String text;
    private final boolean cut;
    private final Map<String, List<Token>> tokens = new LinkedHashMap<>();
    private final List<Span> quotations = new ArrayList<>();
    private final List<Word> words = new ArrayList<>();

    /** Takes the locator of each analyzer, by its name. */
    public TypedText(String whole, boolean unfinished, Map<String, Locator> analyzers) {
        cut = whole.length() > Limits.MAX_TYPED_CHARS;
        text = cut ? whole.substring(0, Limits.MAX_TYPED_CHARS) : whole;
        boolean prefix = unfinished && !cut;
        findQuotations();
        analyzers.forEach((name, locator) -> tokens.put(name, oneAtEachStart(locator.tokens(text))));
        List<Token> finest = tokens.values().stream()
                .max(Comparator.comparingInt(List::size))
                .orElse(List.of());
        if (finest.stream().filter(token -> !isQuoted(token.start())).count() > PROSE_WORDS) {
            quotations.clear();
        }
        for (int i = 0; i < finest.size(); i++) {
            Token token = finest.get(i);
            words.add(word(token.start(), token.end(), prefix && token.end() == text.length(), analyzers));
        }
        // An analyzer drops "the", which may yet become "theory".
        int start = text.length();
        while (prefix
                && start > (words.isEmpty() ? 0 : words.getLast().end)
                && Character.isLetter(text.codePointBefore(start))) {
            start = text.offsetByCodePoints(start, -1);
        }
        if (start < text.length()) {
            words.add(word(start, text.length(), true, analyzers));
        }
    }

    /** A custom analyzer may give several terms for one word, and in any order. */
    private static List<Token> oneAtEachStart(List<Token> all) {
        Map<Integer, Token> byStart = new TreeMap<>();
        all.stream()
                .filter(token -> token.end() > token.start())
                .forEach(token -> byStart.putIfAbsent(token.start(), token));
        return List.copyOf(byStart.values());
    }

    /** A quote after a digit that opens nothing means inches, and one that is never closed means nothing. */
    private void findQuotations() {
        int opening = -1;
        for (int at = 0; at < text.length(); at++) {
            if (QUOTES.indexOf(text.charAt(at)) < 0) {
                continue;
            }
            if (opening >= 0) {
                quotations.add(new Span(opening + 1, at));
                opening = -1;
            } else if (text.charAt(at) != '"' || at == 0 || !Character.isLetterOrDigit(text.charAt(at - 1))) {
                opening = at;
            }
        }
    }

    private Word word(int start, int end, boolean unfinished, Map<String, Locator> analyzers) {
        Map<String, Token> terms = new HashMap<>();
        boolean minor = isEnding(start, end) || FunctionWords.contains(text.substring(start, end));
        for (Map.Entry<String, Locator> analyzer : analyzers.entrySet()) {
            Token token = tokenAt(tokens.getOrDefault(analyzer.getKey(), List.of()), start);
            minor |= token == null || analyzer.getValue().isStopWord(token.term());
            if (token != null) {
                terms.put(analyzer.getKey(), token);
            }
        }
        boolean quoted = isQuoted(start);
        return new Word(start, end, terms, minor && !quoted, quoted, unfinished);
    }

    private boolean isQuoted(int at) {
        return quotations.stream().anyMatch(span -> at >= span.start && at < span.end);
    }

    /** Returns whether it is a single Latin letter after an apostrophe, as in "baker's". */
    private boolean isEnding(int start, int end) {
        return start > 1
                && end == start + 1
                && text.charAt(start) < 0x80
                && "'’".indexOf(text.charAt(start - 1)) >= 0
                && Character.isLetter(text.charAt(start - 2));
    }

    /** Returns the last token that covers a char. */
    private static @Nullable Token tokenAt(List<Token> tokens, int at) {
        int found = Collections.binarySearch(tokens, new Token("", 0, at, at), Comparator.comparingInt(Token::start));
        int index = found >= 0 ? found : ~found - 1;
        return found >= 0 || (index >= 0 && tokens.get(index).end() > at) ? tokens.get(index) : null;
    }

    public String text() {
        return text;
    }

    public List<Word> words() {
        return words;
    }

    /** Returns a word as it was typed. */
    public String spelling(Word word) {
        return text.substring(word.start, word.end);
    }

    /** Returns whether only the start of a longer text is used. */
    public boolean isCut() {
        return cut;
    }

    /** Returns the text as one value: without the spaces or the quotes around it. */
    public String value() {
        String value = text.strip();
        return quotations.size() == 1 && text(quotations.getFirst()).length() + 2 == value.length()
                ? text(quotations.getFirst())
                : value;
    }

    /** Returns what stands between a word, given by its index, and the one before. */
    public String before(int index) {
        return text.substring(Math.min(words.get(index - 1).end, words.get(index).start), words.get(index).start);
    }

    public boolean hasSpaceBefore(int index) {
        return before(index).chars().anyMatch(character -> separates((char) character));
    }

    /**
     * Returns the parts of a Chinese, Japanese or Korean text of which a hit needs one: each piece, and each two adjacent
     * characters. Every character is a term there, and one alone says little. Any other text has no such parts.
     */
    public List<String> syllableGroups() {
        if (!words.stream().map(this::spelling).allMatch(SYLLABLE.asMatchPredicate())) {
            return List.of();
        }
        Stream<String> pairs = IntStream.range(1, words.size())
                .filter(index -> before(index).isEmpty())
                .mapToObj(index -> spelling(words.get(index - 1)) + spelling(words.get(index)));
        return Stream.concat(pieces().stream().map(this::text), pairs)
                .distinct()
                .toList();
    }

    /** Returns what stands between each pair of quotes. */
    public List<Span> quotations() {
        return quotations;
    }

    /** Returns the stretches between white space and quotes. */
    public List<Span> pieces() {
        List<Span> pieces = new ArrayList<>();
        for (int start = 0, end = 0; end < text.length(); start = ++end) {
            while (end < text.length() && !separates(text.charAt(end))) {
                end++;
            }
            if (end > start) {
                pieces.add(new Span(start, end));
            }
        }
        return pieces;
    }

    private static boolean separates(char character) {
        return character <= ' ' || Character.isSpaceChar(character) || QUOTES.indexOf(character) >= 0;
    }

    public String text(Span span) {
        return text.substring(span.start, span.end);
    }
}
