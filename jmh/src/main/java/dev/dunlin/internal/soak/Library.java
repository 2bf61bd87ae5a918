package dev.dunlin.internal.soak;

import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.WriteBatch;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The documents that never change, and BM25 by brute force over them. They alone have the field "text", so their scores
 * stand still while the rest of the index is rewritten and merged with them. Immutable.
 */
final class Library {
    static final int WORDS = 20_000;
    static final String ID_PREFIX = "b";

    /** Lengths under 40 are scored without rounding. */
    private static final int LONGEST = 39;

    private static final int BATCH = 2000;
    private static final double K1 = 1.2;
    private static final double B = 0.75;

    private final int[][] texts;
    private final int[] documentsOfWord = new int[WORDS];
    private final double averageLength;

    Library(int documents, SplittableRandom random) {
        texts = new int[documents][];
        Arrays.setAll(texts, _ -> words(random.nextInt(10, LONGEST + 1), random));
        for (int[] text : texts) {
            Arrays.stream(text).distinct().forEach(word -> documentsOfWord[word]++);
        }
        averageLength =
                Arrays.stream(texts).mapToInt(text -> text.length).average().orElseThrow();
    }

    /** Draws words by Zipf's law. */
    static int[] words(int count, SplittableRandom random) {
        return IntStream.range(0, count)
                .map(_ -> (int) Math.pow(WORDS, random.nextDouble()) - 1)
                .toArray();
    }

    static String spell(int... words) {
        return Arrays.stream(words).mapToObj(word -> "w" + word).collect(Collectors.joining(" "));
    }

    int size() {
        return texts.length;
    }

    int documentsOf(int word) {
        return documentsOfWord[word];
    }

    String json(int document) {
        return "{\"text\":\"" + spell(texts[document]) + "\"}";
    }

    void load(RemoteIndex index) {
        for (int start = 0; start < size(); start += BATCH) {
            WriteBatch batch = new WriteBatch();
            for (int document = start; document < Math.min(size(), start + BATCH); document++) {
                batch.put(ID_PREFIX + document, json(document));
            }
            Tally.expect(
                    "rejections in the load", 0, index.write(batch).rejections().size());
        }
    }

    /** Returns the score of a phrase, or of a single word, in a document, which is 0 if it is not there. */
    double score(int document, int[] phrase) {
        int[] text = texts[document];
        int occurrences = 0;
        for (int at = 0; at + phrase.length <= text.length; at++) {
            if (text[at] == phrase[0] && Arrays.equals(text, at, at + phrase.length, phrase, 0, phrase.length)) {
                occurrences++;
            }
        }
        if (occurrences == 0) {
            return 0;
        }
        double weight = 0;
        for (int word : phrase) {
            weight += Math.log(1 + (size() - documentsOf(word) + 0.5) / (documentsOf(word) + 0.5));
        }
        return weight - weight / (1 + occurrences / (K1 * (1 - B + B * text.length / averageLength)));
    }
}
