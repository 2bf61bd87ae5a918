package dev.dunlin.internal.index.bulk;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.build.document.DocumentParser;
import dev.dunlin.internal.build.document.FieldAnalysis;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.build.merge.DocumentMap;
import dev.dunlin.internal.build.runs.RunLayout;
import dev.dunlin.internal.build.runs.RunMerger;
import dev.dunlin.internal.build.runs.TextFeeder;
import dev.dunlin.internal.format.Section;
import dev.dunlin.internal.format.column.SerialLayout;
import dev.dunlin.internal.format.ids.IdWriter;
import dev.dunlin.internal.format.sealed.SegmentLayout;
import dev.dunlin.internal.format.store.StoreFeeder;
import dev.dunlin.internal.format.store.StoreLayout;
import dev.dunlin.internal.format.store.StoreWriter;
import dev.dunlin.internal.index.Capacity;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.Slot;
import dev.dunlin.internal.index.commit.FileNames;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Tier;
import java.io.Closeable;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Builds one segment from any number of documents. Each goes to four consumers, which keep what they need on disk: the
 * ids, the stored text, the columns and the inverter. At the end the ids say which documents later ones replaced, and each consumer
 * writes its sections without those. One thread at a time owns it.
 */
public final class BulkBuilder implements AutoCloseable {
    private final IndexHandle index;

    private final Budget budget;
    private final DocumentParser parser = new DocumentParser();
    private final Capacity capacity = new Capacity();
    private final SpillBuffers spills;
    private final LoadedIds ids;
    /** For each document up to the last stamped one: its stamp, or 0 : i64. */
    private final SpillBuffer stamps;

    private final TextFeeder inverter;
    private final Draft draft;
    private final FieldAnalysis schema;
    private final LoadedColumns columns;
    private final LoadedObjects objects;
    private final Executor background;
    private final @Nullable Runnable rebuildCheckpoint;
    private final long file;
    private boolean closed;

    /** Starts a load. The function makes the analyzer that the index's options name. */
    public BulkBuilder(IndexHandle index, Function<String, Analyzer> analyzers, Budget budget, Executor background) {
        this(index, new Fields(index.options()), analyzers, null, budget, background);
        try (IndexSnapshot snapshot = index.acquire()) {
            snapshot.snapshot().segments().forEach(view -> capacity.include(view.segment()));
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    /** Starts a segment of documents that the index has, under other settings. The checkpoint throws to end it. */
    public static BulkBuilder forRebuild(
            IndexHandle index, Fields fields, Runnable checkpoint, Budget budget, Executor background) {
        return new BulkBuilder(index, fields, Analyzers::create, checkpoint, budget, background);
    }

    private BulkBuilder(
            IndexHandle index,
            Fields fields,
            Function<String, Analyzer> analyzers,
            @Nullable Runnable rebuildCheckpoint,
            Budget budget,
            Executor background) {
        this.index = index;
        this.rebuildCheckpoint = rebuildCheckpoint;
        this.budget = budget;
        this.background = background;
        index.checkWritable();
        schema = new FieldAnalysis(fields);
        file = index.newFileNumber();
        spills = new SpillBuffers(index.directory(), FileNames.segment(file));
        try {
            draft = new Draft();
        } catch (IOException e) {
            throw failure("starting", e);
        }
        budget.join();
        ids = new LoadedIds(spills, budget.runBytes());
        stamps = spills.add("stamps");
        columns = new LoadedColumns(index, FileNames.segment(file), budget::runBytes);
        objects = new LoadedObjects(
                index, fields, FileNames.segment(file), () -> budget.runBytes() / (2L * fields.nestedCount()));
        inverter = new TextFeeder(analyzers.apply(fields.analyzer()), spills, budget::runBytes, background);
    }

    /** Returns the fields that were declared when the load began. */
    public Fields fields() {
        return schema.fields();
    }

    /** Adds a document. A bad one is refused alone; any other failure ends the load. */
    public void add(byte[] id, int idOffset, int idLength, byte[] json, int offset, int length) {
        checkOpen();
        if (rebuildCheckpoint == null) {
            Capacity.checkSize(length);
        }
        ParsedDocument document = parser.parse(schema, id, idOffset, idLength, json, offset, length);
        capacity.admit(document, ids.count());
        try {
            inverter.add(ids.count(), document);
            columns.add(ids.count(), document);
            objects.add(ids.count(), document);
            ids.add(id, idOffset, idLength);
            draft.addText(json, offset, length);
        } catch (IOException e) {
            close();
            throw failure("adding to", e);
        } catch (RuntimeException | Error e) {
            close();
            throw e;
        }
    }

    /** Gives the document just added at least this serial, counted from the index's next one. Call it once at most. */
    public void stamp(long serial) {
        checkOpen();
        try {
            stamps.padTo((ids.count() - 1L) * Long.BYTES);
            stamps.writeLong(serial);
        } catch (IOException e) {
            close();
            throw failure("adding to", e);
        }
    }

    /** Ends the load. Returns its segment, to which the caller then holds the reference, or null if it is empty. */
    public Slot.@Nullable Sealed finish() {
        checkOpen();
        try (Arena arena = Arena.ofShared()) {
            return ids.count() == 0 ? null : write(arena);
        } catch (IOException | RuntimeException | InternalError e) {
            throw failure("finishing", e);
        } finally {
            close();
        }
    }

    private Slot.Sealed write(Arena arena) throws IOException {
        Deletions replaced = ids.findReplaced(arena);
        DocumentMap map = new DocumentMap(ids.count(), replaced);
        List<Section> sections = new ArrayList<>();
        draft.finishText(replaced).ifPresent(sections::add);
        sections.add(ids.write(new IdWriter(draft.output, spills), map));
        Bm25 bm25 = new Bm25(fields().options().k1(), fields().options().b());
        RunMerger merger = new RunMerger(map, bm25, draft.output, spills, this::checkOpen, background);

        for (RunLayout.Field field : inverter.finish(arena)) {
            merger.merge(field, fields().hasPositions(field.name())).ifPresent(sections::add);
        }
        sections.addAll(columns.write(map, draft.output));
        sections.addAll(objects.write(map, bm25, draft.output, arena, this::checkOpen));
        sections.add(writeSerials(replaced, arena));
        new SegmentLayout(Tier.FAST, bm25, sections).write(draft.output);
        draft.output.finish();
        return index.openSegment(draft.number);
    }

    /** Gives each document the serial after the one before it, or its stamp if that is higher. */
    private SerialLayout writeSerials(Deletions replaced, Arena arena) throws IOException {
        long stamped = stamps.position() / Long.BYTES;
        MemorySegment memory = stamped == 0 ? MemorySegment.NULL : stamps.map(arena);
        SerialLayout.Writer serials = new SerialLayout.Writer(spills);
        long serial = -1;
        for (int document = 0; document < ids.count(); document++) {
            long stamp = document < stamped ? Memory.longAt(memory, (long) document * Long.BYTES) : 0;
            serial = Math.max(serial + 1, stamp);
            if (!replaced.contains(document)) {
                serials.add(serial);
            }
        }
        return serials.finish(draft.output);
    }

    private DunlinException failure(String action, Throwable cause) {
        return Failures.of(action + " a bulk load in " + index.directory().describe(""), cause);
    }

    private void checkOpen() {
        if (closed) {
            throw new DunlinException(DunlinException.Kind.CLOSED, "the bulk load has ended");
        }
        index.checkLoad(file);
        if (rebuildCheckpoint != null) {
            rebuildCheckpoint.run();
        }
    }

    /** Discards whatever {@link #finish()} has not handed over. */
    @Override
    public void close() {
        if (closed) {
            return;
        }
        closed = true;
        try (spills;
                draft;
                columns;
                objects) {
            inverter.close();
        } catch (IOException expected) {
            // No commit names the files, so the next recovery deletes them.
        } finally {
            budget.leave();
        }
    }

    /** The memory that a folder's bulk loads share evenly. Any thread may call it. */
    public static final class Budget {
        private final long bytes;
        private final AtomicInteger loads = new AtomicInteger();

        /** The buffers are on the heap, so they take no more than a quarter of it. */
        public Budget(long bytes) {
            this.bytes = Math.min(bytes, Runtime.getRuntime().maxMemory() / 4);
        }

        void join() {
            loads.incrementAndGet();
        }

        void leave() {
            loads.decrementAndGet();
        }

        /** Returns the size of a run. A load has two in memory: one that fills, and one that is being sorted. */
        long runBytes() {
            return bytes / (2L * loads.get());
        }
    }

    /**
     * A load's segment file while it is written. Stored text comes first in a segment, so it goes straight to its place,
     * and is written again only if the load replaced some of its own documents.
     */
    private final class Draft implements Closeable {

        private final @Nullable StoreFeeder store;
        private long number = file;
        private FileOutput output;

        Draft() throws IOException {
            output = create();
            store = index.options().store()
                    ? new StoreFeeder(new StoreWriter(output, spills.add("store-entries"), Tier.FAST), background)
                    : null;
        }

        private FileOutput create() throws IOException {
            return FileOutput.create(index.directory(), FileNames.segment(number), SegmentLayout.KIND, background);
        }

        void addText(byte[] json, int offset, int length) throws IOException {
            if (store != null) {
                store.add(json, offset, length);
            }
        }

        /** Ends the stored text, if any is kept, leaving out that of the replaced documents. */
        Optional<StoreLayout> finishText(Deletions replaced) throws IOException {
            StoreLayout whole = store == null ? null : store.finish();
            if (whole == null || replaced.count() == 0) {
                return Optional.ofNullable(whole);
            }
            Directory directory = index.directory();
            String first = FileNames.segment(number);
            output.finish();
            try {
                output.close();
                number = index.newFileNumber();
                output = create();
                try (MappedFile source = MappedFile.open(directory, first, SegmentLayout.KIND)) {
                    StoreWriter kept = new StoreWriter(output, spills.add("kept-entries"), Tier.FAST);
                    kept.addAll(whole.open(source, Tier.FAST), ids.count(), replaced, _ -> index.checkWritable());
                    return Optional.of(kept.finish());
                }
            } finally {
                directory.delete(first);
            }
        }

        /** Deletes the file, unless it has been sealed. */
        @Override
        public void close() throws IOException {
            if (store != null) {
                store.close();
            }
            output.close();
        }
    }
}
