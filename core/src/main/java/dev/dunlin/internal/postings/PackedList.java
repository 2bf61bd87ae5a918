package dev.dunlin.internal.postings;

import dev.dunlin.internal.codec.BitWriter;
import dev.dunlin.internal.io.Memory;
import dev.dunlin.internal.simd.Kernels;
import dev.dunlin.internal.util.Blocks;
import java.util.Arrays;

/**
 * A long list whose documents are frame-of-reference blocks. Any one value of such a block can be read alone, which
 * gives a probe two ways to go: decode the blocks where candidates are dense, or search them packed where not.
 */
final class PackedList extends LongList {
    /** From this many candidates a block, decoding pays. */
    private static final int DENSE_CANDIDATES = 3;

    private final int[] block = new int[Blocks.BUFFER];
    private final int[] padded = new int[Blocks.BUFFER];
    private final int[] hitDocuments = new int[Blocks.BUFFER];
    private final int[] found = new int[Blocks.BUFFER];
    private final PackedSearch packedSearch = new PackedSearch();
    private long directoryOffset;
    private int decodedBlock;

    /** The last block that a probe reached, where the next one usually goes on. */
    private int probedBlock;

    @Override
    void open(long start, long end, int documentCount) {
        super.open(start, end, documentCount);
        directoryOffset = lastDocumentsOffset - (long) blockCount * Integer.BYTES;
        decodedBlock = -1;
        probedBlock = 0;
    }

    long blockOffset(int index) {
        return documentsOffset
                + (long) Memory.intAt(memory, directoryOffset + (long) index * Integer.BYTES)
                        * LongLayout.BYTES_PER_WIDTH;
    }

    @Override
    void decode(int index, int[] documents) {
        int base = lastDocument(index - 1) + 1;
        int width = BitWriter.widthOf(lastDocument(index) - base);
        Kernels.BEST.unpack(memory, blockOffset(index), width, blockSize(index), base, documents, 0);
    }

    @Override
    void decodeParts(int index, int chosen, int[] documents, int from) {
        int base = lastDocument(index - 1) + 1;
        int width = BitWriter.widthOf(lastDocument(index) - base);
        long offset = blockOffset(index);
        for (int left = chosen, at = from; left != 0; left &= left - 1, at += Blocks.PART) {
            long partOffset = offset + (long) Integer.numberOfTrailingZeros(left) * width * (Blocks.PART / Byte.SIZE);
            Kernels.BEST.unpack(memory, partOffset, width, Blocks.PART, base, documents, at);
        }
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
        return within >= DENSE_CANDIDATES * (probedBlock - firstBlock + 1)
                ? searchDecoded(firstBlock, candidates, within, kept)
                : packedSearch.search(this, firstBlock, probedBlock, candidates, within, kept, found);
    }

    private int searchDecoded(int firstBlock, int[] candidates, int count, int[] kept) {
        System.arraycopy(candidates, 0, padded, 0, count);
        Arrays.fill(padded, count, Blocks.BUFFER, Integer.MAX_VALUE - 1);
        int matches = 0;
        for (int from = 0, index = firstBlock; from < count; index++) {
            int to = Kernels.BEST.countBelow(padded, lastDocument(index) + 1);
            if (to > from) {
                load(index);
                int end = Kernels.BEST.intersect(block, padded, from, to, found, matches);
                for (; matches < end; matches++) {
                    hitDocuments[matches] = block[found[matches]];
                    found[matches] += index << Blocks.SHIFT;
                }
                from = to;
            }
        }
        for (int i = 0; i < matches; i++) {
            kept[i] = Kernels.BEST.countBelow(padded, hitDocuments[i]);
        }
        return matches;
    }

    private void load(int index) {
        if (index != decodedBlock) {
            decodedBlock = index;
            decode(index, block);
            if (index == blockCount - 1) {
                Arrays.fill(block, blockSize(index), Blocks.SIZE, Integer.MAX_VALUE);
            }
        }
    }

    @Override
    void probedOrdinals(int[] slots, int count, int[] target) {
        for (int i = 0; i < count; i++) {
            target[i] = found[slots[i]];
        }
    }
}
