package dev.dunlin.model;

import java.math.BigDecimal;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Turns any text into a query in which nothing of the text is syntax. Each result is one clause, so it can follow
 * {@code +}, {@code -} or {@code field:}. Text without words matches nothing.
 */
public final class QueryText {
    private static final Pattern WORD = Pattern.compile("\\S+", Pattern.UNICODE_CHARACTER_CLASS);

    private static final Set<String> OPERATORS = Set.of("AND", "OR", "NOT", "TO");
    private static final Pattern SYNTAX =
            Pattern.compile("[\\s\\p{ASCII}&&[^A-Za-z0-9]]|^[‘‚“”„«»「『]", Pattern.UNICODE_CHARACTER_CLASS);

    private QueryText() {}

    /** Matches the text as one word. If the analyzer splits it, its parts must appear as a phrase. */
    public static String escape(String text) {
        return text.isEmpty()
                ? phrase("")
                : (OPERATORS.contains(text) ? "\\" : "") + SYNTAX.matcher(text).replaceAll("\\\\$0");
    }

    /** Matches documents that have any of the words. */
    public static String anyWord(String text) {
        return group(text, "");
    }

    /** Matches documents that have all the words. */
    public static String allWords(String text) {
        return group(text, "+");
    }

    /** Matches documents that have the words next to each other, in order. */
    public static String phrase(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    /**
     * Matches documents that have any of the terms, each boosted by its weight. After the name of a sparse field and a
     * colon, it scores the inner product. Terms that weigh 0 are left out. A weight that is negative or not finite is
     * {@code BAD_REQUEST}.
     */
    public static String weighted(Map<String, ? extends Number> weights) {
        StringJoiner terms = new StringJoiner(" ", "(", ")").setEmptyValue(phrase(""));
        weights.forEach((term, number) -> {
            float weight = number.floatValue();
            if (!Float.isFinite(weight) || weight < 0) {
                throw new DunlinException(
                        DunlinException.Kind.BAD_REQUEST,
                        "the weight of " + phrase(term) + " must be 0 or more and finite, not " + number);
            }
            if (weight > 0) {
                terms.add(phrase(term) + "^"
                        + new BigDecimal(Float.toString(weight))
                                .stripTrailingZeros()
                                .toPlainString());
            }
        });
        return terms.toString();
    }

    private static String group(String text, String sign) {
        String words = WORD.matcher(text)
                .results()
                .map(MatchResult::group)
                .map(word -> sign + phrase(word))
                .collect(Collectors.joining(" "));
        return words.isEmpty() ? phrase("") : "(" + words + ")";
    }
}
