package dev.dunlin.internal.cli.sample;

import dev.dunlin.BulkLoad;
import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.model.Document;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Tier;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Made-up documents with every type of field, whose words and values are frequent enough for every way to store them. */
public final class Sample {
    public static final String INDEX = "default";
    public static final String SCHEMA = """
            {"fields": {"title": {"type": "text", "analyzer": "english", "pairs": 2}, "tag": "keyword",
              "stock": "integer", "price": "float", "sold": "date", "fresh": "boolean",
              "parts": "nested", "v": "sparse", "counts": {"type": "sparse", "scoring": "bm25"}}}""";

    /** From this many documents on, a list can be too long for one block and yet too thin for a bitmap. */
    public static final int ENOUGH_FOR_EVERY_LIST = 4400;

    private static final List<String> WORDS = List.of(
            "tea", "green", "black", "milk", "mint", "leaf", "leaves", "cup", "pot", "Élan", "чай", "water", "warm");

    private Sample() {}

    public static IndexOptions options() {
        return IndexOptions.defaults().withSchema(Schema.parse(SCHEMA));
    }

    /** Most documents are bare, which keeps a segment with long lists small. */
    public static Document document(int number) {
        Random random = new Random(number * 0x9E3779B97F4A7C15L);
        String text = number % 33 == 0 ? "thin tea thin" : number % 3 == 0 ? "green tea" : "tea";
        // Words that always come together are worth a shared list.
        text += random.nextInt(10) == 0 ? " earl grey" : "";
        String weights = number % 11 == 0
                ? ",\"v\":{\"tea\":" + (1 + number % 4) + ",\"cup\":" + (2 + number % 4 * 2) + "}"
                : "";
        if (number >= 24 && number % 97 != 0) {
            return Document.of("d" + number, "{\"text\":\"" + text + "\",\"stock\":" + number % 7 + weights + "}");
        }
        return Document.of("d" + number, """
                {"title":"%s","text":["%s","%s w%d"],"tag":["t%d","size:%d"],"stock":%d,"price":%d.25,\
                "sold":"2024-05-%02d","fresh":%b,"maker":{"size":%se-3},"parts":[{"size":1,"kind":"lid"},{"size":2}],\
                "v":{"tea":%d.5,"w%d":2},"counts":{"tea":%d}}""".formatted(
                        words(random, 3),
                        text,
                        words(random, 8),
                        number,
                        number % 3,
                        number % 5,
                        random.nextInt(2000) - 100,
                        random.nextInt(40),
                        1 + number % 28,
                        number % 2 == 0,
                        random.nextInt() / 7.0f % 1000,
                        number % 9,
                        number % 4,
                        1 + number % 3));
    }

    private static String words(Random random, int count) {
        return IntStream.range(0, count)
                .mapToObj(_ -> WORDS.get(random.nextInt(1 + random.nextInt(WORDS.size()))))
                .collect(Collectors.joining(" "));
    }

    public static void load(Index index, int from, int to) {
        try (BulkLoad load = index.bulkLoad()) {
            IntStream.range(from, to).forEach(number -> load.add(document(number)));
            load.commit();
        }
    }

    /** Makes an index of one segment, with a gap in its serial numbers. */
    public static void segment(Path folder, IndexOptions options, Tier tier, int documents) {
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index index = dunlin.createIndex(INDEX, options);
            load(index, 0, documents);
            index.delete("d5");
            index.merge(tier);
        }
    }
}
