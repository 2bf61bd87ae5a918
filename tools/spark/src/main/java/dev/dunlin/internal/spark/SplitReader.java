package dev.dunlin.internal.spark;

import dev.dunlin.internal.cli.importer.Edits;
import dev.dunlin.internal.cli.importer.Existing;
import dev.dunlin.internal.cli.importer.ImportOptions;
import dev.dunlin.internal.cli.importer.Importer;
import dev.dunlin.internal.cli.importer.RecordSink;
import dev.dunlin.internal.shard.Shards;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FieldOptions;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import scala.Tuple2;

/** The build's map step: runs the ordinary importers over some files, and addresses each document to its shard. */
final class SplitReader implements RecordSink, Existing {
    private final int split;
    private final int shards;
    private final Conveyor<Tuple2<Place, Item>> conveyor;
    private long ordinal;

    SplitReader(int split, int shards, Conveyor<Tuple2<Place, Item>> conveyor) {
        this.split = split;
        this.shards = shards;
        this.conveyor = conveyor;
    }

    /** A file that the storage fails to deliver fails the task, which Spark tries again. Bad content is only reported. */
    void read(List<InputFile> files, ImportOptions options, Storage storage) throws IOException {
        Tally tally = new Tally();
        for (InputFile file : files) {
            String name = Storage.describe(file.path());
            Edits edits = new Edits(this, this);
            try (StoredInput input = new StoredInput(storage.of(file.path()).open(file.path()))) {
                new Importer(options, edits, tally).run(name, file.id(), file.named(), file.namesake(), input);
                input.checkDelivered(name);
            }
            if (edits.arePending()) {
                tally.failed(name, "its updates and deletes were left out; send them to the running cluster");
            }
        }
        for (int shard = 0; shard < shards; shard++) {
            conveyor.add(new Tuple2<>(new Place(shard, split, ordinal), new Item.End(shard == 0 ? tally : null)), 0);
        }
    }

    @Override
    public void put(ByteRun id, byte[] json, int offset, int length, String file, long line) {
        Place place = new Place(Shards.of(id.array(), 0, id.length(), shards), split, ordinal++);
        Item document = new Item.Document(
                Arrays.copyOf(id.array(), id.length()), Arrays.copyOfRange(json, offset, offset + length), file, line);
        conveyor.add(new Tuple2<>(place, document), length);
    }

    /** All shards need one schema before any of them starts. */
    @Override
    public String declare(String field, FieldOptions options) {
        throw new DunlinException(
                DunlinException.Kind.BAD_REQUEST,
                "the input has terms with weights in \"" + field + "\"; declare that field as sparse with --schema");
    }

    @Override
    public void pause() {
        // Files do not pause.
    }

    @Override
    public Optional<String> get(String id) {
        return Optional.empty();
    }

    @Override
    public boolean wasEmpty() {
        return true;
    }

    @Override
    public boolean storesText() {
        return true;
    }
}
