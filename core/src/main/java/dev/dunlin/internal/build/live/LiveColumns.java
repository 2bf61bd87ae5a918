package dev.dunlin.internal.build.live;

import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.build.document.ColumnValues;
import dev.dunlin.internal.build.document.ExactStrings;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.format.column.Bounds;
import dev.dunlin.internal.format.column.Columns;
import dev.dunlin.internal.format.column.Decoder;
import dev.dunlin.internal.format.column.KeywordRowColumn;
import dev.dunlin.internal.format.column.Longs;
import dev.dunlin.internal.format.column.NumberCoding;
import dev.dunlin.internal.format.column.RowColumn;
import dev.dunlin.internal.format.column.Rows;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.segment.Column;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.internal.segment.TermEntry;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a live segment, or of a part of a bulk load, in off-heap pages. One writer thread owns it. Readers get
 * a {@link #view}, which later documents do not change.
 */
public final class LiveColumns implements AutoCloseable {
    private final Pages pages;
    private final Map<String, NumberWriter> numbers = new LinkedHashMap<>();
    private final Map<String, KeywordWriter> keywords = new LinkedHashMap<>();
    private final Value value = new Value();
    private @Nullable TermTable terms;
    private @Nullable Columns allViews = Columns.NONE;
    private int end;

    /** Takes pages of its own, which {@link #close()} gives back. */
    public LiveColumns(PagePool pool) {
        this(new Pages(pool));
    }

    LiveColumns(Pages pages) {
        this.pages = pages;
    }

    /** Adds a document's values and its exact strings. Its number must be higher than any before. */
    public void add(int document, ParsedDocument parsed, ExactStrings strings) {
        add(document, parsed.columns());
        add(document, strings.of(parsed));
    }

    /** Adds values of a document, in columns that have none of it or of a later one. */
    public void add(int document, List<ColumnValues> columns) {
        for (ColumnValues values : columns) {
            allViews = null;
            end = document + 1;
            if (values.holdsKeywords()) {
                keywords.computeIfAbsent(values.name(), KeywordWriter::new).add(document, values);
            } else {
                numbers.computeIfAbsent(values.name(), NumberWriter::new).add(document, values);
            }
        }
    }

    public long bytesUsed() {
        return pages.bytes();
    }

    public Columns view() {
        if (allViews == null) {
            List<Column> columns = new ArrayList<>();
            numbers.values().forEach(column -> columns.add(column.view()));
            keywords.values().forEach(column -> columns.add(column.view()));
            allViews = new Columns(columns);
        }
        return allViews;
    }

    @Override
    public void close() {
        pages.close();
    }

    /** The writer's state for a live column of numbers. It starts with integers, and changes its coding at most twice. */
    private final class NumberWriter {
        private final String name;
        private final RowWriter rows = new RowWriter(pages);
        private final LiveLongs table = new LiveLongs(pages, false);
        private NumberCoding coding = NumberCoding.INTEGERS;
        private boolean allIntegers = true;
        private boolean allDoubles = true;
        private @Nullable Column view;

        NumberWriter(String name) {
            this.name = name;
        }

        void add(int document, ColumnValues values) {
            view = null;
            for (int i = 0; i < values.count(); i++) {
                allIntegers &= values.read(i, value).form() == Value.Form.INTEGER;
                allDoubles &= value.fitsDouble();
            }
            NumberCoding needed =
                    allIntegers ? NumberCoding.INTEGERS : allDoubles ? NumberCoding.FLOATS : NumberCoding.MIXED;
            if (needed.kind() != coding.kind()) {
                NumberCoding old = coding;
                Longs noTable = table.view();
                coding = needed;
                rows.recode(key -> encode(old.decode(key, noTable, value)));
            }
            for (int i = 0; i < values.count(); i++) {
                rows.add(encode(values.read(i, value)));
            }
            rows.endRow(document);
        }

        private long encode(Value number) {
            long key = coding.encode(number, table.size());
            if (coding.kind() == NumberCoding.Kind.MIXED) {
                table.add(NumberCoding.tableEntry(number));
            }
            return key;
        }

        Column view() {
            if (view == null) {
                view = new RowColumn(rows.view(name, coding.decoder(table.view())));
            }
            return view;
        }
    }

    /**
     * The writer's state for a live column of keywords. Ordinals follow the order of arrival. Each value is also a term
     * with a list, whose postings hold its ordinal in place of a position.
     */
    private final class KeywordWriter {
        private final LiveField.Writer field;
        private final RowWriter rows = new RowWriter(pages);

        /** Each ordinal's {@link TermRecord}. */
        private final LiveLongs records = new LiveLongs(pages, false);

        private @Nullable Column view;

        KeywordWriter(String name) {
            field = new LiveField.Writer(name, keywords.size());
        }

        void add(int document, ColumnValues values) {
            view = null;
            terms = terms == null ? new TermTable(pages) : terms;
            for (int i = 0; i < values.count(); i++) {
                ByteRun text = values.read(i, value).keyword();
                int record = terms.add(field, text.array(), 0, text.length());
                int list = pages.buffer(record).getInt(Pages.offset(record) + TermRecord.LIST);
                int ordinal = list == 0 ? records.size() : ordinalIn(pages, list);
                if (list == 0) {
                    records.add(record);
                }
                TermRecord.append(pages, record, document, ordinal);
                rows.add(ordinal);
            }
            rows.endRow(document);
            field.documentCount++;
            field.tokenCount++;
        }

        private static int ordinalIn(Pages pages, int list) {
            return pages.buffer(list).getInt(Pages.offset(list) + Integer.BYTES);
        }

        Column view() {
            if (view == null) {
                RowColumn.Parts parts = rows.view(field.name, new Texts(pages, records.view()));
                view = new View(
                        pages, parts, field.view(Objects.requireNonNull(terms).slots(), end));
            }
            return view;
        }

        private record Texts(Pages pages, Longs records) implements Decoder {
            @Override
            public void read(long key, Value out, Scratch scratch) {
                TermRecord.readTerm(pages, (int) records.get(key), out.startKeyword());
            }

            @Override
            public boolean isOrdered() {
                return false;
            }
        }

        private static final class View extends KeywordRowColumn {
            private static final Scratch.Key<TermEntry> ENTRY = new Scratch.Key<>(TermEntry::new);

            private final Pages pages;

            View(Pages pages, Parts parts, SegmentField terms) {
                super(parts, terms);
                this.pages = pages;
            }

            @Override
            public int ordinalOf(byte[] value, int offset, int length, Scratch scratch) {
                TermEntry entry = scratch.shared(ENTRY);
                return terms().find(value, offset, length, entry, scratch) ? ordinalIn(pages, (int) entry.start()) : -1;
            }
        }
    }

    /**
     * The rows, keys and bounds of a live column. Only the writer changes them, by appending, except that the bounds of
     * the last zone and group widen under their readers. Whichever of those a reader sees holds for the rows of its view.
     */
    private static final class RowWriter {
        private final Pages pages;
        private final LiveLongs documents;
        private final LiveLongs starts;
        private LiveLongs keys;

        /** The zones' lows and highs, then the groups'. */
        private final LiveLongs[] bounds = new LiveLongs[4];

        private long lowest;
        private long highest;
        private int end;

        RowWriter(Pages pages) {
            this.pages = pages;
            documents = new LiveLongs(pages, true);
            starts = new LiveLongs(pages, true);
            starts.add(0);
            keys = new LiveLongs(pages, true);
            startBounds();
        }

        private void startBounds() {
            Arrays.setAll(bounds, _ -> new LiveLongs(pages, false));
            lowest = Long.MAX_VALUE;
            highest = Long.MIN_VALUE;
        }

        /** Adds a key to the row that {@link #endRow} will end. */
        void add(long key) {
            add(documents.size(), key);
        }

        private void add(int row, long key) {
            keys.add(key);
            widen(bounds[0], bounds[1], row >>> Blocks.SHIFT, key);
            widen(bounds[2], bounds[3], row >>> (Blocks.SHIFT + Column.GROUP_SHIFT), key);
            lowest = Math.min(lowest, key);
            highest = Math.max(highest, key);
        }

        private static void widen(LiveLongs lows, LiveLongs highs, int index, long key) {
            if (index == lows.size()) {
                lows.add(key);
                highs.add(key);
            } else if (key < lows.get(index)) {
                lows.set(index, key);
            } else if (key > highs.get(index)) {
                highs.set(index, key);
            }
        }

        void endRow(int document) {
            documents.add(document);
            starts.add(keys.size());
            end = document + 1;
        }

        /** Replaces every key, between two rows. The new keys get new memory, so earlier views keep theirs. */
        void recode(LongUnaryOperator recoding) {
            LiveLongs old = keys;
            keys = new LiveLongs(pages, true);
            startBounds();
            for (int row = 0, at = 0; row < documents.size(); row++) {
                for (; at < starts.get(row + 1); at++) {
                    add(row, recoding.applyAsLong(old.get(at)));
                }
            }
        }

        RowColumn.Parts view(String name, Decoder decoder) {
            return new RowColumn.Parts(
                    name,
                    Rows.of(documents.view(), end),
                    starts.view(),
                    keys.view(),
                    new Bounds(bounds[0].view(), bounds[1].view(), bounds[2].view(), bounds[3].view(), lowest, highest),
                    decoder);
        }
    }
}
