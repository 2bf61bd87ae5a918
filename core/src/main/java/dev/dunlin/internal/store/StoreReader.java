package dev.dunlin.internal.store;

import dev.dunlin.internal.io.MappedFile;
import dev.dunlin.internal.io.Memory;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.internal.util.Scratch;
import dev.dunlin.model.Tier;
import java.util.Objects;
import java.util.zip.DataFormatException;
import org.jspecify.annotations.Nullable;

/** Reads a {@link StoreLayout}. Any thread may use it. */
public final class StoreReader {
    private static final Scratch.Key<OpenBlock> OPEN_BLOCK = new Scratch.Key<>(OpenBlock::new);
    private static final int MAX_RAW_BYTES = Limits.MAX_DOCUMENT_BYTES + 2 * StoreLayout.BLOCK_BYTES;

    /** A block larger than this is let go after one read, so that a thread does not keep a huge buffer. */
    private static final int KEPT_BYTES = 1 << 20;

    /** The block that a thread read last, which a merge or a page of neighbours reads again. */
    private static final class OpenBlock {
        final BlockCoder coder = new BlockCoder();
        ByteRun compressed = new ByteRun();
        ByteRun raw = new ByteRun();
        int block;

        @Nullable
        StoreReader owner;
    }

    final Tier tier;

    private final MappedFile file;
    private final StoreLayout layout;

    public StoreReader(MappedFile file, StoreLayout layout, Tier tier) {
        this.tier = tier;
        this.file = file;
        this.layout = layout;
    }

    @SuppressWarnings("ReferenceEquality") // The open block belongs to one reader, not to an equal one.
    public void read(int document, ByteRun json, Scratch scratch) {
        OpenBlock open = scratch.shared(OPEN_BLOCK);
        int block = blockOf(document);
        if (open.owner != this || open.block != block) {
            decompress(block, open);
        }
        byte[] raw = open.raw.array();
        int at = 0;
        for (int skipped = firstDocument(block); skipped < document; skipped++) {
            at += Integer.BYTES + (int) StoreLayout.LENGTHS.get(raw, at);
        }
        int length = (int) StoreLayout.LENGTHS.get(raw, at);
        Objects.checkFromIndexSize(at + Integer.BYTES, length, open.raw.length());
        json.set(raw, at + Integer.BYTES, length);
        if (raw.length > KEPT_BYTES) {
            open.owner = null;
            open.compressed = new ByteRun();
            open.raw = new ByteRun();
        }
    }

    private void decompress(int block, OpenBlock open) {
        open.owner = null;
        readCompressed(block, open.compressed);
        int rawBytes = Objects.checkIndex(rawBytes(block), MAX_RAW_BYTES);
        try {
            open.raw.resize(rawBytes);
            open.coder.decompress(tier, open.compressed, open.raw);
        } catch (DataFormatException e) {
            throw file.corrupt(blockOffset(block), "stored text does not decompress: " + e.getMessage());
        }
        open.owner = this;
        open.block = block;
    }

    void readCompressed(int block, ByteRun target) {
        long start = blockOffset(block);
        long end = blockOffset(block + 1);
        file.verify(start, end);
        Memory.copy(file.memory(), start, target.resize(Math.toIntExact(end - start)), 0, target.length());
    }

    int blockOf(int document) {
        int block = 0;
        for (int left = layout.blockCount(); left > 1; left -= left >>> 1) {
            int middle = block + (left >>> 1);
            block = firstDocument(middle) <= document ? middle : block;
        }
        return block;
    }

    private long blockOffset(int block) {
        return Memory.longAt(file.memory(), entry(block));
    }

    int firstDocument(int block) {
        return Memory.intAt(file.memory(), entry(block) + Long.BYTES);
    }

    int rawBytes(int block) {
        return Memory.intAt(file.memory(), entry(block) + Long.BYTES + Integer.BYTES);
    }

    private long entry(int block) {
        long offset = layout.entriesOffset() + (long) block * StoreLayout.ENTRY_BYTES;
        file.verify(offset, offset + StoreLayout.ENTRY_BYTES);
        return offset;
    }
}
