package dev.dunlin.internal.search.highlight;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.schema.analysis.Locator;
import dev.dunlin.internal.search.lexicon.Lexicon;
import dev.dunlin.internal.search.lexicon.TextField;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.plan.Leaf;
import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds the occurrences of a query's leaves in the values of one field. */
final class Finder {
    /** More of one leaf in one part of a value would hardly make a better passage. */
    private static final int MOST_OCCURRENCES = 2000;

    /** The chars that are read on either side of a part of a text, so that no word in it is cut. */
    private static final int MARGIN = 4 * Limits.MAX_TERM_BYTES;

    /** A phrase that starts in a part is followed past its end, by so many chars for each of its positions. */
    private static final int CHARS_PER_POSITION = 64;

    private static final int LONGEST_REACH = 1 << 19;

    private final int reach;
    private final List<Leaf> leaves;
    private final Locator locator;
    private final TextField field;
    private final Lexicon words;
    private final Set<String> exactTerms = new HashSet<>();
    private final List<Leaf> spreads = new ArrayList<>();
    private final Map<String, Double> rarities = new HashMap<>();

    Finder(TextField field, List<Leaf> leaves, Locator locator) {
        this.field = field;
        this.leaves = leaves;
        this.locator = locator;
        words = field.words();
        long positions = leaves.stream()
                .filter(Finder::isPhrase)
                .mapToLong(phrase -> (long) phrase.positions().getLast() + phrase.slop())
                .max()
                .orElse(0);
        reach = MARGIN + (int) Math.min(LONGEST_REACH, CHARS_PER_POSITION * positions);
        for (Leaf leaf : leaves) {
            if (namesTerms(leaf)) {
                exactTerms.addAll(leaf.terms());
            } else {
                spreads.add(leaf);
            }
        }
        if (field.snapshot().global() != null && field.snapshot().segments().isEmpty()) {
            // A root has no hit to highlight, and learns here what the shards will need for theirs.
            exactTerms.forEach(this::rarity);
        }
    }

    private static boolean namesTerms(Leaf leaf) {
        return leaf.set() == null;
    }

    private static boolean isPhrase(Leaf leaf) {
        return leaf.positions().size() > 1;
    }

    int leafCount() {
        return leaves.size();
    }

    /** Returns the occurrences that start in a part of a text, in the order of their starts. */
    List<Occurrence> find(String text, int from, int to) {
        int base = Math.max(0, from - MARGIN);
        field.deadline().step(1 + (to - from) / MARGIN);
        Map<String, List<Token>> byTerm = new LinkedHashMap<>();
        Consumer<Token> sink = token -> {
            field.deadline().step();
            if (base + token.start() >= from && (exactTerms.contains(token.term()) || isInSpread(token.term()))) {
                byTerm.computeIfAbsent(token.term(), _ -> new ArrayList<>())
                        .add(new Token(token.term(), token.position(), base + token.start(), base + token.end()));
            }
        };
        String part = text.substring(base, Math.min(text.length(), to + reach));
        if (spreads.isEmpty()) {
            locator.locate(part, exactTerms, sink);
        } else {
            locator.locate(part, sink);
        }
        List<Occurrence> found = new ArrayList<>();
        for (int index = 0; index < leaves.size() && !byTerm.isEmpty(); index++) {
            Leaf leaf = leaves.get(index);
            for (List<Token> matched : matches(leaf, byTerm)) {
                field.deadline().step();
                double rarity = 0;
                for (Token token : matched) {
                    rarity += rarity(token.term());
                }
                found.add(Occurrence.of(index, matched, leaf.boost() * rarity));
            }
        }
        found.removeIf(occurrence -> occurrence.start() >= to);
        found.sort(Comparator.comparingInt(Occurrence::start));
        return found;
    }

    private boolean isInSpread(String term) {
        return !spreads.isEmpty() && spreads.stream().anyMatch(leaf -> leaf.covers(term));
    }

    private List<List<Token>> matches(Leaf leaf, Map<String, List<Token>> byTerm) {
        if (isPhrase(leaf)) {
            return Phrases.find(leaf, byTerm, MOST_OCCURRENCES, field.deadline());
        }
        return (namesTerms(leaf)
                        ? leaf.terms().stream()
                        : byTerm.keySet().stream().filter(leaf::covers))
                .flatMap(term -> byTerm.getOrDefault(term, List.of()).stream())
                .limit(MOST_OCCURRENCES)
                .map(List::of)
                .toList();
    }

    private double rarity(String term) {
        return rarities.computeIfAbsent(
                term, _ -> Math.log1p((double) field.indexDocuments() / Math.max(1, words.documents(term))));
    }

    /**
     * Finds a phrase among a text's tokens. A word's <i>start</i> is its position less its place in the phrase, and the
     * words match where their starts lie within the slop of each other.
     */
    private static final class Phrases {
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
                    int start = tokens.get(word).get(i).position()
                            - phrase.positions().get(word);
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

    /** One place where a text has what a leaf of the query looks for: a word, or all the words of a phrase. */
    record Occurrence(int leaf, List<Token> words, int start, int end, double weight) {
        static Occurrence of(int leaf, List<Token> words, double weight) {
            int start = Integer.MAX_VALUE;
            int end = 0;
            for (Token word : words) {
                start = Math.min(start, word.start());
                end = Math.max(end, word.end());
            }
            return new Occurrence(leaf, words, start, end, weight);
        }
    }
}
