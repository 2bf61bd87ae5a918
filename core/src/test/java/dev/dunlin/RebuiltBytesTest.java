package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import dev.dunlin.model.Document;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A rebuild must leave no trace of the old settings, in any structure, so its model is a load into a new index. */
class RebuiltBytesTest {
    private static final IndexOptions DECLARED = IndexOptions.defaults()
            .withAnalyzer("english")
            .withK1(2)
            .withB(0.1f)
            .withSchema(Schema.parse("""
                    {"fields": {"text": {"type": "text", "pairs": 2}, "code": "keyword", "taste": "sparse",
                    "parts": "nested"}}"""));

    @TempDir
    Path folder;

    @Test
    void aRebuiltSegmentIsTheOneThatALoadUnderTheNewSettingsMakes() throws IOException {
        try (Dunlin dunlin = Dunlin.open(folder)) {
            Index rebuilt = load(dunlin, "rebuilt", IndexOptions.defaults());
            int number = 0;
            for (IndexOptions target : List.of(DECLARED, IndexOptions.defaults())) {
                rebuilt.rebuild(target).join();
                assertArrayEquals(segmentOf(load(dunlin, "new" + number++, target)), segmentOf(rebuilt), "" + target);
            }
        }
    }

    private static Index load(Dunlin dunlin, String name, IndexOptions options) {
        Index index = dunlin.createIndex(name, options);
        try (BulkLoad load = index.bulkLoad()) {
            for (int id = 0; id < 300; id++) {
                String words = "walking ".repeat(1 + id % 5) + "teas " + id;
                load.add(Document.of("d" + id, """
                        {"text": "%s", "code": %d, "taste": {"malt": %d}, "parts": [{"name": "%1$s"}, {"n": 1}]}""".formatted(words, id % 7, 1 + id % 3)));
            }
            load.commit();
        }
        return index;
    }

    private byte[] segmentOf(Index index) throws IOException {
        return Files.readAllBytes(folder.resolve(index.name())
                .resolve(index.stats().segments().getFirst().name()));
    }
}
