package dev.dunlin.internal.cli.backend;

import dev.dunlin.BulkLoad;
import dev.dunlin.Index;
import dev.dunlin.internal.cli.importer.ImportListener;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.Schema;
import org.jspecify.annotations.Nullable;

/** Loads through the bulk builder, which writes segments with no log and makes them visible in one step. */
final class LocalLoader implements Loader {
    private final Index index;
    private final ImportListener listener;
    private BulkLoad bulk;
    private long accepted;

    LocalLoader(Index index, ImportListener listener) {
        this.index = index;
        this.bulk = index.bulkLoad();
        this.listener = listener;
    }

    @Override
    public void put(ByteRun id, byte[] json, int offset, int length, String file, long line) {
        try {
            bulk.add(id.array(), 0, id.length(), json, offset, length);
            accepted++;
        } catch (DunlinException refused) {
            if (refused.kind() != DunlinException.Kind.BAD_DOCUMENT
                    && refused.kind() != DunlinException.Kind.LIMIT_EXCEEDED) {
                throw refused;
            }
            listener.rejected(file, line, String.valueOf(refused.getMessage()));
        }
    }

    /** A load keeps the schema that it began with, so the documents so far are committed, and another begins. */
    @Override
    public @Nullable String declare(String field, FieldOptions options) {
        if (options.equals(index.options().schema().fields().get(field))) {
            return null;
        }
        bulk.commit();
        String refusal = null;
        try {
            index.declare(Schema.empty().with(field, options));
        } catch (DunlinException refused) {
            if (refused.kind() != DunlinException.Kind.BAD_REQUEST) {
                throw refused;
            }
            refusal = String.valueOf(refused.getMessage());
        }
        bulk = index.bulkLoad();
        return refusal;
    }

    @Override
    public void pause() {
        // Nothing is visible before the commit, so nothing is gained by hurrying.
    }

    @Override
    public void commit() {
        bulk.commit();
    }

    @Override
    public long accepted() {
        return accepted;
    }

    @Override
    public void close() {
        bulk.close();
    }
}
