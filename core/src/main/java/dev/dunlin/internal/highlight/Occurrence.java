package dev.dunlin.internal.highlight;

import dev.dunlin.internal.analysis.Token;
import java.util.List;

/** One place where a text has what a leaf of the query looks for: a word, or all the words of a phrase. */
record Occurrence(int leaf, List<Token> words, int start, int end, double weight) {
    static Occurrence of(int leaf, List<Token> words, double weight) {
        int start = words.stream().mapToInt(Token::start).min().orElseThrow();
        int end = words.stream().mapToInt(Token::end).max().orElseThrow();
        return new Occurrence(leaf, words, start, end, weight);
    }
}
