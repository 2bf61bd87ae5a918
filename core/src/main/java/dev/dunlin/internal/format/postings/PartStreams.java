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

    /** For each posting asked for: where its part's counts start, above their width. */
    private final long[] parts;

    private MemorySegment memory = MemorySegment.NULL;
    private long positionsOffset;
    private long countsOffset;
    private long directoryPlace;
    private int countsBits;
    private int positionsBits;
    private int entryBits;

    /** Takes an array to work in. */
    PartStreams(long[] parts) {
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

    /** Returns where a part's counts start, above their width. It reads only the directory. */
    private long findPart(MemorySegment mapped, int part) {
        long place = entryPlace(part);
        int widths = PackedBits.get(mapped, place, Integer.SIZE);
        long entry = PackedBits.getLong(mapped, place + Integer.SIZE, countsBits);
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
            long part = findPart(mapped, numbers[i]);
            Kernels.BEST.unpack(mapped, part >>> WIDTH_BITS, widthOf(part), Blocks.PART, 1, counts, i * Blocks.PART);
        }
    }

    @Override
    public void counts(int[] ordinals, int count, int[] counts) {
        MemorySegment mapped = memory;
        for (int i = 0; i < count; i++) {
            parts[i] = findPart(mapped, ordinals[i] >>> Blocks.PART_SHIFT);
        }
        for (int i = 0; i < count; i++) {
            counts[i] = countAt(mapped, parts[i], ordinals[i]);
        }
    }

    @Override
    public void locate(int[] ordinals, int count, PositionRuns runs) {
        counts(ordinals, count, runs.counts);
        MemorySegment mapped = memory;
        for (int i = 0; i < count; i++) {
            int part = ordinals[i] >>> Blocks.PART_SHIFT;
            long place = entryPlace(part) + Integer.SIZE;
            long marksEnd = countsOffset + (PackedBits.getLong(mapped, place, countsBits) >>> 1);
            long entry = PackedBits.getLong(mapped, place + countsBits, positionsBits);
            int markWidth = (int) entry & ~(-1 << LongLayout.MARK_WIDTH_BITS);
            long mark = PackedBits.getLong(
                    mapped,
                    marksEnd * Byte.SIZE - (Blocks.PARTS - (part & (Blocks.PARTS - 1L))) * markWidth,
                    markWidth);
            runs.widths[i] = (int) mark & ~(-1 << LongLayout.POSITION_WIDTH_BITS);
            runs.places[i] = positionsOffset
                    + (entry >>> LongLayout.MARK_WIDTH_BITS)
                    + (mark >>> LongLayout.POSITION_WIDTH_BITS);
        }
        for (int i = 0; i < count; i++) {
            int index = ordinals[i] & (Blocks.PART - 1);
            long before = index + PackedBits.sumOfFew(mapped, parts[i] >>> WIDTH_BITS, widthOf(parts[i]), index);
            runs.places[i] = runs.places[i] * Byte.SIZE + before * runs.widths[i];
        }
    }
}
