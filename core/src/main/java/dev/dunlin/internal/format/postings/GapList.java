package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.simd.GapRows;
import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/** A long list whose documents are blocks of gaps in {@link GapRows}. A probe searches them without putting them in order. */
final class GapList extends BlockList {
    static final Scratch.Key<GapList> KEY = Scratch.Key.using(GapList::new).holding(1);

    /** How many blocks are searched in one pass. A loop for each would spend more on its mispredicted end than on its work. */
    static final int BLOCKS_AT_ONCE = 16;

    /** From this many candidates a block, it costs less to search all blocks than to find those that have any. */
    private static final double DENSE_CANDIDATES = 1.5;

    private static final int PADDING = Blocks.BUFFER - Blocks.BATCH;

    GapList(Scratch scratch) {
        super(scratch);
    }

    private void unpack(int block, boolean ordered, int[] values, int at) {
        int width = widthsBefore(block + 1) - widthsBefore(block);
        int groups = GapRows.groups(blockSize(block));
        Kernels.BEST.unpackRows(
                memory, blockOffset(block), width, groups, lastDocument(block - 1), ordered, values, at);
    }

    @Override
    void decode(int block, int[] documents, int at) {
        readAhead(block, 1);
        unpack(block, true, documents, at);
    }

    @Override
    void decodeAlone(int block, int[] documents) {
        unpack(block, true, documents, 0);
    }

    @Override
    int searchBlocks(int firstBlock, int lastBlock, int[] candidates, int within, int count, int[] kept) {
        for (int i = 0; i < PADDING; i++) {
            candidates[count + i] = Integer.MAX_VALUE;
        }
        int[] blocks = buffers.ordinals;
        int chosen = lastBlock - firstBlock + 1;
        if (within >= DENSE_CANDIDATES * chosen) {
            readAhead(firstBlock, chosen);
            for (int i = 0; i < chosen; i++) {
                blocks[i] = firstBlock + i;
            }
        } else {
            chosen = keepDistinct(findBlocks(firstBlock, lastBlock, candidates, within), within);
            touch(blocks, chosen);
        }
        long[] marks = buffers.marks;
        Arrays.fill(marks, 0);
        for (int first = 0, from = 0; first < chosen; first += BLOCKS_AT_ONCE) {
            int taken = Math.min(BLOCKS_AT_ONCE, chosen - first);
            for (int i = 0; i < taken; i++) {
                unpack(blocks[first + i], false, buffers.rows, i << Blocks.SHIFT);
            }
            int length = ((taken - 1) << Blocks.SHIFT) + blockSize(blocks[first + taken - 1]);
            from = Kernels.BEST.findInRows(
                    buffers.rows, length, first << Blocks.SHIFT, candidates, from, within, marks, found);
        }
        int matches = 0;
        for (int first = 0; first < within; first += Long.SIZE) {
            Kernels.BEST.listBits(marks[first >>> 6], first, kept, matches);
            matches += Long.bitCount(marks[first >>> 6]);
        }
        for (int i = 0; i < matches; i++) {
            int index = found[kept[i]];
            found[i] = blocks[index >>> Blocks.SHIFT] << Blocks.SHIFT | (index & (Blocks.SIZE - 1));
        }
        return matches;
    }

    private static int keepDistinct(int[] blocks, int count) {
        int distinct = 0;
        for (int i = 0, previous = -1; i < count; i++) {
            int block = blocks[i];
            blocks[distinct] = block;
            distinct += (previous - block) >>> 31;
            previous = block;
        }
        return distinct;
    }

    /** Starts blocks that lie far apart on their way from memory, all at once. Few take over four cache lines. */
    private void touch(int[] blocks, int count) {
        MemorySegment mapped = memory;
        int sum = 0;
        for (int i = 0; i < count; i++) {
            long start = blockOffset(blocks[i]);
            long last = Math.min(lastDocumentsOffset, blockOffset(blocks[i] + 1) - 1);
            sum += Memory.unsignedByte(mapped, start)
                    + Memory.unsignedByte(mapped, Math.min(last, start + 64))
                    + Memory.unsignedByte(mapped, Math.min(last, start + 128))
                    + Memory.unsignedByte(mapped, last);
        }
        touched = sum;
    }
}
