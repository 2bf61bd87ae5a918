package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.codec.BitWriter;
import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import java.util.Arrays;

/**
 * A long list of format version 1, whose blocks hold each document's offset from a base, packed at the width of the last.
 * {@link Version1Streams} has the rest of its bytes.
 */
final class Version1List extends BlockList {
    static final Scratch.Key<Version1List> KEY =
            Scratch.Key.using(Version1List::new).holding(1);

    Version1List(Scratch scratch) {
        super(scratch);
    }

    private int width(int block) {
        return BitWriter.widthOf(lastDocument(block) - lastDocument(block - 1) - 1);
    }

    @Override
    void decode(int block, int[] documents, int at) {
        Kernels.BEST.unpack(
                memory,
                readAhead(block, 1),
                width(block),
                blockSize(block),
                lastDocument(block - 1) + 1,
                documents,
                at);
    }

    @Override
    int searchBlocks(int firstBlock, int lastBlock, int[] candidates, int within, int count, int[] kept) {
        int[] blocks = findBlocks(firstBlock, lastBlock, candidates, within);
        int[] documents = buffers.block;
        int matches = 0;
        for (int i = 0; i < within; i++) {
            int block = blocks[i];
            if (i == 0 || block != blocks[i - 1]) {
                decode(block, documents, 0);
                Arrays.fill(documents, blockSize(block), Blocks.SIZE, Integer.MAX_VALUE);
            }
            int index = Kernels.BEST.countBelow(documents, candidates[i]);
            kept[matches] = i;
            found[matches] = (block << Blocks.SHIFT) + index;
            matches += Blocks.oneIfEqual(documents[index], candidates[i]);
        }
        return matches;
    }
}
