package dev.dunlin.internal.store;

import dev.dunlin.internal.io.Output;
import dev.dunlin.internal.io.SpillBuffer;
import dev.dunlin.internal.io.SpillBuffers;
import dev.dunlin.internal.segment.Deletions;
import dev.dunlin.internal.util.ByteRun;
import java.io.IOException;
import net.jpountz.lz4.LZ4Compressor;
import net.jpountz.lz4.LZ4Factory;

/** Writes the {@link StoreLayout}. Nothing else may write to the output until it is finished. */
public final class StoreWriter {
    private final LZ4Compressor compressor = LZ4Factory.fastestInstance().fastCompressor();
    private final Output output;
    private final SpillBuffer entries;
    private final long blocksOffset;
    private final ByteRun raw = new ByteRun();
    private final ByteRun compressed = new ByteRun();
    private int blockCount;
    private int writtenDocuments;
    private int heldDocuments;

    public StoreWriter(Output output, SpillBuffers spills) {
        this.output = output;
        entries = spills.add("store-entries");
        blocksOffset = output.position();
    }

    /** Adds the next document's JSON. */
    public void add(ByteRun json) throws IOException {
        if (json.length() >= StoreLayout.BLOCK_BYTES) {
            // A large document stands alone, so that reading its small neighbours stays cheap.
            flush();
        }
        int start = raw.length();
        byte[] bytes = raw.resize(start + Integer.BYTES + json.length());
        StoreLayout.LENGTHS.set(bytes, start, json.length());
        System.arraycopy(json.array(), 0, bytes, start + Integer.BYTES, json.length());
        heldDocuments++;
        if (raw.length() >= StoreLayout.BLOCK_BYTES) {
            flush();
        }
    }

    /**
     * If a full block of the source starts at the document and has none deleted, copies it without recompressing.
     * Returns how many documents that added, or 0.
     */
    public int copyBlock(StoreReader source, int document, Deletions deletions) throws IOException {
        int block = source.blockOf(document);
        int end = source.firstDocument(block + 1);
        if (source.firstDocument(block) != document || source.rawBytes(block) < StoreLayout.BLOCK_BYTES) {
            return 0;
        }
        for (int other = document; other < end; other++) {
            if (deletions.contains(other)) {
                return 0;
            }
        }
        flush();
        source.readCompressed(block, compressed);
        writeBlock(end - document, source.rawBytes(block));
        return end - document;
    }

    private void flush() throws IOException {
        if (heldDocuments > 0) {
            byte[] target = compressed.resize(compressor.maxCompressedLength(raw.length()));
            compressed.resize(compressor.compress(raw.array(), 0, raw.length(), target, 0, compressed.length()));
            writeBlock(heldDocuments, raw.length());
            heldDocuments = 0;
            raw.clear();
        }
    }

    private void writeBlock(int documents, int rawBytes) throws IOException {
        writeEntry(rawBytes);
        output.writeBytes(compressed.array(), 0, compressed.length());
        writtenDocuments += documents;
        blockCount++;
    }

    private void writeEntry(int rawBytes) throws IOException {
        entries.writeLong(output.position());
        entries.writeInt(writtenDocuments);
        entries.writeInt(rawBytes);
    }

    public StoreLayout finish() throws IOException {
        flush();
        writeEntry(0);
        StoreLayout layout = new StoreLayout(blockCount, blocksOffset, output.position());
        entries.moveTo(output);
        return layout;
    }
}
