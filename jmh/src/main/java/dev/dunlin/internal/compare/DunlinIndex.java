package dev.dunlin.internal.compare;

import dev.dunlin.BulkLoad;
import dev.dunlin.Dunlin;
import dev.dunlin.model.Document;
import dev.dunlin.model.IndexOptions;
import java.io.IOException;
import java.nio.file.Path;

/** Dunlin's index in a data folder, with positions and ids but no stored text. */
public final class DunlinIndex {
    public static final String NAME = "default";

    static final IndexOptions OPTIONS = IndexOptions.defaults().withStore(false);

    private DunlinIndex() {}

    /** Loads the corpus as one fast segment, as {@code dunlin index} does. */
    static void build(Corpus corpus, Path folder) throws IOException {
        try (Dunlin dunlin = Dunlin.open(folder);
                BulkLoad load = dunlin.createIndex(NAME, OPTIONS).bulkLoad()) {
            corpus.read((id, text) -> load.add(document(id, text)));
            load.commit();
        }
    }

    static Document document(String id, String text) {
        return Document.builder(id).text(Corpus.FIELD, text).build();
    }
}
