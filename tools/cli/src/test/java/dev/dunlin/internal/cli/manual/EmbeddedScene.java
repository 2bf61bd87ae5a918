package dev.dunlin.internal.cli.manual;

import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.model.Document;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.nio.file.Path;
import java.util.List;

/** An open folder, with an index that has a document. */
public abstract class EmbeddedScene extends Scene {
    protected final Document first = Document.of("1", PRODUCT);
    protected final Document second = Document.of("2", PRODUCT);
    protected final List<Document> documents = List.of(first, second);

    protected Dunlin dunlin;
    protected Index index;
    protected Index books;

    @Override
    final void stage(Path data) throws Exception {
        try (Dunlin opened = Dunlin.open(data)) {
            dunlin = opened;
            books = opened.createIndex("books", IndexOptions.defaults().withSchema(Schema.parse(SCHEMA)));
            books.put(first);
            index = books;
            play();
        }
    }
}
