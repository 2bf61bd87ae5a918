package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.codec.PackedBits;
import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.scoring.Saturation;
import java.lang.foreign.MemorySegment;

/**
 * Reads the metadata, counts and positions of a {@link LongLayout}. They are addressed by a posting's <i>ordinal</i>,
 * its index in the list, so the two ways of storing documents share them.
 *
 * <p>Probed postings lie far apart, and Java cannot prefetch. So the bytes of each step are first touched in a short
 * loop without branches, in which the processor has many cache misses under way at once.
 */
abstract sealed class LongList extends MappedList permits BlockList, BitmapList {
    /** From one wanted posting in this many, decoding all of a result's counts beats reading each. */
    private static final int MANY = 3;

    private static final Scratch.Key<Buffers> BUFFERS = new Scratch.Key<>(Buffers::new);

    final Buffers buffers;
    Streams streams;
    boolean version1;
    int blockCount;
    long documentsOffset;
    long partBoundsOffset;

    /** Where the -1 that precedes the blocks' last documents lies. */
    long lastDocumentsOffset;

    private final int[] ordinals;
    private final int[] resultCounts;
    private final Streams partStreams;
    private final Streams version1Streams;
    private long boundsOffset;
    private long highestOffset;
    private int nextBlock;

    @SuppressWarnings("UnusedVariable") // Storing what was touched keeps the compiler from dropping the loads.
    int touched;

    /** The list's parts that make up the current result, in order. */
    private final int[] parts = new int[Blocks.BATCH / Blocks.PART];

    /** How many parts the next result may have. It starts small, because a ranking's floor rises fastest at first. */
    private int partLimit;

    /** How many postings they hold, or 0 after a probe. */
    private int resultSize;

    LongList(Scratch scratch) {
        buffers = scratch.shared(BUFFERS);
        ordinals = buffers.ordinals;
        resultCounts = buffers.counts;
        partStreams = new PartStreams(buffers.entries, buffers.offsets);
        version1Streams = new Version1Streams(buffers.entries);
        streams = partStreams;
    }

    @Override
    void open(long start, long end, int documentCount) {
        long trailer = end - LongLayout.TRAILER_BYTES;
        blockCount = LongLayout.blockCount(size);
        version1 = (Memory.unsignedByte(memory, end - 1) & LongLayout.VERSION_2) == 0;
        streams = version1 ? version1Streams : partStreams;
        documentsOffset =
                start + PackedBits.getLong(memory, (trailer + Long.BYTES) * Byte.SIZE, LongLayout.DOCUMENTS_START_BITS);
        highestOffset = end - 2;
        highestBound = Memory.unsignedByte(memory, highestOffset);
        boundsOffset = trailer - blockCount;
        partBoundsOffset = boundsOffset - (long) blockCount * Blocks.PARTS;
        lastDocumentsOffset = streams.open(memory, start, trailer, partBoundsOffset, blockCount);
        nextBlock = 0;
        partLimit = Blocks.PARTS;
    }

    /** Decodes a block's documents. */
    abstract void decode(int block, int[] documents, int at);

    /** Does the same for a block whose neighbours may well not be read. */
    void decodeAlone(int block, int[] documents) {
        decode(block, documents, 0);
    }

    /** Decodes the documents of those of a block's parts whose bits are set, one after another from an index. */
    private void decodeParts(int block, int chosen, int[] documents, int from) {
        decodeAlone(block, buffers.block);
        for (int left = chosen, at = from; left != 0; left &= left - 1, at += Blocks.PART) {
            System.arraycopy(
                    buffers.block, Integer.numberOfTrailingZeros(left) * Blocks.PART, documents, at, Blocks.PART);
        }
    }

    /** Does the work of {@link #probe}, and remembers enough to answer {@link #probedOrdinals}. */
    abstract int search(int[] candidates, int count, int[] kept);

    abstract void probedOrdinals(int[] slots, int count, int[] target);

    /** Adds to each sum the base, and a step for each unit of a stored bound on the probe's result in that slot. */
    abstract void addProbedBounds(int count, double base, double step, double[] sums);

    /** Returns a block's last document, or -1 for block -1. */
    final int lastDocument(int block) {
        return Memory.intAt(memory, lastDocumentsOffset + (block + 1L) * Integer.BYTES);
    }

    final int blockSize(int block) {
        return Math.min(Blocks.SIZE, size - (block << Blocks.SHIFT));
    }

    @Override
    public final double saturationAtRank(long rank) {
        int doublings = Long.SIZE - Long.numberOfLeadingZeros(rank - 1);
        return doublings < LongLayout.RANKS
                ? Saturation.lowerBound(Memory.unsignedByte(memory, highestOffset - doublings), drift)
                : 0;
    }

    @Override
    public final void addSaturations(int count, double weight, double[] sums) {
        double step = weight * Saturation.STEP;
        double base = weight * Saturation.allowance(drift);
        if (resultSize > 0) {
            for (int at = 0; at < count; at += Blocks.PART) {
                double bound =
                        base + step * Memory.unsignedByte(memory, partBoundsOffset + parts[at >>> Blocks.PART_SHIFT]);
                for (int i = 0; i < Blocks.PART; i++) {
                    sums[at + i] += bound;
                }
            }
            return;
        }
        addProbedBounds(count, base, step, sums);
    }

    /** Gathers the parts that can reach the floor, from as many blocks as fit. */
    @Override
    public final int next(double floor, int[] documents) {
        // Every posting's saturation is at least 1, and the parts past the end of the list have 0.
        int lowest = floor > 0 ? Math.max(1, Saturation.lowestUsefulCode(floor, drift)) : 1;
        int block = lowest > highestBound ? blockCount : nextBlock;
        int taken = 0;
        for (; taken < partLimit && (block = usefulBlock(block, lowest)) < blockCount; block++) {
            int chosen = usefulParts(block, lowest);
            if (taken + Integer.bitCount(chosen) > partLimit) {
                break;
            }
            if (Integer.bitCount(chosen) == Blocks.PARTS) {
                decode(block, documents, taken * Blocks.PART);
            } else {
                decodeParts(block, chosen, documents, taken * Blocks.PART);
            }
            for (; chosen != 0; chosen &= chosen - 1) {
                parts[taken++] = block * Blocks.PARTS + Integer.numberOfTrailingZeros(chosen);
            }
        }
        nextBlock = block;
        partLimit = Math.min(parts.length, partLimit + Blocks.PARTS);
        resultSize = taken == 0
                ? 0
                : (taken - 1) * Blocks.PART + Math.min(Blocks.PART, size - parts[taken - 1] * Blocks.PART);
        return resultSize;
    }

    @Override
    public final void skipTo(int document) {
        while (nextBlock < blockCount && lastDocument(nextBlock) < document) {
            nextBlock++;
        }
    }

    private int usefulBlock(int from, int lowest) {
        int block = from;
        while (block < blockCount && Memory.unsignedByte(memory, boundsOffset + block) < lowest) {
            block++;
        }
        return block;
    }

    private int usefulParts(int block, int lowest) {
        return PackedBits.bytesAtLeast(Memory.longAt(memory, partBoundsOffset + (long) block * Blocks.PARTS), lowest);
    }

    @Override
    public final int probe(int[] candidates, int count, int[] kept) {
        resultSize = 0;
        return search(candidates, count, kept);
    }

    private void findOrdinals(int[] slots, int count) {
        if (resultSize == 0) {
            probedOrdinals(slots, count, ordinals);
            return;
        }
        for (int i = 0; i < count; i++) {
            ordinals[i] = parts[slots[i] >>> Blocks.PART_SHIFT] * Blocks.PART + (slots[i] & (Blocks.PART - 1));
        }
    }

    @Override
    final void storedCounts(int[] slots, int count, int[] counts) {
        if (resultSize > 0 && count * MANY >= resultSize) {
            int[] decoded = count == resultSize ? counts : resultCounts;
            streams.decodeCounts(parts, Math.ceilDiv(resultSize, Blocks.PART), decoded);
            for (int i = 0; count < resultSize && i < count; i++) {
                counts[i] = decoded[slots[i]];
            }
            return;
        }
        findOrdinals(slots, count);
        streams.counts(ordinals, count, counts);
    }

    @Override
    public final void locate(int[] slots, int count, PositionRuns runs) {
        if (resultSize > 0 && count == resultSize) {
            locateAll(runs);
            return;
        }
        findOrdinals(slots, count);
        streams.locate(ordinals, count, runs);
        MemorySegment mapped = memory;
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += Memory.unsignedByte(mapped, runs.places[i] >>> 3);
        }
        touched = sum;
    }

    /** Locates whole parts, where each posting's positions start at the end of the one before. */
    private void locateAll(PositionRuns runs) {
        int partCount = Math.ceilDiv(resultSize, Blocks.PART);
        for (int part = 0; part < partCount; part++) {
            ordinals[part] = parts[part] * Blocks.PART;
        }
        streams.locate(ordinals, partCount, runs);
        streams.decodeCounts(parts, partCount, runs.counts);
        // Backwards, since the parts' own runs lie at the front.
        for (int part = partCount - 1; part >= 0; part--) {
            int width = runs.widths[part];
            long place = runs.places[part];
            for (int i = part * Blocks.PART; i < (part + 1) * Blocks.PART; i++) {
                runs.places[i] = place;
                runs.widths[i] = width;
                place += (long) runs.counts[i] * width;
            }
        }
    }

    /** What a list needs only during one call. A thread's lists share it, which keeps it in the cache. */
    static final class Buffers {
        final int[] ordinals = new int[Blocks.BUFFER];
        final int[] counts = new int[Blocks.BUFFER];
        final long[] entries = new long[Blocks.BUFFER];
        final long[] offsets = new long[Blocks.BUFFER];
        final int[] rows = new int[GapList.BLOCKS_AT_ONCE * Blocks.SIZE + 2];
        final long[] marks = new long[Blocks.BATCH / Long.SIZE];
        final int[] block = new int[Blocks.SIZE + Blocks.PART];
    }
}
