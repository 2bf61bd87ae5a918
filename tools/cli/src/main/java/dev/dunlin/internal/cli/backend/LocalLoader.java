package dev.dunlin.internal.cli.backend;

import dev.dunlin.BulkLoad;
import dev.dunlin.Index;
import dev.dunlin.internal.cli.importer.ImportListener;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.model.DunlinException;

/** Loads through the bulk builder, which writes segments with no log and makes them visible in one step. */
final class LocalLoader implements Loader {
    private final BulkLoad bulk;
    private final ImportListener listener;
    private long accepted;

    LocalLoader(Index index, ImportListener listener) {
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
