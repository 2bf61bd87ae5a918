package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import java.util.Arrays;

/** A long list whose documents are in blocks, which a probe finds by their last documents. */
abstract sealed class BlockList extends LongList permits GapList, Version1List {
    private static final int READ_AHEAD_BYTES = 4096;

    /** The ordinal of each posting that a probe has found. */
    final int[] found = new int[Blocks.BUFFER];

    /** The last block that a probe reached, where the next one usually goes on. */
    private int probedBlock;

    /** How far the documents have been brought into the cache. */
    private long touchedUpTo;

    private long widthsOffset;

    BlockList(Scratch scratch) {
        super(scratch);
    }

    @Override
    void open(long start, long end, int documentCount) {
        super.open(start, end, documentCount);

        widthsOffset = streams.documentsEnd() - (blockCount + (version1 ? 0L : 1L)) * Integer.BYTES;
        touchedUpTo = 0;
        probedBlock = 0;
    }

    /** Does the work of a probe. Only the first candidates lie within the list, from one block up to another. */
    abstract int searchBlocks(int firstBlock, int lastBlock, int[] candidates, int within, int count, int[] kept);

    final long blockOffset(int block) {
        return documentsOffset + (long) widthsBefore(block) * (Blocks.SIZE / Byte.SIZE);
    }

    /** Returns the sum of the widths of the blocks before one. */
    final int widthsBefore(int block) {
        return Memory.intAt(memory, widthsOffset + (long) block * Integer.BYTES);
    }

    /**
     * Starts some blocks and those after them on their way from memory, and returns the first one's offset. The processor's
     * own prefetcher starts slowly and stops at each page, and most lists are only a few pages long.
     */
    final long readAhead(int first, int count) {
        long offset = blockOffset(first);
        long lastOffset = count == 1 ? offset : blockOffset(first + count - 1);
        if (lastOffset >= touchedUpTo) {
            long from = Math.max(offset, touchedUpTo);
            touchedUpTo = Math.min(widthsOffset, lastOffset + 1 + READ_AHEAD_BYTES);
            touched = Memory.touch(memory, from, touchedUpTo);
        }
        return offset;
    }

    /** Returns the first block from a given one that ends at or after the document. One must. */
    private int blockOf(int from, int document) {
        int low = from;
        for (int stride = 64; low + stride < blockCount && lastDocument(low + stride) < document; stride <<= 1) {
            low += stride;
        }
        return Kernels.BEST.firstAtLeast(memory, lastDocumentsOffset + Integer.BYTES, low, document);
    }

    @Override
    int search(int[] candidates, int count, int[] kept) {
        int last = lastDocument(blockCount - 1);
        int within = count;
        while (within > 0 && candidates[within - 1] > last) {
            within--;
        }
        if (within == 0) {
            return 0;
        }
        int firstBlock = blockOf(candidates[0] > lastDocument(probedBlock - 1) ? probedBlock : 0, candidates[0]);
        probedBlock = blockOf(firstBlock, candidates[within - 1]);
        return searchBlocks(firstBlock, probedBlock, candidates, within, count, kept);
    }

    /** Returns each candidate's block. All the binary searches advance together, and without branches. */
    final int[] findBlocks(int firstBlock, int lastBlock, int[] candidates, int count) {
        int[] blocks = buffers.ordinals;
        Arrays.fill(blocks, 0, count, firstBlock);
        for (int left = lastBlock - firstBlock + 1; left > 1; left -= left >>> 1) {
            int half = left >>> 1;
            for (int i = 0; i < count; i++) {
                blocks[i] += half & ((lastDocument(blocks[i] + half - 1) - candidates[i]) >> 31);
            }
        }
        return blocks;
    }

    @Override
    void probedOrdinals(int[] slots, int count, int[] target) {
        for (int i = 0; i < count; i++) {
            target[i] = found[slots[i]];
        }
    }

    @Override
    void addProbedBounds(int count, double base, double step, double[] sums) {
        for (int i = 0; i < count; i++) {
            sums[i] += base + step * Memory.unsignedByte(memory, partBoundsOffset + (found[i] >>> Blocks.PART_SHIFT));
        }
    }
}
