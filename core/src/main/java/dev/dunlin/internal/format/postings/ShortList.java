package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.codec.PackedBits;
import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.PositionRuns;
import java.util.Arrays;

/**
 * A list of at most one block. Most terms have one, and it is always read whole, so it is gap-coded for size.
 *
 * <pre>
 * bound : u8 | gap width : 5 | 1 : 1 | count width : 5 | position width : 5
 * the first document, then each gap minus one, packed
 * each count minus one, packed
 * every position, packed
 * </pre>
 *
 * In format version 1 each width is a byte.
 */
final class ShortList extends MappedList {
    static final Scratch.Key<ShortList> KEY = new Scratch.Key<>(ShortList::new).holding(1);

    /** Kernels write whole vectors, so they run past a block. */
    private static final int CAPACITY = Blocks.SIZE + 16;

    static final int HEADER_BITS = 24;
    private static final int VERSION_2 = 1 << 13;

    private final int[] documents = new int[CAPACITY];
    private final int[] allCounts = new int[CAPACITY];
    private final int[] positionEnds = new int[CAPACITY];
    private final int[] ordinals = new int[CAPACITY];
    private long countsOffset;
    private int countWidth;
    private int positionWidth;
    private boolean countsDecoded;
    private boolean handedOver;
    private boolean probed;

    static int header(int bound, int gapWidth, int countWidth, int positionWidth) {
        return bound | gapWidth << 8 | VERSION_2 | countWidth << 14 | positionWidth << 19;
    }

    static int headerBytes(int header) {
        return (header & VERSION_2) == 0 ? Integer.BYTES : HEADER_BITS / Byte.SIZE;
    }

    static int gapWidth(int header) {
        return header >>> 8 & 31;
    }

    @Override
    void open(long start, long end, int documentCount) {
        int header = Memory.intAt(memory, start);
        boolean version1 = (header & VERSION_2) == 0;
        int gapWidth = gapWidth(header);
        long gaps = start + headerBytes(header);
        highestBound = header & 0xFF;
        countWidth = header >>> (version1 ? 16 : 14) & 31;
        positionWidth = header >>> (version1 ? 24 : 19) & 31;
        countsOffset = gaps + PackedBits.bytesOf(size, gapWidth);
        countsDecoded = false;
        handedOver = false;
        Kernels.BEST.unpack(memory, gaps, gapWidth, size, 1, documents, 0);
        Kernels.BEST.runningSum(documents, size, -1);
    }

    @Override
    public int next(double floor, int[] target) {
        if (handedOver || maxSaturation() < floor) {
            return 0;
        }
        handedOver = true;
        probed = false;
        System.arraycopy(documents, 0, target, 0, size);
        return size;
    }

    @Override
    public int probe(int[] candidates, int count, int[] kept) {
        probed = true;
        Arrays.fill(documents, size, Blocks.SIZE, Integer.MAX_VALUE);
        int within = count;
        while (within > 0 && candidates[within - 1] > documents[size - 1]) {
            within--;
        }

        int found = 0;
        for (int i = 0; i < within; i++) {
            int ordinal = Kernels.BEST.countBelow(documents, candidates[i]);
            kept[found] = i;
            ordinals[found] = ordinal;
            found += Blocks.oneIfEqual(documents[ordinal], candidates[i]);
        }
        return found;
    }

    private int[] decodeCounts() {
        if (!countsDecoded) {
            countsDecoded = true;
            Kernels.BEST.unpack(memory, countsOffset, countWidth, size, 1, allCounts, 0);
            System.arraycopy(allCounts, 0, positionEnds, 0, size);
            Kernels.BEST.runningSum(positionEnds, size, 0);
        }
        return probed ? ordinals : Blocks.ALL_SLOTS;
    }

    @Override
    void storedCounts(int[] slots, int count, int[] counts) {
        int[] ordinalOfSlot = decodeCounts();
        for (int i = 0; i < count; i++) {
            counts[i] = allCounts[ordinalOfSlot[slots[i]]];
        }
    }

    @Override
    public void locate(int[] slots, int count, PositionRuns runs) {
        int[] ordinalOfSlot = decodeCounts();
        long first = (countsOffset + PackedBits.bytesOf(size, countWidth)) * Byte.SIZE;
        for (int i = 0; i < count; i++) {
            int ordinal = ordinalOfSlot[slots[i]];
            runs.counts[i] = allCounts[ordinal];
            runs.widths[i] = positionWidth;
            runs.places[i] = first + Integer.toUnsignedLong(positionEnds[ordinal] - allCounts[ordinal]) * positionWidth;
        }
    }
}
