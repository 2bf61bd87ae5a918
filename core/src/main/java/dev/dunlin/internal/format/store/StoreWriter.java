package dev.dunlin.internal.format.store;

import dev.dunlin.internal.base.bits.BitOutput;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.model.Tier;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Writes a segment's stored documents as a {@link SymbolStore}, or as a {@link BlockStore} if a sample is
 * smaller that way. Nothing else may write to the output until it is finished.
 */
public final class StoreWriter {
    /** Coding a document takes about as long as merging this many postings. */
    public static final int DOCUMENT_WORK = 64;

    private static final int SAMPLE_BYTES = 2 << 20;

    // In samples: how often a part's table is judged, the most that a part holds, and the least that is worth copying.
    private static final int WINDOW_SAMPLES = 8;
    private static final int PART_SAMPLES = 512;
    private static final int COPIED_SAMPLES = 4;

    /** A part ends once its documents come out this many times as long as they used to. */
    private static final double WORSE = 1.25;

    /** A part whose codes take fewer times the bytes of its table would be clearly smaller as a piece of a larger one. */
    private static final int CODES_PER_TABLE = 12;

    /** About what a document takes beside its symbols: its length, and where it starts. */
    private static final int DOCUMENT_BYTES = 5;

    private static final double CLEAR_SAVING = 0.9;

    /** Blocks this small mean values that drift, such as times, so a table would suit later documents less than its sample. */
    private static final double REPETITIVE = 0.25;

    /** An encoder takes 28 bytes of heap for each. */
    private static final int MAX_SYMBOLS =
            Integer.highestOneBit(Math.clamp(Runtime.getRuntime().maxMemory() >> 10, 1 << 15, Symbols.MAX_SYMBOLS));

    private final Output output;
    private final SpillBuffer starts;
    private final Tier tier;
    private final int sampleBytes;
    private final long start;
    private final List<SymbolStore.Part> parts = new ArrayList<>();

    /** The first documents of a part, which wait for its encoder. */
    private final ByteRun sample = new ByteRun();

    private final IntArrayList sampleLengths = new IntArrayList();
    private @Nullable SymbolEncoder encoder;
    private @Nullable BlockWriter blocks;
    private int documentCount;

    // The bytes before and after coding: of the part's earlier windows, and of the current one.
    private long partText;
    private long partCodes;
    private long windowText;
    private long windowCodes;

    public StoreWriter(Output output, SpillBuffer starts, Tier tier) {
        this(output, starts, tier, SAMPLE_BYTES);
    }

    StoreWriter(Output output, SpillBuffer starts, Tier tier, int sampleBytes) {
        this.output = output;
        this.starts = starts;
        this.tier = tier;
        this.sampleBytes = sampleBytes;
        start = output.position();
    }

    /** Chooses blocks whatever the documents are, since they take a fifth of the time to write. Call it first. */
    public void useBlocks() {
        blocks = new BlockWriter(output, starts, tier);
    }

    /** Adds the next document's JSON. */
    public void add(byte[] json, int offset, int length) throws IOException {
        if (blocks != null) {
            blocks.add(json, offset, length);
        } else if (encoder != null) {
            encode(encoder, json, offset, length);
        } else if (length < sampleBytes - sample.length()) {
            sample.append(json, offset, length);
            sampleLengths.addInt(length);
        } else {
            sample.append(json, offset, sampleBytes - sample.length());
            endSample();
            add(json, offset, length);
        }
    }

    private void endSample() throws IOException {
        encoder = chooseEncoder();
        if (encoder == null) {
            useBlocks();
        }
        for (int i = 0, at = 0; i < sampleLengths.size(); at += sampleLengths.getInt(i++)) {
            add(sample.array(), at, sampleLengths.getInt(i));
        }
        sample.clear();
        sampleLengths.clear();
    }

    /** Returns null for blocks. They are slower to read, so the fast tier takes them only for a clear saving on a large sample. */
    private @Nullable SymbolEncoder chooseEncoder() {
        boolean fast = tier == Tier.FAST;
        if (documentCount > 0 || (fast && sample.length() <= sampleBytes / 2)) {
            return new SymbolEncoder(sample, MAX_SYMBOLS);
        }
        long blockBytes = BlockWriter.estimate(sample, tier);
        if (fast && blockBytes < REPETITIVE * sample.length()) {
            return null;
        }
        SymbolEncoder learned = new SymbolEncoder(sample, MAX_SYMBOLS);
        long symbolBytes = learned.sampleCodeBytes();
        double worthwhile = fast
                ? CLEAR_SAVING * (symbolBytes + (double) DOCUMENT_BYTES * sampleLengths.size())
                : (double) symbolBytes;
        return blockBytes < worthwhile ? null : learned;
    }

    private void encode(SymbolEncoder current, byte[] json, int offset, int length) throws IOException {
        long from = output.position();
        addStart(from);
        current.encode(json, offset, length, output);
        windowText += length;
        windowCodes += output.position() - from;
        if (windowText >= (long) WINDOW_SAMPLES * sampleBytes) {
            boolean worse = (double) windowCodes * partText > WORSE * partCodes * windowText;
            partText += windowText;
            partCodes += windowCodes;
            windowText = 0;
            windowCodes = 0;
            if (worse || partText >= (long) PART_SAMPLES * sampleBytes) {
                endPart();
            }
        }
    }

    private void addStart(long offset) throws IOException {
        starts.writeLong(offset - start);
        documentCount++;
    }

    private void endPart() throws IOException {
        if (!sampleLengths.isEmpty()) {
            endSample();
        }
        if (encoder != null) {
            startTable(encoder.symbolCount());
            encoder.writeTable(output);
        }
        encoder = null;
        partText = 0;
        partCodes = 0;
        windowText = 0;
        windowCodes = 0;
    }

    private void startTable(int symbolCount) throws IOException {
        parts.add(new SymbolStore.Part(documentCount, output.position(), symbolCount));
        output.align(Symbols.SLOT_BYTES);
    }

    /** Adds the documents of another store that are not deleted, and reports its work as it goes. */
    public void addAll(StoreReader source, int sourceDocuments, Deletions deletions, IntConsumer progress)
            throws IOException {
        Scratch scratch = new Scratch();
        ByteRun json = new ByteRun();
        for (int document = 0; document < sourceDocuments; progress.accept(DOCUMENT_WORK)) {
            int copied = switch (source) {
                case SymbolStore.Reader symbols ->
                    tier == Tier.FAST ? copyPart(symbols, document, deletions, progress) : 0;
                case BlockStore.Reader others -> blocks == null ? 0 : blocks.copy(others, document, deletions);
            };
            if (copied == 0 && !deletions.contains(document)) {
                source.read(document, json, scratch);
                add(json.array(), 0, json.length());
            }
            document += Math.max(1, copied);
        }
    }

    /**
     * If a large part starts at the document, copies it and returns its number of documents, or else 0. A part with a
     * deleted document is coded again, since that document's words must not stay behind in the table.
     */
    private int copyPart(SymbolStore.Reader source, int first, Deletions deletions, IntConsumer progress)
            throws IOException {
        if (!source.startsPart(first)) {
            return 0;
        }
        SymbolStore.Part part = source.partOf(first);
        long from = source.startOf(first);
        int deleted = deletions.next(first);
        long fewestBytes = Math.max((long) COPIED_SAMPLES * sampleBytes, CODES_PER_TABLE * part.tableBytes());
        if ((deleted >= 0 && deleted < part.endDocument()) || part.codesEnd() - from < fewestBytes) {
            return 0;
        }
        endPart();
        if (blocks != null) {
            return 0;
        }
        long shift = output.position() - from;
        for (int document = first; document < part.endDocument(); document++) {
            addStart(source.startOf(document) + shift);
            progress.accept(1);
        }
        source.file.copyTo(output, from, part.codesEnd());
        startTable(part.symbolCount());
        source.file.copyTo(output, part.tableOffset(), part.tableOffset() + part.tableBytes());
        return part.endDocument() - first;
    }

    public StoreLayout finish() throws IOException {
        endPart();
        if (blocks != null) {
            return blocks.finish();
        }
        SymbolStore store = new SymbolStore(start, output.position(), parts);
        BitOutput.pack(starts, store.startBits(), output);
        return store;
    }
}
