package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.codec.PackedBits;
import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.segment.PositionRuns;
import java.lang.foreign.MemorySegment;

/** Reads the directory and the counts of a {@link LongLayout}. */
final class PartStreams implements Streams {
    private static final int WIDTH_BITS = 5;

    /** How much of an entry one load reads. */
    private static final int HEAD_BITS = 56;

    /** For each posting asked for: where its part's counts start, above their width. */
    private final long[] parts;

    private final long[] marks;

    private MemorySegment memory = MemorySegment.NULL;
    private long positionsOffset;
    private long countsOffset;
    private long directoryPlace;
    private int countsBits;
    private int positionsBits;
    private int entryBits;

    /** Takes two arrays to work in. */
    PartStreams(long[] parts, long[] marks) {
        this.marks = marks;
        this.parts = parts;
    }

    @Override
    public long open(MemorySegment mapped, long start, long trailer, long partBounds, int blockCount) {
        memory = mapped;
        positionsOffset = start;
        countsOffset = start + Memory.longAt(mapped, trailer);
        long lastDocuments = partBounds - (blockCount + 1L) * Integer.BYTES;
        int widths = Memory.intAt(mapped, trailer + LongLayout.WIDTHS_OFFSET);
        countsBits = widths >>> 16 & 0xFF;
        positionsBits = widths >>> 24;
        entryBits = Integer.SIZE + countsBits + positionsBits;
        directoryPlace = (lastDocuments - PackedBits.bytesOf(blockCount, entryBits)) * Byte.SIZE;
        return lastDocuments;
    }

    @Override
    public long documentsEnd() {
        return directoryPlace >>> 3;
    }

    private long entryPlace(int part) {
        return directoryPlace + (long) (part >>> (Blocks.SHIFT - Blocks.PART_SHIFT)) * entryBits;
    }

    /** Reads each posting's entry up to its offset in the counts. In a loop this short, the cache misses overlap. */
    private void readEntries(int[] ordinals, int count) {
        MemorySegment mapped = memory;
        for (int i = 0; i < count; i++) {
            long place = entryPlace(ordinals[i] >>> Blocks.PART_SHIFT);
            parts[i] = Memory.longAt(mapped, place >>> 3) >>> (place & 7);
        }
    }

    /** Returns a block's offset in the counts, above its flag, given the first bits of its entry. They mostly hold it. */
    private long countsEntry(MemorySegment mapped, int part, long head) {
        return countsBits <= HEAD_BITS - Integer.SIZE
                ? head >>> Integer.SIZE & ~(-1L << countsBits)
                : PackedBits.getLong(mapped, entryPlace(part) + Integer.SIZE, countsBits);
    }

    /** Returns where a part's counts start, above their width. */
    private long findPart(int part, int widths, long entry) {
        int index = part & (Blocks.PARTS - 1);
        int raise = ((int) entry & 1) * LongLayout.WIDE_COUNTS;
        int before = widths & ~(-1 << (4 * index));
        before = ((((before & 0x0F0F0F0F) + (before >>> 4 & 0x0F0F0F0F)) * 0x01010101) >>> 24) + raise * index;
        long offset = countsOffset + (entry >>> 1) + (long) before * (Blocks.PART / Byte.SIZE);
        return offset << WIDTH_BITS | (raise + (widths >>> (4 * index) & 15));
    }

    private static int widthOf(long part) {
        return (int) part & ~(-1 << WIDTH_BITS);
    }

    private static int countAt(MemorySegment mapped, long part, int ordinal) {
        int width = widthOf(part);
        return 1
                + PackedBits.get(
                        mapped, (part >>> WIDTH_BITS) * Byte.SIZE + (ordinal & (Blocks.PART - 1L)) * width, width);
    }

    @Override
    public void decodeCounts(int[] numbers, int count, int[] counts) {
        MemorySegment mapped = memory;
        for (int i = 0; i < count; i++) {
            long head = PackedBits.getLong(mapped, entryPlace(numbers[i]), HEAD_BITS);
            long part = findPart(numbers[i], (int) head, countsEntry(mapped, numbers[i], head));
            Kernels.BEST.unpack(mapped, part >>> WIDTH_BITS, widthOf(part), Blocks.PART, 1, counts, i * Blocks.PART);
        }
    }

    @Override
    public void counts(int[] ordinals, int count, int[] counts) {
        MemorySegment mapped = memory;
        readEntries(ordinals, count);
        for (int i = 0; i < count; i++) {
            int part = ordinals[i] >>> Blocks.PART_SHIFT;
            parts[i] = findPart(part, (int) parts[i], countsEntry(mapped, part, parts[i]));
        }
        for (int i = 0; i < count; i++) {
            counts[i] = countAt(mapped, parts[i], ordinals[i]);
        }
    }

    @Override
    public void locate(int[] ordinals, int count, PositionRuns runs) {
        MemorySegment mapped = memory;
        readEntries(ordinals, count);
        for (int i = 0; i < count; i++) {
            int part = ordinals[i] >>> Blocks.PART_SHIFT;
            long counts = countsEntry(mapped, part, parts[i]);
            parts[i] = findPart(part, (int) parts[i], counts);
            long marksEnd = countsOffset + (counts >>> 1);
            long entry = PackedBits.getLong(mapped, entryPlace(part) + Integer.SIZE + countsBits, positionsBits);
            int markWidth = (int) entry & ~(-1 << LongLayout.MARK_WIDTH_BITS);
            marks[i] = marksEnd * Byte.SIZE - (Blocks.PARTS - (part & (Blocks.PARTS - 1L))) * markWidth;
            runs.widths[i] = markWidth;
            runs.places[i] = positionsOffset + (entry >>> LongLayout.MARK_WIDTH_BITS);
        }
        // A mark and its counts often lie in two cache lines, and this short loop waits for both at once.
        for (int i = 0; i < count; i++) {
            marks[i] = PackedBits.getLong(mapped, marks[i], runs.widths[i]);
            runs.counts[i] = Memory.unsignedByte(mapped, parts[i] >>> WIDTH_BITS);
        }
        for (int i = 0; i < count; i++) {
            runs.counts[i] = countAt(mapped, parts[i], ordinals[i]);
            int index = ordinals[i] & (Blocks.PART - 1);
            int width = (int) marks[i] & ~(-1 << LongLayout.POSITION_WIDTH_BITS);
            long before = index + PackedBits.sumOfFew(mapped, parts[i] >>> WIDTH_BITS, widthOf(parts[i]), index);
            runs.widths[i] = width;
            runs.places[i] =
                    (runs.places[i] + (marks[i] >>> LongLayout.POSITION_WIDTH_BITS)) * Byte.SIZE + before * width;
        }
    }
}
