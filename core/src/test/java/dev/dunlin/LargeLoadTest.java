package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.model.Document;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.IndexOptions;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Run it with a small heap: {@code -Dtests.jvm="@$PWD/config/jvm.options -Xmx256m"}. */
@Tag("long")
class LargeLoadTest {
    private static final int DOCUMENTS = 12_000_000;
    private static final int REPLACED = 100_000;

    @Test
    void twelveMillionDocumentsInHundredsOfRunsBecomeOneSegment(@TempDir Path folder) {
        try (Dunlin dunlin = Dunlin.open(folder, FolderOptions.defaults().withMemoryBytes(16 << 20))) {
            Index index = dunlin.createIndex("large", IndexOptions.defaults());
            try (BulkLoad load = index.bulkLoad()) {
                for (int i = 0; i < DOCUMENTS + REPLACED; i++) {
                    String text = (i < DOCUMENTS ? "first" : "second") + " a" + i % 1000 + " b" + i % 1_000_003;
                    load.add(Document.of("id" + i % DOCUMENTS, "{\"text\":\"" + text + "\"}"));
                }
                load.commit();
            }
            assertEquals(1, index.stats().segments().size());
            assertEquals(0, index.stats().deletedDocuments());
            assertEquals(DOCUMENTS - REPLACED, index.count("first"));
            assertEquals(REPLACED / 1000, index.count("\"second a7\""));
            assertEquals(DOCUMENTS - REPLACED, index.deleteByQuery("first"));
        }
        assertEquals(List.of(), Dunlin.check(folder).getFirst().problems());
    }
}
