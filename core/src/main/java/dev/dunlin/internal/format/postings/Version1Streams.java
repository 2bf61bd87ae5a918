package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.codec.PackedBits;
import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.segment.PositionRuns;
import java.lang.foreign.MemorySegment;

/**
 * Reads a long list of format version 1, which has one width for a block's counts and one for its positions. It differs
 * from a {@link LongLayout} in these:
 *
 * <pre>
 * counts     for each block: for each eight postings the sum of the stored counts before them, packed | the counts, packed
 * directory  for each block: its offset in the documents / 16 : i32
 *            or: for each 128 bits of the bitmap, the bits set before them : i32
 * entries    between the last documents and the part bounds, for each block:
 *            counts offset : 48 | width of the sums : 8 | count width : 8 | positions offset : 56 | position width : 8
 * </pre>
 */
final class Version1Streams implements Streams {
    private static final int ENTRY_BYTES = 16;
    private static final int GROUP = 8;

    private final long[] entries;
    private MemorySegment memory = MemorySegment.NULL;
    private long positionsOffset;
    private long countsOffset;
    private long entriesOffset;
    private long lastDocumentsOffset;

    /** Takes an array to work in. */
    Version1Streams(long[] entries) {
        this.entries = entries;
    }

    @Override
    public long open(MemorySegment mapped, long start, long trailer, long partBounds, int blockCount) {
        memory = mapped;
        positionsOffset = start;
        countsOffset = start + Memory.longAt(mapped, trailer);
        entriesOffset = partBounds - (long) blockCount * ENTRY_BYTES;
        lastDocumentsOffset = entriesOffset - (blockCount + 1L) * Integer.BYTES;
        return lastDocumentsOffset;
    }

    @Override
    public long documentsEnd() {
        return lastDocumentsOffset;
    }

    private long entryOffset(int ordinal) {
        return entriesOffset + (long) (ordinal >>> Blocks.SHIFT) * ENTRY_BYTES;
    }

    private long countPlace(long entry, int ordinal) {
        return (countsOffset + (entry >>> 16)) * Byte.SIZE
                + (entry >>> 8 & 0xFF) * (Blocks.SIZE / GROUP)
                + (ordinal & (Blocks.SIZE - 1)) * (entry & 0xFF);
    }

    @Override
    public void decodeCounts(int[] parts, int count, int[] counts) {
        for (int i = 0; i < count; i++) {
            long entry = Memory.longAt(memory, entryOffset(parts[i] * Blocks.PART));
            long offset = countPlace(entry, parts[i] * Blocks.PART) >>> 3;
            Kernels.BEST.unpack(memory, offset, (int) entry & 0xFF, Blocks.PART, 1, counts, i * Blocks.PART);
        }
    }

    @Override
    public void counts(int[] ordinals, int count, int[] counts) {
        for (int i = 0; i < count; i++) {
            entries[i] = Memory.longAt(memory, entryOffset(ordinals[i]));
        }
        for (int i = 0; i < count; i++) {
            counts[i] = 1 + PackedBits.get(memory, countPlace(entries[i], ordinals[i]), (int) entries[i] & 0xFF);
        }
    }

    @Override
    public void locate(int[] ordinals, int count, PositionRuns runs) {
        counts(ordinals, count, runs.counts);
        for (int i = 0; i < count; i++) {
            int index = ordinals[i] & (Blocks.SIZE - 1);
            long entry = entries[i];
            int sumWidth = (int) entry >>> 8 & 0xFF;
            long before = index
                    + PackedBits.get(
                            memory,
                            (countsOffset + (entry >>> 16)) * Byte.SIZE + (long) (index / GROUP) * sumWidth,
                            sumWidth)
                    + PackedBits.sumOfFew(
                            memory, countPlace(entry, index & -GROUP) >>> 3, (int) entry & 0xFF, index % GROUP);
            long positions = Memory.longAt(memory, entryOffset(ordinals[i]) + Long.BYTES);
            runs.widths[i] = (int) positions & 0xFF;
            runs.places[i] = (positionsOffset + (positions >>> 8)) * Byte.SIZE + before * runs.widths[i];
        }
    }
}
