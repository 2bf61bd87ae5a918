package dev.dunlin.internal.build.runs;

import dev.dunlin.internal.base.agent.BatchPipeline;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.build.document.SparseVector;
import dev.dunlin.internal.build.live.LiveSegment;
import dev.dunlin.internal.build.runs.RunWriter.FieldTokens;
import dev.dunlin.internal.build.terms.TermNumbers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;

/**
 * Takes documents' text, and leaves it in runs. One buffer fills while another thread sorts and writes the one before.
 * A run may end inside a document, so memory is bounded whatever a document's size. One thread at a time owns it.
 */
final class RunInverter implements ParsedDocument.FieldSink, AutoCloseable {
    /** Up to this many dropped words become empty cells, which cost less than a new span. */
    private static final int LONGEST_HOLE = 4;

    private final LongSupplier budgetBytes;
    private final RunWriter writer;
    private final TermNumbers.Batch batch = new TermNumbers.Batch();
    private final BatchPipeline<TokenBuffer> buffers;
    private TokenBuffer buffer;
    private int used;
    private int limit;

    private String name = "";
    private FieldTokens field = new FieldTokens(0);
    private int document;
    private int length;
    private int valueStart;

    /** The open span's first cell, and the position within the value that would continue it. */
    private int spanStart;

    private int nextPosition;

    /** The supplier gives the memory for one buffer, and may change its mind. */
    RunInverter(SpillBuffers spills, LongSupplier budgetBytes, Executor background) {
        this.budgetBytes = budgetBytes;
        writer = new RunWriter(spills.add("runs"));
        buffers = new BatchPipeline<>(() -> new TokenBuffer(writer), 2, background);
        buffer = buffers.filling();
    }

    /** Says whose fields come next. Each field's documents must ascend. */
    void startDocument(int number) {
        document = number;
    }

    @Override
    public void startField(String next) {
        if (!next.equals(name)) {
            settle();
            name = next;
            field = buffer.field(name);
        }
        length = 0;
        valueStart = 0;
        nextPosition = 0;
    }

    @Override
    public void endValue() {
        endSpan();
        valueStart += nextPosition + LiveSegment.VALUE_GAP;
        nextPosition = 0;
    }

    @Override
    public void endField() {
        if (length > 0) {
            field.addLength(document, length);
        }
    }

    @Override
    public void addVector(SparseVector vector) {
        startField(vector.storedName());
        vector.forEach((bytes, offset, termLength, weight) -> {
            term(bytes, offset, termLength, nextPosition);
            field.addWeight(weight);
        });
        endSpan();
        field.addLength(document, vector.documentLength());
    }

    @Override
    public void term(byte[] bytes, int offset, int termLength, int position) {
        if (position != nextPosition || used == limit) {
            prepare(position);
        }
        used++;
        if (batch.add(bytes, offset, termLength)) {
            settle();
        }
        nextPosition = position + 1;
        length++;
    }

    /** Makes the next cell that of a position. */
    private void prepare(int position) {
        int hole = position - nextPosition;
        // A term at the position of the last one starts a span of its own.
        if (hole >= 0 && hole <= LONGEST_HOLE && used + hole < limit) {
            for (int i = 0; i < hole; i++) {
                used++;
                if (batch.addEmpty()) {
                    settle();
                }
            }
            return;
        }
        endSpan();
        limit = buffer.makeRoom(used, budgetBytes.getAsLong());
        if (limit == used) {
            handOver();
            field = buffer.field(name);
            limit = buffer.makeRoom(0, budgetBytes.getAsLong());
        }
    }

    private void settle() {
        batch.settle(field.terms, buffer.cells, used);
    }

    private void endSpan() {
        int count = used - spanStart;
        if (count > 0) {
            field.addSpan(document, valueStart + nextPosition - count, spanStart, count);
            spanStart = used;
        }
    }

    private void handOver() {
        settle();
        try {
            buffer = buffers.send();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        used = 0;
        spanStart = 0;
    }

    List<RunLayout.Field> finish(Arena arena) throws IOException {
        settle();
        buffers.drain();
        // The merge that follows needs the heap.
        buffers.close();
        buffer.cells = new int[0];
        field = new FieldTokens(0);
        return writer.finish(arena);
    }

    @Override
    public void close() {
        buffers.close();
    }

    /** The text of one run: a cell for each position, which holds its term's number in its field, or 0 for no term. */
    static final class TokenBuffer implements BatchPipeline.Batch {
        /** More cells would make the sort miss the cache more than fewer runs would save. Term numbers must fit, too. */
        private static final int MAX_CELLS = 1 << 22;

        /** A cell takes four bytes, and four more in the one buffer of two that is being sorted. */
        private static final int CELL_BYTES = 6;

        /** The most cells that are added between two looks at the memory. */
        private static final int STEP_CELLS = 4096;

        final Map<String, FieldTokens> fields = new HashMap<>();
        int[] cells = new int[0];

        /** How many terms each field had the last time, so that its table need not grow step by step. */
        private final Map<String, Integer> termCounts = new HashMap<>();

        private final RunWriter writer;

        TokenBuffer(RunWriter writer) {
            this.writer = writer;
        }

        @Override
        public void consume() {
            writer.write(this);
            termCounts.clear();
            fields.forEach((name, field) -> termCounts.put(name, field.terms.count()));
            fields.clear();
        }

        FieldTokens field(String name) {
            return fields.computeIfAbsent(name, _ -> new FieldTokens(termCounts.getOrDefault(name, 0)));
        }

        /** Returns how many cells may be filled before the next call, which is no more than are if the buffer is full. */
        int makeRoom(int used, long budgetBytes) {
            long freeBytes = budgetBytes - (long) used * CELL_BYTES;
            for (FieldTokens field : fields.values()) {
                freeBytes -= field.heapBytes();
            }
            int limit = Math.min(MAX_CELLS, used + Math.clamp(freeBytes / CELL_BYTES, used == 0 ? 1 : 0, STEP_CELLS));
            if (limit > cells.length) {
                cells = Arrays.copyOf(
                        cells, Math.clamp(Math.min(4L * limit, budgetBytes / CELL_BYTES), limit, MAX_CELLS));
            }
            return limit;
        }
    }
}
