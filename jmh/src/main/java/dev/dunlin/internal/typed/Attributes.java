package dev.dunlin.internal.typed;

import dev.dunlin.model.FieldType;
import dev.dunlin.model.Schema;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * The typed values of one document, which depend only on its number in the corpus.
 *
 * @param date rises with the number, give or take a day, as the dates of posts do
 */
record Attributes(
        long date, double price, long views, String category, String author, List<String> tags, boolean stocked) {
    static final Schema SCHEMA = Schema.empty()
            .with("date", FieldType.DATE)
            .with("price", FieldType.FLOAT)
            .with("views", FieldType.INTEGER)
            .with("category", FieldType.KEYWORD)
            .with("author", FieldType.KEYWORD)
            .with("tags", FieldType.KEYWORD)
            .with("stocked", FieldType.BOOLEAN);

    private static final long FIRST_DATE = Instant.parse("2015-01-01T00:00:00Z").toEpochMilli();
    private static final long DATE_STEP = Duration.ofMinutes(4).toMillis();

    static Attributes of(int number) {
        SplittableRandom random = new SplittableRandom(number).split();
        return new Attributes(
                FIRST_DATE
                        + number * DATE_STEP
                        + random.nextLong(Duration.ofDays(1).toMillis()),
                Math.round(100 * Math.exp(3.5 + random.nextGaussian())) / 100.0,
                zipf(random, 10_000_000),
                "c" + zipf(random, 50),
                "a" + zipf(random, 100_000),
                Stream.generate(() -> "t" + zipf(random, 1000))
                        .limit(1 + random.nextInt(3))
                        .distinct()
                        .toList(),
                random.nextInt(10) < 7);
    }

    private static long zipf(SplittableRandom random, int values) {
        return (long) Math.pow(values + 1, random.nextDouble());
    }

    /** Returns the members of a JSON object. */
    String json() {
        return "\"date\":" + date + ",\"price\":" + price + ",\"views\":" + views + ",\"category\":\"" + category
                + "\",\"author\":\"" + author + "\",\"tags\":[\"" + String.join("\",\"", tags) + "\"],\"stocked\":"
                + stocked;
    }
}
