package dev.dunlin.internal.build.live;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.build.document.ExactStrings;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.format.column.Columns;
import dev.dunlin.internal.format.column.Longs;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.IdKey;
import dev.dunlin.internal.segment.KeywordColumn;
import dev.dunlin.internal.segment.MissingStrings;
import dev.dunlin.internal.segment.NestedObjects;
import dev.dunlin.internal.segment.Segment;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermEntry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PrimitiveIterator;
import org.agrona.concurrent.UnsafeBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Inverts documents into off-heap pages. One writer thread owns it. Readers never touch it: they get a
 * {@link #view()}, which the writer publishes with one volatile write, and which shows whole documents only.
 */
public final class LiveSegment implements AutoCloseable {
    /** The positions left empty between two values of a field, so that a phrase does not span them. */
    public static final int VALUE_GAP = 100;

    /** Ids are the terms of this field number, which has no name. */
    static final int ID_FIELD = 0;

    private final Pages pages;
    private final Analyzer analyzer;
    private final boolean storeSource;
    private final Inverter inverter;
    private final LiveColumns columns;
    private final ExactStrings strings = new ExactStrings();
    private final LiveObjects objects;
    private final LiveLongs serialOffsets;
    private final TermTable terms;
    private final LiveField.Writer ids = new LiveField.Writer("", ID_FIELD);
    /** For each document: the address of its JSON, or 0 : 32 | the address of its id's {@link TermRecord} : 32. */
    private final LiveLongs records;

    private final List<ParsedDocument> uninverted = new ArrayList<>();
    private int documentCount;

    public LiveSegment(PagePool pool, Analyzer analyzer, boolean storeSource) {
        this.pages = new Pages(pool);
        this.analyzer = analyzer;
        this.storeSource = storeSource;
        terms = new TermTable(pages);
        inverter = new Inverter(pages, terms);
        columns = new LiveColumns(pages);
        objects = new LiveObjects(pages, analyzer);
        serialOffsets = new LiveLongs(pages, true);
        records = new LiveLongs(pages, false);
    }

    /**
     * Adds a document and returns its number. Nothing in a parsed document can make this fail. If it does, for lack
     * of memory, earlier views stay sound but the segment must take no more documents.
     */
    public int add(ParsedDocument document) {
        addUninverted(document, documentCount);
        invert(null);
        return documentCount - 1;
    }

    /**
     * Adds a document with a {@link Segment#serialOffset} that is above all earlier ones. Its id can be found at once, and
     * its terms after {@link #invert}, which must come before a view is searched.
     */
    public void addUninverted(ParsedDocument document, long serialOffset) {
        serialOffsets.add(serialOffset);
        uninverted.add(document);
        columns.add(documentCount, document, strings);
        objects.add(documentCount, document);
        ParsedDocument.Source source = document.source();
        int id = terms.add(ids, source.id(), source.idOffset(), source.idLength());
        TermRecord.append(pages, id, documentCount, 0);
        records.add((storeSource ? (long) store(source) << Integer.SIZE : 0) | id);
        documentCount++;
    }

    /** Adds the terms of the documents that wait for it: from a chunk, if one was made of them and of no others. */
    public void invert(@Nullable InvertedChunk chunk) {
        inverter.document = documentCount - uninverted.size();
        if (chunk != null && chunk.documentCount == uninverted.size()) {
            inverter.add(chunk);
        } else {
            for (ParsedDocument document : uninverted) {
                document.invert(analyzer, inverter);
                inverter.document++;
            }
        }
        uninverted.clear();
    }

    public boolean hasUninverted() {
        return !uninverted.isEmpty();
    }

    /** Copies the JSON into the pages, after its length, and returns the address. */
    private int store(ParsedDocument.Source source) {
        int address = pages.allocate(Integer.BYTES + source.length());
        UnsafeBuffer buffer = pages.buffer(address);
        buffer.putInt(Pages.offset(address), source.length());
        buffer.putBytes(Pages.offset(address) + Integer.BYTES, source.json(), source.offset(), source.length());
        return address;
    }

    /** Returns the newest document with this id, or -1. */
    public int find(byte[] id, int offset, int length) {
        return find(terms.slots(), documentCount, id, offset, length);
    }

    private static int find(TermTable.Slots terms, int documentLimit, byte[] id, int offset, int length) {
        TermEntry entry = new TermEntry();
        if (!terms.readEntry(ID_FIELD, id, offset, length, documentLimit, entry)) {
            return -1;
        }
        int list = (int) entry.start();
        return terms.pages().buffer(list).getInt(Pages.offset(list) + (entry.size() - 1) * TermRecord.POSTING_BYTES);
    }

    public int documentCount() {
        return documentCount;
    }

    /** Returns the off-heap bytes held. */
    public long bytesUsed() {
        return pages.bytes();
    }

    /** Returns the documents added so far. Later ones do not show in it. */
    public Segment view() {
        Map<String, SegmentField> visible = new LinkedHashMap<>();
        for (LiveField.Writer field : inverter.fields.values()) {
            if (field.documentCount > 0) {
                visible.put(field.name, field.view(terms.slots(), documentCount));
            }
        }
        return new View(
                pages,
                terms.slots(),
                records.view(),
                documentCount,
                storeSource,
                visible,
                List.copyOf(visible.values()),
                columns.view(),
                strings.missing(),
                objects.view(),
                serialOffsets.view());
    }

    /** Gives the memory back. Call it only after the last reader of every view. */
    @Override
    public void close() {
        pages.close();
    }

    /** The first documents of a live segment, for any thread. */
    private record View(
            Pages pages,
            TermTable.Slots terms,
            Longs records,
            int documentCount,
            boolean storesSource,
            Map<String, SegmentField> fieldsByName,
            List<SegmentField> fields,
            Columns columnsByName,
            MissingStrings missingStrings,
            Map<String, NestedObjects> nested,
            Longs serialOffsets)
            implements Segment {
        @Override
        public Object identity() {
            return pages.identity;
        }

        @Override
        public @Nullable SegmentField field(String name) {
            return fieldsByName.get(name);
        }

        @Override
        public List<Column> columns() {
            return columnsByName.all();
        }

        @Override
        public @Nullable Column numbers(String name) {
            return columnsByName.numbers(name);
        }

        @Override
        public @Nullable KeywordColumn keywords(String name) {
            return columnsByName.keywords(name);
        }

        @Override
        public int find(byte[] id, int offset, int length) {
            return LiveSegment.find(terms, documentCount, id, offset, length);
        }

        @Override
        public long serialOffset(int document) {
            return serialOffsets.get(document);
        }

        @Override
        public void readId(int document, ByteRun out) {
            TermRecord.readTerm(pages, (int) records.get(Objects.checkIndex(document, documentCount)), out);
        }

        @Override
        public boolean readSource(int document, ByteRun out, Scratch scratch) {
            if (storesSource) {
                int json = (int) (records.get(Objects.checkIndex(document, documentCount)) >>> Integer.SIZE);
                int length = pages.buffer(json).getInt(Pages.offset(json));
                pages.buffer(json).getBytes(Pages.offset(json) + Integer.BYTES, out.resize(length), 0, length);
            }
            return storesSource;
        }

        @Override
        public IdKey.Cursor idKeys() {
            long[] keys = new long[documentCount];
            ByteRun id = new ByteRun();
            for (int document = 0; document < documentCount; document++) {
                readId(document, id);
                keys[document] = IdKey.of(IdKey.hash(id.array(), 0, id.length()), document);
            }
            PrimitiveIterator.OfLong sorted = Arrays.stream(keys).sorted().iterator();
            return () -> sorted.hasNext() ? sorted.nextLong() : IdKey.END;
        }
    }
}
