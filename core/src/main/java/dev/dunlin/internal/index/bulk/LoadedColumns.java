package dev.dunlin.internal.index.bulk;

import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.build.document.ExactStrings;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.build.live.LiveColumns;
import dev.dunlin.internal.build.live.PagePool;
import dev.dunlin.internal.build.merge.DocumentMap;
import dev.dunlin.internal.format.Section;
import dev.dunlin.internal.format.column.ColumnLayout;
import dev.dunlin.internal.format.column.ColumnMerger;
import dev.dunlin.internal.format.column.MissingStringsLayout;
import dev.dunlin.internal.format.sealed.SegmentLayout;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.segment.Column;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A load's columns. They grow off the heap as a live segment's do. Each time they fill their share of the budget, they
 * are written as a part of a temporary file, and at the end the parts are merged.
 */
final class LoadedColumns implements Closeable {
    private record Part(int firstDocument, int documentCount, List<ColumnLayout> columns) {}

    /** A smaller part would be mostly the first page. */
    private static final long SMALLEST_PART_BYTES = 512 << 10;

    private static final long LARGEST_PART_BYTES = 256 << 20;

    private final IndexHandle index;
    private final String owner;
    private final LongSupplier budgetBytes;
    private final PagePool pool = new PagePool(0);
    private final List<Part> parts = new ArrayList<>();
    private final ExactStrings strings = new ExactStrings();
    private LiveColumns live = new LiveColumns(pool);
    private int firstDocument;
    private @Nullable FileOutput file;

    LoadedColumns(IndexHandle index, String owner, LongSupplier budgetBytes) {
        this.index = index;
        this.owner = owner;
        this.budgetBytes = budgetBytes;
    }

    void add(int document, ParsedDocument parsed) throws IOException {
        live.add(document - firstDocument, parsed, strings);
        if (live.bytesUsed() > Math.clamp(budgetBytes.getAsLong(), SMALLEST_PART_BYTES, LARGEST_PART_BYTES)) {
            writePart(document + 1 - firstDocument);
        }
    }

    private void writePart(int documentCount) throws IOException {
        if (file == null) {
            file = FileOutput.create(index.directory(), fileName(), SegmentLayout.KIND);
        }
        ColumnMerger.Source source = new ColumnMerger.Source(
                strings.missing().withoutPartial(live.view().all()), document -> document);
        parts.add(new Part(firstDocument, documentCount, merge(List.of(source), documentCount, file)));
        live.close();
        live = new LiveColumns(pool);
        firstDocument += documentCount;
    }

    /** Writes the columns of the documents that the map keeps. */
    List<Section> write(DocumentMap map, Output output) throws IOException {
        List<Section> sections = new ArrayList<>(writeColumns(map, output));
        sections.addAll(MissingStringsLayout.of(strings.missing()));
        return sections;
    }

    private List<ColumnLayout> writeColumns(DocumentMap map, Output output) throws IOException {
        ColumnMerger.Source last = source(live.view().all(), firstDocument, map);
        if (file == null) {
            return merge(List.of(last), map.documentCount(), output);
        }
        file.finish();
        try (MappedFile mapped = MappedFile.open(index.directory(), fileName(), SegmentLayout.KIND)) {
            List<ColumnMerger.Source> sources = new ArrayList<>();
            for (Part part : parts) {
                List<Column> columns = new ArrayList<>();
                part.columns().forEach(column -> columns.add(column.open(mapped, part.documentCount())));
                sources.add(source(columns, part.firstDocument(), map));
            }
            sources.add(last);
            return merge(sources, map.documentCount(), output);
        } finally {
            index.directory().delete(fileName());
        }
    }

    private ColumnMerger.Source source(List<Column> columns, int first, DocumentMap map) {
        return new ColumnMerger.Source(
                strings.missing().withoutPartial(columns), document -> map.map(0, first + document));
    }

    private List<ColumnLayout> merge(List<ColumnMerger.Source> sources, int documents, Output output)
            throws IOException {
        return ColumnMerger.merge(sources, documents, output, index.directory(), owner, _ -> index.checkWritable());
    }

    private String fileName() {
        return owner + ".column-parts.tmp";
    }

    @Override
    public void close() throws IOException {
        live.close();
        if (file != null) {
            file.close();
        }
    }
}
