package dev.dunlin.internal.cli.backend;

import dev.dunlin.client.ClientException;
import dev.dunlin.internal.importer.ImportListener;
import dev.dunlin.internal.importer.write.Destination;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.Schema;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One load of documents into an index. Closing it before the commit may keep none of them, or some. */
public abstract class Loader implements Destination, AutoCloseable {
    private final Backend backend;
    private final String name;
    final ImportListener listener;
    long accepted;
    long replaced;

    Loader(Backend backend, String name, ImportListener listener) {
        this.backend = backend;
        this.name = name;
        this.listener = listener;
    }

    @Override
    public long accepted() {
        return accepted;
    }

    @Override
    public long replaced() {
        return replaced;
    }

    public Optional<Document> get(String id) {
        return backend.get(name, id);
    }

    /** Commits first: the index judges a declaration by the documents before it, and a bulk load cannot change its schema. */
    @Override
    public @Nullable String declare(String field, FieldOptions options) {
        commit();
        try {
            backend.declare(name, Schema.empty().with(field, options));
            return null;
        } catch (DunlinException | ClientException refused) {
            if (!Backend.isOfKind(refused, DunlinException.Kind.BAD_REQUEST)) {
                throw refused;
            }
            return String.valueOf(refused.getMessage());
        }
    }

    @Override
    public void close() {}
}
