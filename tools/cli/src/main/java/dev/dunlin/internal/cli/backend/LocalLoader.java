package dev.dunlin.internal.cli.backend;

import dev.dunlin.BulkLoad;
import dev.dunlin.Index;
import dev.dunlin.client.Outcome;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.importer.Action;
import dev.dunlin.internal.importer.ImportListener;
import dev.dunlin.internal.importer.Position;
import dev.dunlin.internal.importer.write.Destination;
import dev.dunlin.internal.importer.write.Destination.Done;
import dev.dunlin.internal.importer.write.IdLog;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.WriteResult;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.agrona.collections.LongHashSet;
import org.jspecify.annotations.Nullable;

/** Loads through the bulk builder, which writes segments with no log and makes them visible in one step. */
final class LocalLoader extends Loader {
    private final Index index;

    /**
     * A load gives its documents consecutive versions. This turns a document's number among the accepted, which the
     * listener hears negated, into its version. It has an entry for the last number of each load.
     */
    private final TreeMap<Long, Long> versionOffsets = new TreeMap<>();

    private final ByteRun lastId = new ByteRun();

    /** Hashes of the ids in the load, which the index does not show yet. Only a create needs them. */
    private @Nullable LongHashSet loadedIds;

    private @Nullable BulkLoad bulk;
    private long uncommitted;

    LocalLoader(Backend backend, Index index, ImportListener listener) {
        super(backend, index.name(), listener);
        this.index = index;
    }

    @Override
    public void put(ByteRun id, byte[] json, int offset, int length, Position position) {
        if (bulk == null) {
            bulk = index.bulkLoad();
        }
        try {
            bulk.add(id.array(), 0, id.length(), json, offset, length);
        } catch (DunlinException refused) {
            listener.rejected(position, Destination.Refused.of(refused).reason());
            return;
        }
        accepted++;
        uncommitted++;
        lastId.set(id.array(), 0, id.length());
        if (loadedIds != null
                && loadedIds.add(IdLog.hash(id.array(), id.length()))
                && loadedIds.size() == IdLog.IDS_IN_MEMORY) {
            loadedIds = null;
        }
        listener.written(Action.Kind.INDEX, id, position, -accepted);
    }

    @Override
    public boolean create(String id, String json, Position position) {
        if (loadedIds == null) {
            commit();
            loadedIds = new LongHashSet();
        }
        byte[] key = id.getBytes(StandardCharsets.UTF_8);
        if (loadedIds.contains(IdLog.hash(key, key.length)) || index.get(id).isPresent()) {
            return false;
        }
        ByteRun run = new ByteRun();
        run.set(key, 0, key.length);
        byte[] bytes = json.getBytes(StandardCharsets.UTF_8);
        put(run, bytes, 0, bytes.length, position);
        return true;
    }

    /** This process has the folder's lock, so the index grows by just the documents that are new. */
    @Override
    public void commit() {
        if (bulk != null) {
            long before = index.stats().documents();
            bulk.commit();
            bulk = null;
            replaced += uncommitted - (index.stats().documents() - before);
            uncommitted = 0;
            loadedIds = null;
            index.get(lastId.toString())
                    .ifPresent(last -> versionOffsets.putIfAbsent(accepted, last.version() - accepted));
        }
    }

    @Override
    public List<Outcome> write(List<Change> changes) {
        WriteResult result = index.write(changes.stream().map(Change::write).toList());
        return IntStream.range(0, changes.size())
                .<Outcome>mapToObj(at -> {
                    DunlinException refused = result.rejected().get(at);
                    return refused == null ? done(result, at) : Outcome.of(refused);
                })
                .toList();
    }

    @Override
    public long version(long heard) {
        return heard >= 0
                ? heard
                : Objects.requireNonNull(versionOffsets.ceilingEntry(-heard)).getValue() - heard;
    }

    /** A field that is declared already need not end the load. */
    @Override
    public @Nullable String declare(String field, FieldOptions options) {
        return options.equals(index.options().schema().fields().get(field)) ? null : super.declare(field, options);
    }

    @Override
    public void close() {
        if (bulk != null) {
            bulk.close();
        }
    }

    static Done done(WriteResult result, int at) {
        return new Done(result.removed(at) > 0 || result.unchanged(at), result.version(at));
    }
}
