package dev.dunlin.internal.postings;

import dev.dunlin.internal.codec.PackedBits;
import dev.dunlin.internal.io.Memory;
import dev.dunlin.internal.scoring.Saturation;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.simd.Kernels;
import dev.dunlin.internal.util.Blocks;
import java.lang.foreign.MemorySegment;

/**
 * Reads the metadata, counts and positions of a {@link LongLayout}. They are addressed by a posting's <i>ordinal</i>,
 * its index in the list, so the two ways of storing documents share them.
 *
 * <p>The loops over postings have no branch that depends on the data, so the processor overlaps their cache misses.
 */
abstract sealed class LongList extends MappedList permits PackedList, BitmapList {
    /** From this many postings of one block, decoding all its counts beats reading each. */
    private static final int MANY = 24;

    int blockCount;
    long documentsOffset;

    /** Where the -1 that precedes the blocks' last documents lies. */
    long lastDocumentsOffset;

    private final int[] ordinals = new int[Blocks.BUFFER];
    private final int[] blockCounts = new int[Blocks.BUFFER];
    private long positionsOffset;
    private long countsOffset;
    private long entriesOffset;
    private long boundsOffset;
    private int nextBlock;

    /** The block that is the current result, or -1 after a probe. */
    private int resultBlock;

    @Override
    void open(long start, long end, int documentCount) {
        long trailer = end - LongLayout.TRAILER_BYTES;
        blockCount = LongLayout.blockCount(size);
        positionsOffset = start;
        countsOffset = start + Memory.longAt(memory, trailer);
        documentsOffset = start + Memory.longAt(memory, trailer + Long.BYTES);
        highestBound = Memory.unsignedByte(memory, end - 1);
        boundsOffset = trailer - blockCount;
        entriesOffset = boundsOffset - (long) blockCount * LongLayout.ENTRY_BYTES;
        lastDocumentsOffset = entriesOffset - (blockCount + 1L) * Integer.BYTES;
        nextBlock = 0;
    }

    /** Decodes a block's documents. */
    abstract void decode(int block, int[] documents);

    /** Does the work of {@link #probe}, and remembers enough to answer {@link #probedOrdinals}. */
    abstract int search(int[] candidates, int count, int[] kept);

    abstract void probedOrdinals(int[] slots, int count, int[] target);

    /** Returns a block's last document, or -1 for block -1. */
    final int lastDocument(int block) {
        return Memory.intAt(memory, lastDocumentsOffset + (block + 1L) * Integer.BYTES);
    }

    final int blockSize(int block) {
        return Math.min(Blocks.SIZE, size - (block << Blocks.SHIFT));
    }

    @Override
    public final int next(double floor, int[] documents) {
        int block = nextBlock;
        if (floor > 0) {
            int lowest = Saturation.lowestUsefulCode(floor, drift);
            block = lowest > highestBound ? blockCount : block;
            while (block < blockCount && Memory.unsignedByte(memory, boundsOffset + block) < lowest) {
                block++;
            }
        }
        if (block >= blockCount) {
            nextBlock = blockCount;
            return 0;
        }
        nextBlock = block + 1;
        resultBlock = block;
        decode(block, documents);
        return blockSize(block);
    }

    @Override
    public final int probe(int[] candidates, int count, int[] kept) {
        resultBlock = -1;
        return search(candidates, count, kept);
    }

    private void findOrdinals(int[] slots, int count) {
        if (resultBlock < 0) {
            probedOrdinals(slots, count, ordinals);
            return;
        }
        int first = resultBlock << Blocks.SHIFT;
        for (int i = 0; i < count; i++) {
            ordinals[i] = first + slots[i];
        }
    }

    private long entryOffset(int ordinal) {
        return entriesOffset + (long) (ordinal >>> Blocks.SHIFT) * LongLayout.ENTRY_BYTES;
    }

    /** Returns where a block's counts start, past its checkpoints. */
    private long firstCountOffset(long entry) {
        return countsOffset + (entry >>> 16) + (entry >>> 8 & 0xFF) * (LongLayout.CHECKPOINTS / Byte.SIZE);
    }

    @Override
    public final void counts(int[] slots, int count, int[] counts) {
        MemorySegment mapped = memory;
        if (resultBlock >= 0 && count >= MANY) {
            long entry = Memory.longAt(mapped, entryOffset(resultBlock << Blocks.SHIFT));
            int blockSize = blockSize(resultBlock);
            int[] decoded = count == blockSize ? counts : blockCounts;
            Kernels.BEST.unpack(mapped, firstCountOffset(entry), (int) entry & 0xFF, blockSize, 1, decoded);
            for (int i = 0; count < blockSize && i < count; i++) {
                counts[i] = decoded[slots[i]];
            }
            return;
        }
        findOrdinals(slots, count);
        for (int i = 0; i < count; i++) {
            int ordinal = ordinals[i];
            long entry = Memory.longAt(mapped, entryOffset(ordinal));
            int width = (int) entry & 0xFF;
            long place = firstCountOffset(entry) * Byte.SIZE + (long) (ordinal & (Blocks.SIZE - 1)) * width;
            counts[i] = 1 + PackedBits.get(mapped, place, width);
        }
    }

    @Override
    public final void locate(int[] slots, int count, PositionRuns runs) {
        findOrdinals(slots, count);
        MemorySegment mapped = memory;
        for (int i = 0; i < count; i++) {
            int index = ordinals[i] & (Blocks.SIZE - 1);
            int inGroup = index & ((1 << LongLayout.GROUP_SHIFT) - 1);
            long entryOffset = entryOffset(ordinals[i]);
            long entry = Memory.longAt(mapped, entryOffset);
            long positionsEntry = Memory.longAt(mapped, entryOffset + Long.BYTES);
            int countWidth = (int) entry & 0xFF;
            int checkpointWidth = (int) entry >>> 8 & 0xFF;
            int positionWidth = (int) positionsEntry & 0xFF;

            long checkpoints = (countsOffset + (entry >>> 16)) * Byte.SIZE;
            long place = firstCountOffset(entry) * Byte.SIZE + (long) index * countWidth;
            long checkpoint = checkpoints + (long) (index >>> LongLayout.GROUP_SHIFT) * checkpointWidth;
            long before = (long) index
                    + PackedBits.get(mapped, checkpoint, checkpointWidth)
                    + PackedBits.sumOfFew(mapped, place - (long) inGroup * countWidth, countWidth, inGroup);

            runs.counts[i] = 1 + PackedBits.get(mapped, place, countWidth);
            runs.widths[i] = positionWidth;
            runs.places[i] = (positionsOffset + (positionsEntry >>> 8)) * Byte.SIZE + before * positionWidth;
        }
    }
}
