package dev.dunlin.internal.build.runs;

import dev.dunlin.internal.base.agent.BatchPipeline;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.build.document.ParsedDocument;
import dev.dunlin.internal.build.document.SparseVector;
import dev.dunlin.internal.schema.analysis.Analyzer;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;
import org.agrona.collections.IntArrayList;

/**
 * Copies documents' text into batches, which another thread analyzes for a {@link RunInverter} while the owner parses
 * the next documents. That thread uses the documents' analyzers, so nothing else may. One thread at a time owns it.
 */
public final class TextFeeder implements AutoCloseable {
    static final int BATCH_BYTES = 256 << 10;

    /** What a value takes in a batch besides its text. */
    private static final int VALUE_BYTES = 16;

    private final Analyzer usual;
    private final RunInverter inverter;
    private final BatchPipeline<Batch> batches;

    /** The supplier gives the memory for one run, and may change its mind. */
    public TextFeeder(Analyzer usual, SpillBuffers spills, LongSupplier runBytes, Executor background) {
        this.usual = usual;
        inverter = new RunInverter(spills, runBytes, background);
        batches = new BatchPipeline<>(Batch::new, BatchPipeline.DEEP, background);
    }

    /** Adds a document's text and sparse fields. Its number must be higher than any before. */
    public void add(int number, ParsedDocument document) throws IOException {
        // A vector's tables take several times the size of its JSON.
        long bytes = document.vectors().isEmpty() ? 0 : 8L * document.source().length();
        for (int value = 0; value < document.valueCount(); value++) {
            bytes += VALUE_BYTES + document.textLength(value);
        }
        if (bytes > BATCH_BYTES) {
            // A copy of a large document would take too much of the heap.
            batches.drain();
            inverter.startDocument(number);
            document.invert(usual, inverter);
        } else if (bytes > 0) {
            Batch batch = batches.filling().bytes + bytes > BATCH_BYTES ? batches.send() : batches.filling();
            batch.add(number, document);
            batch.bytes += bytes;
        }
    }

    /** Ends the adding, and maps the runs until the arena is closed. Returns the fields that have terms, by name. */
    public List<RunLayout.Field> finish(Arena arena) throws IOException {
        batches.drain();
        return inverter.finish(arena);
    }

    /** Waits for the other threads, after which the spill buffers may be closed. */
    @Override
    public void close() {
        batches.close();
        inverter.close();
    }

    private final class Batch implements BatchPipeline.Batch {
        private final ByteRun text = new ByteRun();

        // For each text value. Those of one field of a document are adjacent.
        private final IntArrayList documents = new IntArrayList();
        private final IntArrayList ends = new IntArrayList();
        private final List<String> fields = new ArrayList<>();
        private final List<Analyzer> analyzers = new ArrayList<>();

        private final IntArrayList vectorDocuments = new IntArrayList();
        private final List<SparseVector> vectors = new ArrayList<>();
        long bytes;

        void add(int number, ParsedDocument document) {
            for (int value = 0; value < document.valueCount(); value++) {
                text.append(document.text(value), document.textOffset(value), document.textLength(value));
                documents.addInt(number);
                ends.addInt(text.length());
                fields.add(document.field(value));
                analyzers.add(document.analyzer(value, usual));
            }
            for (SparseVector vector : document.vectors()) {
                vectorDocuments.addInt(number);
                vectors.add(vector);
            }
        }

        /** Each field has runs of its own, so the vectors may come after all the text. */
        @Override
        public void consume() {
            for (int value = 0; value < documents.size(); ) {
                value = invertField(value);
            }
            for (int i = 0; i < vectors.size(); i++) {
                inverter.startDocument(vectorDocuments.getInt(i));
                inverter.addVector(vectors.get(i));
            }
            text.clear();
            List.of(documents, ends, fields, analyzers, vectorDocuments, vectors)
                    .forEach(List::clear);
            bytes = 0;
        }

        /** Takes the values of one field of one document, and returns the next value. */
        private int invertField(int first) {
            int document = documents.getInt(first);
            String field = fields.get(first);
            inverter.startDocument(document);
            inverter.startField(field);
            int value = first;
            do {
                int start = value == 0 ? 0 : ends.getInt(value - 1);
                analyzers.get(value).analyze(text.array(), start, ends.getInt(value) - start, inverter);
                inverter.endValue();
            } while (++value < documents.size()
                    && documents.getInt(value) == document
                    && fields.get(value).equals(field));
            inverter.endField();
            return value;
        }
    }
}
