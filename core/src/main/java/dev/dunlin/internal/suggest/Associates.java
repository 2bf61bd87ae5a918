package dev.dunlin.internal.suggest;

import dev.dunlin.internal.lexicon.Lexicon;
import dev.dunlin.internal.lexicon.TermWalk;
import dev.dunlin.internal.lexicon.TextField;
import dev.dunlin.internal.nearby.NearbyKeys;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Finds the words that stand near a query's words most faithfully. Two words' <i>strength</i> is Dice's coefficient:
 * twice the documents of their pair, over the sum of their own. A candidate adds up its strengths with all the words.
 *
 * <p>A pair is filed under its lower word alone, so the candidates come from a walk over the field's words. A pair has
 * no more documents than its rarer word, and that bound spares most of the look-ups.
 */
final class Associates {
    record Associate(String term, double strength) {}

    /** One meeting is chance. */
    private static final int FEWEST_DOCUMENTS = 2;

    private static final double WEAKEST = 0.05;
    private static final int MOST_WORDS = 32;
    private static final Comparator<Associate> STRONGEST_FIRST =
            Comparator.comparingDouble(Associate::strength).reversed().thenComparing(Associate::term);

    private Associates() {}

    static List<Associate> of(TextField field, List<String> queryWords, int count) {
        Lexicon words = field.words();
        Lexicon pairs = field.pairs();
        List<String> sought = queryWords.stream()
                .distinct()
                .filter(word -> words.documents(word) >= FEWEST_DOCUMENTS)
                .limit(MOST_WORDS)
                .toList();
        int[] sizes = sought.stream().mapToInt(words::documents).toArray();
        PriorityQueue<Associate> best = new PriorityQueue<>(STRONGEST_FIRST.reversed());
        for (TermWalk walk = words.walk(""); sizes.length > 0 && walk.next(); ) {
            double needed = best.size() < count ? WEAKEST : best.element().strength();
            int documents = walk.postings() < FEWEST_DOCUMENTS ? 0 : walk.documents();
            if (documents < FEWEST_DOCUMENTS || bound(sizes, documents) < needed) {
                continue;
            }
            String term = walk.term();
            double strength = 0;
            for (int i = 0; i < sizes.length; i++) {
                int together = pairs.documents(NearbyKeys.pair(sought.get(i), term));
                strength += together < FEWEST_DOCUMENTS ? 0 : dice(together, sizes[i], documents);
            }
            if (strength >= needed && !queryWords.contains(term)) {
                best.add(new Associate(term, strength));
                if (best.size() > count) {
                    best.remove();
                }
            }
        }
        return best.stream().sorted(STRONGEST_FIRST).toList();
    }

    private static double bound(int[] sizes, int documents) {
        double bound = 0;
        for (int size : sizes) {
            bound += dice(Math.min(size, documents), size, documents);
        }
        return bound;
    }

    private static double dice(int together, int one, int other) {
        return 2.0 * together / ((double) one + other);
    }
}
