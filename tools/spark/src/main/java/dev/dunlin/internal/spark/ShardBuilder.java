package dev.dunlin.internal.spark;

import dev.dunlin.internal.base.agent.Futures;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.importer.Action;
import dev.dunlin.internal.importer.ImportListener;
import dev.dunlin.internal.importer.Position;
import dev.dunlin.internal.importer.Source;
import dev.dunlin.internal.importer.write.Destination;
import dev.dunlin.internal.importer.write.Edits;
import dev.dunlin.internal.importer.write.IdLog;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.bulk.BulkBuilder;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.spark.SplitReader.Item;
import dev.dunlin.internal.spark.SplitReader.ShuffleKey;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldOptions;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Tier;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * The build's reduce step: loads one shard's records, in the input's order, into a new data folder. A document's place
 * in the whole input becomes its serial, so that ties across shards fall as in one index.
 */
final class ShardBuilder implements Destination, ImportListener {
    private final Engine engine;
    private final IndexHandle index;
    private final IdLog log;
    private final Tally tally = new Tally();
    private @Nullable BulkBuilder load;

    /** The index's next serial, from which a load counts its stamps. */
    private long firstSerial;

    private long nextSerial;
    private long accepted;
    private long uncommitted;
    private long replaced;

    private ShardBuilder(Engine engine, IndexHandle index, IdLog log) {
        this.engine = engine;
        this.index = index;
        this.log = log;
    }

    static Tally build(
            Iterator<Tuple2<ShuffleKey, Item>> items,
            Path folder,
            FolderOptions memory,
            String name,
            IndexOptions options,
            Tier tier)
            throws IOException {
        try (Engine engine = Engine.open(folder, memory);
                IdLog log = new IdLog()) {
            IndexHandle index = Futures.await(engine.create(name, options));
            ShardBuilder builder = new ShardBuilder(engine, index, log);
            try {
                boolean edited = builder.take(items);
                if (edited || tier != Tier.FAST) {
                    Futures.<@Nullable Void>await(engine.merge(index, tier));
                }
            } finally {
                if (builder.load != null) {
                    builder.load.close();
                }
            }
            log.resolve(builder.tally::clashed);
            return builder.tally;
        }
    }

    /** Returns whether there were bulk actions, which leave several segments. */
    private boolean take(Iterator<Tuple2<ShuffleKey, Item>> items) {
        Edits edits = new Edits(this, index.options()::store, this);
        ByteRun id = new ByteRun();
        long earlier = 0;
        boolean edited = false;
        while (items.hasNext()) {
            Tuple2<ShuffleKey, Item> item = items.next();
            long serial = earlier + item._1().ordinal();
            switch (item._2()) {
                case Item.Document(byte[] key, byte[] json, Source source, String file, long line) -> {
                    id.set(key, 0, key.length);
                    edits.put(id, json, 0, json.length, new Position(source, file, line, serial));
                }
                case Item.Edit(Action action, Source source, String file, long line) -> {
                    edited = true;
                    edits.apply(action, new Position(source, file, line, serial));
                }
                case Item.End(Tally read) -> {
                    earlier = serial;
                    if (read != null) {
                        tally.add(read);
                    }
                }
            }
        }
        edits.commit();
        tally.add(edits.counts());
        return edited;
    }

    @Override
    public void put(ByteRun id, byte[] json, int offset, int length, Position position) {
        if (load == null) {
            load = engine.startLoad(index);
            firstSerial = nextSerial;
        }
        try {
            load.add(id.array(), 0, id.length(), json, offset, length);
        } catch (DunlinException refused) {
            rejected(position, Refused.of(refused).reason());
            return;
        }
        load.stamp(position.serial() - firstSerial);
        accepted++;
        uncommitted++;
        written(Action.Kind.INDEX, id, position, 0);
    }

    @Override
    public void commit() {
        if (load != null) {
            long before = index.stats().documents();
            engine.commitLoad(index, load);
            load = null;
            replaced += uncommitted - (index.stats().documents() - before);
            uncommitted = 0;
        }
    }

    @Override
    public List<Outcome> write(List<Change> changes) {
        WriteBatch batch = new WriteBatch();
        for (Change change : changes) {
            batch.add(change.write());
            batch.stamp(change.position().serial());
        }
        CompletableFuture<WriteBatch> done = new CompletableFuture<>();
        while (!engine.submit(index, batch, done::complete)) {
            LockSupport.parkNanos(1_000_000);
        }
        DunlinException failure = Futures.await(done).failure();
        if (failure != null) {
            throw failure;
        }
        List<Outcome> outcomes = new ArrayList<>();
        for (int at = 0; at < changes.size(); at++) {
            DunlinException refused = batch.error(at);
            outcomes.add(refused == null ? new Done(batch.removed(at) > 0, batch.version(at)) : Outcome.of(refused));
        }
        return outcomes;
    }

    @Override
    public long accepted() {
        return accepted;
    }

    @Override
    public long replaced() {
        return replaced;
    }

    @Override
    public String declare(String field, FieldOptions options) {
        return "all shards need one schema";
    }

    @Override
    public void written(Action.Kind kind, ByteRun id, Position position, long version) {
        if (kind != Action.Kind.DELETE) {
            nextSerial = Math.max(nextSerial, position.serial()) + 1;
        }
        log.add(kind, id, position, version);
    }

    @Override
    public void rejected(String file, long line, String reason) {
        tally.rejected(file, line, reason);
    }
}
