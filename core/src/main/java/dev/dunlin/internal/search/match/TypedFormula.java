package dev.dunlin.internal.search.match;

import java.util.List;

/**
 * How a document scores for typed text: the sum of what each word, the best-fitting field and each pair of neighbours
 * give it. It names the lists, phrases and values that it needs as numbered <i>parts</i>, which each segment opens.
 *
 * @param words the rarest first
 * @param allWords the points for having a trusted source of every word that is not {@link Need#NONE}
 */
public record TypedFormula(List<Word> words, List<Fit> fits, List<Pair> pairs, float allWords) {
    /** What a word has to do with matching. */
    public enum Need {
        /** It only adds to the score of a match. */
        NONE,
        /** It makes a match. */
        SUFFICIENT,
        /** Every match has it. */
        REQUIRED
    }

    /**
     * One way for a document to have a word.
     *
     * @param count what it counts as in BM25F, or 0 if its part scores normalized counts, which add up
     * @param quality from 0 to 1, how surely it is what was meant
     * @param trusted false for a typo that the writer probably did not make
     */
    public record Source(int part, float count, float quality, boolean trusted) {}

    /**
     * A word, which scores its points and its weight times its saturated count.
     *
     * @param sources those that promise most first
     * @param points a whole number, which only a trusted source earns
     * @param frequency about how many documents have it
     */
    public record Word(List<Source> sources, Need need, float points, float weight, long frequency) {
        /** Takes a count of 0 for a document without the word. */
        float score(double count) {
            return weight - weight / (1 + (float) count);
        }
    }

    /**
     * A short field that has all the words. It scores its weight times their mean quality, and less if it has other words too.
     *
     * @param words the sources of each word in this field
     * @param length how many terms the text has there, or 0 if the sources are whole values
     */
    public record Fit(List<List<Source>> words, int length, float weight) {
        /** The share of the score that the words get in a field of any length. */
        private static final float LEAST = 0.35f;

        float score(double qualities, int fieldLength) {
            float share =
                    fieldLength == length ? 1 : Math.min(length, fieldLength) / (float) Math.max(length, fieldLength);
            return (float) (weight * qualities / words.size()) * Math.min(1, LEAST + (1 - LEAST) * share * share);
        }
    }

    /** Two words that were typed one after the other, by their places among the words. Their best link scores. */
    public record Pair(int first, int second, List<Link> links) {}

    /**
     * A phrase with slop, of one term of each word in one field. It scores its weight times its frequency, up to 1.
     *
     * @param first the part that is the first term alone
     */
    public record Link(int part, int first, int second, float weight) {}
}
