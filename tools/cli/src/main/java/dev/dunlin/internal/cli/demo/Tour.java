package dev.dunlin.internal.cli.demo;

import dev.dunlin.model.QueryText;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Chooses searches that show the query syntax, from the words of some documents. */
public final class Tour {
    /** A search, and what it shows. */
    public record Stop(String caption, String query) {}

    /** Words that need no quoting in a query, since the analyzer has put them in lower case. */
    private static final Pattern PLAIN = Pattern.compile("[\\p{L}\\p{M}\\p{N}]+");

    private record Pair(String first, String second) {}

    private Tour() {}

    /** Returns searches about the project itself. */
    public static List<Stop> ofCheckout() {
        return List.of(
                new Stop("Either word, best first", "vector kernels"),
                new Stop("A phrase", "\"sequence number\""),
                new Stop(
                        "Required, excluded and boosted words, and a field", "+crash +(log^2 commit) -title:recovery"));
    }

    public static List<Stop> of(List<List<String>> documents) {
        List<Pair> pairs = tellingPairs(documents);
        if (pairs.isEmpty()) {
            return documents.stream()
                    .flatMap(List::stream)
                    .limit(1)
                    .map(word -> new Stop("A word", QueryText.phrase(word)))
                    .toList();
        }
        Pair either = pairs.getFirst();
        Pair phrase = pairs.get(1 % pairs.size());
        Pair both = pairs.get(2 % pairs.size());
        return List.of(
                new Stop("Either word, best first", either.first() + " " + either.second()),
                new Stop("A phrase", QueryText.phrase(phrase.first() + " " + phrase.second())),
                new Stop("Both words, the first counting double", "+" + both.first() + "^2 +" + both.second()));
    }

    /** Returns up to three pairs of adjacent words that share no word: frequent as pairs, of words that are not. */
    private static List<Pair> tellingPairs(List<List<String>> documents) {
        Map<String, Integer> wordCounts = new HashMap<>();
        Map<Pair, Integer> pairCounts = new LinkedHashMap<>();
        for (List<String> words : documents) {
            Set.copyOf(words).forEach(word -> wordCounts.merge(word, 1, Integer::sum));
            IntStream.range(1, words.size())
                    .mapToObj(at -> new Pair(words.get(at - 1), words.get(at)))
                    .filter(pair -> !pair.first().equals(pair.second()))
                    .filter(pair -> PLAIN.matcher(pair.first() + pair.second()).matches())
                    .distinct()
                    .forEach(pair -> pairCounts.merge(pair, 1, Integer::sum));
        }
        Map<Pair, Double> merits = new LinkedHashMap<>();
        pairCounts.forEach((pair, count) -> merits.put(
                pair,
                count
                        * interest(pair.first(), wordCounts, documents.size())
                        * interest(pair.second(), wordCounts, documents.size())));
        List<Pair> chosen = new ArrayList<>();
        Set<String> used = new HashSet<>();
        merits.entrySet().stream()
                .sorted(Map.Entry.<Pair, Double>comparingByValue().reversed())
                .forEach(entry -> {
                    Pair pair = entry.getKey();
                    if (chosen.size() < 3 && !used.contains(pair.first()) && !used.contains(pair.second())) {
                        chosen.add(pair);
                        used.addAll(List.of(pair.first(), pair.second()));
                    }
                });
        return chosen;
    }

    /** Short words, numbers and words that most documents have say little about the documents. */
    private static double interest(String word, Map<String, Integer> wordCounts, int documents) {
        double rarity = Math.log((documents + 1.0) / wordCounts.getOrDefault(word, 1));
        return word.length() < 4 || !Character.isLetter(word.charAt(0)) ? rarity / 1000 : rarity;
    }
}
