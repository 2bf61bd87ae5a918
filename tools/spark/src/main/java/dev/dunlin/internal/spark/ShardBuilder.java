package dev.dunlin.internal.spark;

import dev.dunlin.internal.agent.Futures;
import dev.dunlin.internal.bulk.BulkBuilder;
import dev.dunlin.internal.engine.Engine;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Tier;
import java.nio.file.Path;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** The build's reduce step: loads one shard's documents, in the input's order, into a new data folder. */
final class ShardBuilder {
    private ShardBuilder() {}

    static Tally build(
            Iterator<Tuple2<Place, Item>> items,
            Path folder,
            FolderOptions memory,
            String name,
            IndexOptions options,
            Tier tier) {
        try (Engine engine = Engine.open(folder, memory)) {
            IndexHandle index = Futures.await(engine.create(name, options));
            Tally tally = new Tally();
            try (BulkBuilder load = engine.startLoad(index)) {
                long earlier = 0;
                while (items.hasNext()) {
                    Tuple2<Place, Item> item = items.next();
                    switch (item._2()) {
                        case Item.Document document ->
                            add(load, document, earlier + item._1().ordinal(), tally);
                        case Item.End(Tally read) -> {
                            earlier += item._1().ordinal();
                            if (read != null) {
                                tally.add(read);
                            }
                        }
                    }
                }
                engine.commitLoad(index, load);
            }
            if (tier != Tier.FAST) {
                Futures.<@Nullable Void>await(engine.merge(index, tier));
            }
            return tally;
        }
    }

    /** A document's place in the whole input becomes its serial, so that ties across shards fall as in one index. */
    private static void add(BulkBuilder load, Item.Document document, long serial, Tally tally) {
        try {
            load.add(document.id(), 0, document.id().length, document.json(), 0, document.json().length);
            load.stamp(serial);
            tally.accept();
        } catch (DunlinException refused) {
            if (refused.kind() != DunlinException.Kind.BAD_DOCUMENT
                    && refused.kind() != DunlinException.Kind.LIMIT_EXCEEDED) {
                throw refused;
            }
            tally.rejected(document.file(), document.line(), String.valueOf(refused.getMessage()));
        }
    }
}
