package dev.dunlin.client;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Turns text from users into pieces of a query, so that none of it is taken for query syntax. */
public final class Queries {
    private static final Set<String> OPERATORS = Set.of("AND", "OR", "NOT", "TO");

    private Queries() {}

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
    public static String anyOf(String text) {
        List<String> words = new ArrayList<>();
        int start = 0;
        for (int end = 0; end <= text.length(); end++) {
            if (end == text.length() || isSpace(text.charAt(end))) {
                if (end > start) {
                    words.add(escape(text.substring(start, end)));
                }
                start = end + 1;
            }
        }
        return "(" + (words.isEmpty() ? phrase("") : String.join(" ", words)) + ")";
    }

    private static boolean isSpace(char character) {
        return Character.isWhitespace(character) || Character.isSpaceChar(character) || character == 0x85;
    }
}
