package dev.dunlin.internal.build.runs;

import dev.dunlin.internal.base.codec.BitWriter;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.build.terms.TermNumbers;
import dev.dunlin.internal.build.terms.TermSort;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.agrona.collections.IntArrayList;

/** Sorts full buffers by term, by counting, and writes them as {@link RunLayout} says. One thread at a time owns it. */
final class RunWriter {
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** The ints of a span, in order. */
    static final int DOCUMENT = 0;

    static final int POSITION = 1;
    static final int START = 2;
    static final int CELLS = 3;
    static final int SPAN_INTS = 4;

    private final SpillBuffer file;
    private final Map<String, Long> lastRuns = new TreeMap<>();

    /** Holds one section at a time. */
    private byte[] section = new byte[0];

    RunWriter(SpillBuffer file) {
        this.file = file;
    }

    void write(RunInverter.TokenBuffer buffer) {
        try {
            for (Map.Entry<String, FieldTokens> field : buffer.fields.entrySet()) {
                if (field.getValue().cellCount > 0) {
                    RunLayout layout =
                            write(field.getValue(), buffer.cells, lastRuns.getOrDefault(field.getKey(), -1L));
                    lastRuns.put(field.getKey(), file.position());
                    layout.write(file);
                }
            }
        } catch (IOException e) {
            throw Failures.of("writing " + file.describe(), e);
        }
    }

    private RunLayout write(FieldTokens field, int[] cells, long previous) throws IOException {
        int firstDocument = field.spans.getInt(DOCUMENT);
        int positionBits = BitWriter.widthOf(field.highestPosition);
        int documentBits =
                BitWriter.widthOf(field.spans.getInt(field.spans.size() - SPAN_INTS + DOCUMENT) - firstDocument);
        int width = documentBits + positionBits <= Integer.SIZE ? Integer.BYTES : Long.BYTES;
        int[] places = new int[field.terms.count() + 1];
        reserve(field.cellCount * width);

        long lengths = writeInts(field.lengths);
        long spans = writeInts(field.spans);
        long text = file.position();
        for (int span = 0, at = 0; span < field.spans.size(); span += SPAN_INTS) {
            at = copyAndCount(cells, field.spans.getInt(span + START), field.spans.getInt(span + CELLS), at, places);
        }
        if (field.weights.isEmpty()) {
            file.writeBytes(section, 0, field.cellCount * RunLayout.CELL_BYTES);
        }
        long terms = file.position();
        int occurrenceCount = writeTerms(field.terms, places);
        long occurrences = file.position();
        for (int span = 0, weight = 0; span < field.spans.size(); span += SPAN_INTS) {
            long document = (long) (field.spans.getInt(span + DOCUMENT) - firstDocument) << positionBits;
            int start = field.spans.getInt(span + START);
            int count = field.spans.getInt(span + CELLS);
            if (field.weights.isEmpty()) {
                scatter(cells, start, count, document | field.spans.getInt(span + POSITION), width, places);
                continue;
            }
            for (int i = 0; i < count; i++) {
                scatter(cells, start + i, 1, document | field.weights.getInt(weight++), width, places);
            }
        }
        file.writeBytes(section, 0, occurrenceCount * width);
        return new RunLayout(previous, lengths, spans, text, terms, occurrences, firstDocument, positionBits, width);
    }

    private void reserve(int bytes) {
        if (section.length < bytes) {
            section = new byte[bytes + bytes / 16];
        }
    }

    private long writeInts(IntArrayList values) throws IOException {
        long start = file.position();
        for (int i = 0; i < values.size(); i++) {
            file.writeInt(values.getInt(i));
        }
        return start;
    }

    /** Each cell's fourth byte is overwritten by the next. */
    private int copyAndCount(int[] cells, int start, int count, int at, int[] counts) {
        byte[] target = section;
        for (int i = 0; i < count; i++) {
            int number = cells[start + i];
            INTS.set(target, at + i * RunLayout.CELL_BYTES, number);
            counts[number]++;
        }
        return at + count * RunLayout.CELL_BYTES;
    }

    /** Turns each term's count into the place of its first occurrence, and returns their total. Empty cells go last. */
    private int writeTerms(TermNumbers terms, int[] places) throws IOException {
        reserve(terms.count() * RunLayout.TERM_HEADER_BYTES + terms.end(terms.count()));
        int at = 0;
        int total = 0;
        for (int index : TermSort.order(terms.count(), terms)) {
            int number = index + 1;
            int count = places[number];
            at = putTerm(terms, number, count, at);
            places[number] = total;
            total += count;
        }
        places[0] = total;
        file.writeBytes(section, 0, at);
        return total;
    }

    private int putTerm(TermNumbers terms, int number, int count, int at) {
        int length = terms.end(number) - terms.start(number);
        INTS.set(section, at, number);
        INTS.set(section, at + Integer.BYTES, count);
        section[at + 2 * Integer.BYTES] = (byte) length;
        System.arraycopy(terms.bytes(), terms.start(number), section, at + RunLayout.TERM_HEADER_BYTES, length);
        return at + RunLayout.TERM_HEADER_BYTES + length;
    }

    private void scatter(int[] cells, int start, int count, long first, int width, int[] places) {
        byte[] target = section;
        for (int i = 0; i < count; i++) {
            int place = places[cells[start + i]]++;
            if (width == Integer.BYTES) {
                INTS.set(target, place * Integer.BYTES, (int) first + i);
            } else {
                LONGS.set(target, place * Long.BYTES, first + i);
            }
        }
    }

    List<RunLayout.Field> finish(Arena arena) throws IOException {
        section = new byte[0];
        List<RunLayout.Field> fields = new ArrayList<>();
        MemorySegment memory = file.map(arena);
        lastRuns.forEach((name, last) -> fields.add(new RunLayout.Field(name, memory, last)));
        return fields;
    }

    /**
     * One field's part of a {@link RunInverter.TokenBuffer}. A <i>span</i> is a stretch of the buffer's cells that holds consecutive
     * positions of one document. Spans ascend by document, then position.
     */
    static final class FieldTokens {
        final TermNumbers terms;
        final IntArrayList spans = new IntArrayList();
        int cellCount;
        int highestPosition;

        /** For each document that ended in this buffer: its number, then its exact length. */
        final IntArrayList lengths = new IntArrayList();

        /** In a sparse field, the weight of each cell, in the order of the spans. Text has none. */
        final IntArrayList weights = new IntArrayList();

        FieldTokens(int expectedTerms) {
            terms = new TermNumbers(expectedTerms);
        }

        void addWeight(int weight) {
            weights.addInt(weight);
            highestPosition = Math.max(highestPosition, weight);
        }

        void addSpan(int document, int position, int start, int cells) {
            spans.addInt(document);
            spans.addInt(position);
            spans.addInt(start);
            spans.addInt(cells);
            cellCount += cells;
            highestPosition = Math.max(highestPosition, position + cells - 1);
        }

        void addLength(int document, int length) {
            lengths.addInt(document);
            lengths.addInt(length);
        }

        long heapBytes() {
            return terms.heapBytes()
                    + ((long) spans.capacity() + lengths.capacity() + weights.capacity()) * Integer.BYTES;
        }
    }
}
