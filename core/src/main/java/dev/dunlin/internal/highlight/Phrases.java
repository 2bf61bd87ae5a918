package dev.dunlin.internal.highlight;

import dev.dunlin.internal.analysis.Token;
import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.search.Leaf;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds a phrase among a text's tokens. A word's <i>start</i> is its position less its place in the phrase, and the
 * words match where their starts lie within the slop of each other.
 */
final class Phrases {
    private Phrases() {}

    /** Returns the words of each match, given each term's tokens in order. */
    static List<List<Token>> find(Leaf phrase, Map<String, List<Token>> byTerm, int limit, Deadline deadline) {
        List<List<Token>> tokens = phrase.terms().stream()
                .map(term -> byTerm.getOrDefault(term, List.of()))
                .toList();
        Set<List<Token>> matches = new LinkedHashSet<>();
        // Any word may have the lowest start, but in an exact phrase they all have it.
        for (int word = 0; word < (phrase.slop() == 0 ? 1 : tokens.size()); word++) {
            for (int i = 0; i < tokens.get(word).size() && matches.size() < limit; i++) {
                int start =
                        tokens.get(word).get(i).position() - phrase.positions().get(word);
                List<Token> match = matchFrom(phrase, tokens, start, deadline);
                if (!match.isEmpty()) {
                    matches.add(match);
                }
            }
        }
        return List.copyOf(matches);
    }

    /** Takes each word's first token from a start on, and never one token for two words. */
    private static List<Token> matchFrom(Leaf phrase, List<List<Token>> tokens, int start, Deadline deadline) {
        List<Token> match = new ArrayList<>();
        Map<String, Integer> free = new HashMap<>();
        for (int word = 0; word < tokens.size(); word++) {
            deadline.step();
            String term = phrase.terms().get(word);
            int place = start + phrase.positions().get(word);
            Token token = firstFrom(tokens.get(word), Math.max(place, free.getOrDefault(term, 0)));
            if (token == null || token.position() - place > phrase.slop()) {
                return List.of();
            }
            free.put(term, token.position() + 1);
            match.add(token);
        }
        return match;
    }

    private static @Nullable Token firstFrom(List<Token> tokens, int position) {
        int found = Collections.binarySearch(
                tokens, new Token("", position, 0, 0), Comparator.comparingInt(Token::position));
        int index = found < 0 ? ~found : found;
        return index < tokens.size() ? tokens.get(index) : null;
    }
}
