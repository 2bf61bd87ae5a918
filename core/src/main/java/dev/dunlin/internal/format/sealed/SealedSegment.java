package dev.dunlin.internal.format.sealed;

import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.format.MappedField;
import dev.dunlin.internal.format.Section;
import dev.dunlin.internal.format.column.ColumnLayout;
import dev.dunlin.internal.format.column.Columns;
import dev.dunlin.internal.format.column.MissingStringsLayout;
import dev.dunlin.internal.format.column.SerialLayout;
import dev.dunlin.internal.format.compact.CompactLayout.CompactField;
import dev.dunlin.internal.format.compact.cache.PostingsCache;
import dev.dunlin.internal.format.ids.IdLayout;
import dev.dunlin.internal.format.store.StoreLayout;
import dev.dunlin.internal.format.store.StoreReader;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.IdKey;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.MissingStrings;
import dev.dunlin.internal.segment.NestedObjects;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.model.Tier;
import java.io.IOException;
import java.io.Reader;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SequencedMap;
import java.util.function.IntToLongFunction;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** A sealed segment, read straight from its mapping. Its heap use does not depend on its size. */
public final class SealedSegment implements Segment, AutoCloseable {
    /** A cache that holds this keeps nothing else of a closed segment. */
    private final Object identity = new Object();

    private final MappedFile file;
    private final SegmentLayout layout;
    private final Section.Context context;
    private final IdLayout.Reader ids;
    private final @Nullable StoreReader store;
    private final Map<String, SegmentField> fieldsByName = new LinkedHashMap<>();
    private final List<SegmentField> fields;
    private final Columns columns;
    private final MissingStrings missingStrings;
    private final Map<String, NestedObjects> nested;
    private final IntToLongFunction serialOffsets;

    private SealedSegment(MappedFile file, PostingsCache cache) {
        this.file = file;
        layout = SegmentLayout.read(file);
        IdLayout idLayout = layout.all(IdLayout.class).getFirst();
        context = new Section.Context(file, idLayout.documentCount(), layout.tier(), layout.bm25(), cache);
        ids = idLayout.new Reader(file);
        List<StoreLayout> stored = layout.all(StoreLayout.class);
        store = stored.isEmpty() ? null : stored.getFirst().open(file, layout.tier());
        layout.all(MappedField.Layout.class).forEach(field -> fieldsByName.put(field.name(), field.open(context)));
        fields = List.copyOf(fieldsByName.values());
        columns = new Columns(layout.all(ColumnLayout.class).stream()
                .map(column -> column.open(file, documentCount()))
                .toList());
        missingStrings = file.version() == 1 ? MissingStrings.ALL : MissingStringsLayout.in(layout.sections());
        nested = NestedLayout.openAll(layout.sections(), context);
        serialOffsets = layout.all(SerialLayout.class).getFirst().open(file);
    }

    /** Maps a segment. It reads only the table of contents: the rest is verified as it is first used. */
    public static SealedSegment open(Directory directory, String name, PostingsCache cache) throws IOException {
        MappedFile file = MappedFile.open(directory, name, SegmentLayout.KIND);
        try {
            return new SealedSegment(file, cache);
        } catch (RuntimeException e) {
            file.close();
            throw e;
        }
    }

    /** Maps a segment whose lists are not cached. */
    public static SealedSegment open(Directory directory, String name) throws IOException {
        return open(directory, name, new PostingsCache(0));
    }

    /** Returns whether the file has an earlier format version than the one that a merge writes. */
    public boolean isOutdated() {
        return file.version() < SegmentLayout.KIND.version();
    }

    public Tier tier() {
        return layout.tier();
    }

    @Override
    public int documentCount() {
        return context.documentCount();
    }

    @Override
    public Object identity() {
        return identity;
    }

    @Override
    public List<SegmentField> fields() {
        return fields;
    }

    @Override
    public @Nullable SegmentField field(String name) {
        return fieldsByName.get(name);
    }

    @Override
    public List<Column> columns() {
        return columns.all();
    }

    @Override
    public @Nullable Column numbers(String name) {
        return columns.numbers(name);
    }

    @Override
    public @Nullable KeywordColumn keywords(String name) {
        return columns.keywords(name);
    }

    @Override
    public MissingStrings missingStrings() {
        return missingStrings;
    }

    @Override
    public Map<String, NestedObjects> nested() {
        return nested;
    }

    @Override
    public int find(byte[] id, int offset, int length) {
        return ids.find(id, offset, length);
    }

    @Override
    public long serialOffset(int document) {
        return serialOffsets.applyAsLong(document);
    }

    /** Returns one more than the last document's serial offset. */
    public long serialCount() {
        return documentCount() + layout.all(SerialLayout.class).getFirst().dropped();
    }

    @Override
    public void readId(int document, ByteRun out) {
        ids.read(document, out);
    }

    @Override
    public int touchId(int document) {
        return ids.touch(document);
    }

    @Override
    public boolean storesSource() {
        return store != null;
    }

    @Override
    public boolean readSource(int document, ByteRun out, Scratch scratch) {
        if (store != null) {
            store.read(Objects.checkIndex(document, documentCount()), out, scratch);
        }
        return store != null;
    }

    @Override
    public IdKey.Cursor idKeys() {
        return ids.keys();
    }

    /** Returns the stored text, whose parts a merge can copy whole. */
    public @Nullable StoreReader store() {
        return store;
    }

    public long fileBytes() {
        return file.memory().byteSize();
    }

    /** Returns where the file's bytes go, in a fixed order. The parts add up to {@link #fileBytes()}. */
    public Map<String, Long> sectionBytes() {
        SequencedMap<String, Long> sizes = new LinkedHashMap<>();
        ObjLongConsumer<String> adder = (name, bytes) -> sizes.merge(name, bytes, Long::sum);
        layout.sections().forEach(section -> section.reportSizes(documentCount(), adder));
        for (String last : List.of("columns", "ids", "stored")) {
            sizes.putLast(last, sizes.getOrDefault(last, 0L));
        }
        sizes.put(
                "other",
                fileBytes() - sizes.values().stream().mapToLong(Long::longValue).sum());
        return sizes;
    }

    /** Verifies every checksum, then every structure against the others. */
    public void verify() {
        file.verify(0, file.bodyEnd());
        layout.sections().forEach(section -> section.check(context));
    }

    /** Unmaps the file. Call it after the last reader, and off the query threads. */
    @Override
    public void close() {
        closeFields(this);
        file.close();
    }

    private static void closeFields(Segment segment) {
        for (SegmentField field : segment.fields()) {
            if (field instanceof CompactField compact) {
                compact.close();
            }
        }
        segment.nested().values().forEach(SealedSegment::closeFields);
    }
}
