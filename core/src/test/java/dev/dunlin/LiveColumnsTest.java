package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.model.Document;
import dev.dunlin.model.Durability;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Columns that grow and change their coding under a reader. */
class LiveColumnsTest {
    private static final int DOCUMENTS = 3000;
    private static final int BATCH = 10;

    @Test
    void aReaderSeesTheValuesOfWholeBatches(@TempDir Path folder) {
        try (Dunlin dunlin = Dunlin.open(folder, FolderOptions.defaults().withDurability(Durability.PERIODIC))) {
            Schema schema = Schema.empty().with("tag", FieldType.KEYWORD);
            Index index = dunlin.createIndex("posts", IndexOptions.defaults().withSchema(schema));
            CompletableFuture<Void> writing = CompletableFuture.runAsync(() -> {
                for (int first = 0; first < DOCUMENTS; first += BATCH) {
                    index.write(IntStream.range(first, first + BATCH)
                            .mapToObj(LiveColumnsTest::put)
                            .toList());
                }
            });
            do {
                // Each document has a value in either range, so no moment may show one outside them.
                assertEquals(0, index.count("* -rank:[-100000 TO -1]"));
                assertEquals(0, index.count("* -tag:[t TO u]"));
                assertEquals(0, index.count("rank:[-100000 TO -1]") % BATCH);
            } while (!writing.isDone());
            writing.join();
            assertEquals(DOCUMENTS, index.count("+rank:[* TO 0] +tag:t*"));
        }
    }

    private static Write put(int id) {
        Document.Builder document =
                Document.builder("d" + id).number("rank", -1L - id).text("tag", "t" + id % 700);
        if (id == DOCUMENTS / 3) {
            document.number("rank", 0.5);
        } else if (id == DOCUMENTS / 2) {
            document.number("rank", Long.MAX_VALUE);
        }
        return Write.put(document.build());
    }
}
