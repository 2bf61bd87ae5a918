package dev.dunlin.internal.soak;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The searches whose answers are known.
 *
 * @param quick words, ANDs, ORs and phrases
 * @param costly phrases of frequent words: the server spends more on one than the driver does, so it can be outrun
 * @param slow so many of those that a reader thread gives the search up to another
 */
record Questions(List<Question> quick, List<Question> costly, List<Question> slow) {
    private static final int FREQUENT_WORDS = 12;

    static Questions about(Library library, SplittableRandom random) {
        Supplier<int[]> ordinary = () -> Library.words(random.nextInt(4) == 0 ? 2 : 1, random);
        Supplier<int[]> frequent = () -> random.ints(3, 0, FREQUENT_WORDS).toArray();
        return new Questions(
                many(200, () -> new Question(library, many(random.nextInt(1, 4), ordinary), random.nextBoolean())),
                many(20, () -> new Question(library, many(4, frequent), false)),
                many(2, () -> new Question(library, many(60, frequent), false)));
    }

    static <T> T any(List<T> choices, SplittableRandom random) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static <T> List<T> many(int count, Supplier<T> maker) {
        return Stream.generate(maker).limit(count).toList();
    }
}
