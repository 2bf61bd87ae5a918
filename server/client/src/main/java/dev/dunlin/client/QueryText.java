package dev.dunlin.client;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Turns text from users into pieces of a query, so that none of it is taken for query syntax. */
public final class QueryText {
    private static final Set<String> OPERATORS = Set.of("AND", "OR", "NOT", "TO");

    private QueryText() {}

    /** Returns the text as one word of a query. If the analyzer splits it, its parts must appear as a phrase. */
    public static String escape(String text) {
        if (text.isEmpty()) {
            return phrase(text);
        }
        StringBuilder word = new StringBuilder(OPERATORS.contains(text) ? "\\" : "");
        for (int i = 0; i < text.length(); i++) {
            char next = text.charAt(i);
            if (isSpace(next) || (next < 0x80 && !Character.isLetterOrDigit(next))) {
                word.append('\\');
            }
            word.append(next);
        }
        return word.toString();
    }

    /** Returns a query for the text's words, next to each other and in order. */
    public static String phrase(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    }

    /** Returns a query, in brackets, for any of the text's words. With no words, it matches nothing. */
    public static String anyWord(String text) {
        return group(text, "");
    }

    /** Returns a query, in brackets, for all of the text's words. With no words, it matches nothing. */
    public static String allWords(String text) {
        return group(text, "+");
    }

    private static String group(String text, String sign) {
        List<String> words = new ArrayList<>();
        int start = 0;
        for (int end = 0; end <= text.length(); end++) {
            if (end == text.length() || isSpace(text.charAt(end))) {
                if (end > start) {
                    words.add(sign + escape(text.substring(start, end)));
                }
                start = end + 1;
            }
        }
        return "(" + (words.isEmpty() ? phrase("") : String.join(" ", words)) + ")";
    }

    /**
     * Returns a query, in brackets, for any of the terms, each boosted by its weight. After the name of a sparse field
     * and a colon, it scores the inner product. Terms that weigh 0 are left out.
     *
     * @throws IllegalArgumentException if a weight is negative or not finite
     */
    public static String weighted(Map<String, ? extends Number> weights) {
        List<String> terms = new ArrayList<>();
        for (Map.Entry<String, ? extends Number> term : weights.entrySet()) {
            float weight = term.getValue().floatValue();
            if (!(weight >= 0 && weight <= Float.MAX_VALUE)) {
                throw new IllegalArgumentException(
                        "the weight of " + phrase(term.getKey()) + " must be 0 or more and finite, not " + weight);
            } else if (weight > 0) {
                terms.add(phrase(term.getKey()) + "^" + new BigDecimal(Float.toString(weight)).toPlainString());
            }
        }
        return "(" + (terms.isEmpty() ? phrase("") : String.join(" ", terms)) + ")";
    }

    private static boolean isSpace(char character) {
        return Character.isWhitespace(character) || Character.isSpaceChar(character) || character == 0x85;
    }
}
