package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.codec.PackedBits;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.simd.Kernels;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.PositionRuns;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.segment.scoring.Saturation;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/** What the fast tier's lists share: their mapping, their bound, and positions packed at one width a run. Its static methods open a list with the reader for its layout. */
public abstract sealed class MappedList implements Postings permits ShortList, LongList {

    /** About what a block takes of a long list's directory. */
    private static final int USUAL_ENTRY_BYTES = 9;

    MemorySegment memory = MemorySegment.NULL;
    int size;
    double drift;
    int highestBound;

    /** What each stored count is multiplied by. It is 1 except in a list of weights. */
    int unit;

    /** Decodes the documents of a {@link ShortList}. Most have only a few, for which vectors are slower. */
    public static void readShort(MemorySegment memory, TermEntry entry, int[] documents, int at) {
        int header = Memory.intAt(memory, entry.start());
        int width = ShortList.gapWidth(header);
        long place = (entry.start() + ShortList.headerBytes(header)) * Byte.SIZE;
        for (int i = 0, document = -1; i < entry.size(); i++, place += width) {
            document += 1 + PackedBits.get(memory, place, width);
            documents[at + i] = document;
        }
    }

    /** Reads a byte of each place that opening a list, and then its first block or probe, will read. */
    public static int touch(MemorySegment memory, TermEntry entry) {
        long last = entry.end() - 1;
        if (entry.size() <= Blocks.SIZE) {
            return Memory.unsignedByte(memory, entry.start())
                    + Memory.unsignedByte(memory, Math.min(last, entry.start() + 64))
                    + Memory.unsignedByte(memory, Math.min(last, entry.start() + 128));
        }
        long blocks = LongLayout.blockCount(entry.size());
        long bounds = entry.end() - LongLayout.TRAILER_BYTES - blocks;
        long partBounds = bounds - blocks * Blocks.PARTS;
        long lastDocuments = partBounds - blocks * Integer.BYTES;
        long directory = lastDocuments - blocks * USUAL_ENTRY_BYTES;
        return Memory.unsignedByte(memory, last)
                + Memory.unsignedByte(memory, bounds)
                + Memory.unsignedByte(memory, partBounds)
                + Memory.unsignedByte(memory, lastDocuments)
                + Memory.unsignedByte(memory, directory - blocks * Integer.BYTES);
    }

    /** Verifies a list's bytes and opens it. {@link Saturation} explains the drift. */
    public static Postings open(MappedFile file, TermEntry entry, int documentCount, double drift, Scratch scratch) {
        file.verify(entry.start(), entry.end());
        return open(file.memory(), entry.start(), entry.end(), entry.size(), documentCount, drift, scratch);
    }

    /** Verifies and opens a list of weights, whose bounds do not drift. {@link SparseListWriter} has its bytes. */
    public static Postings openWeights(MappedFile file, TermEntry entry, int documentCount, Scratch scratch) {
        file.verify(entry.start(), entry.end());
        long start = entry.start() + SparseListWriter.HEADER_BYTES;
        MappedList list = open(file.memory(), start, entry.end(), entry.size(), documentCount, 1, scratch);
        list.unit = Memory.intAt(file.memory(), entry.start() + Integer.BYTES);
        return list;
    }

    public static int highestWeight(MappedFile file, TermEntry entry) {
        file.verify(entry.start(), entry.start() + Integer.BYTES);
        return Memory.intAt(file.memory(), entry.start());
    }

    /** Opens a list in memory that has 64 readable bytes after it. */
    public static MappedList open(
            MemorySegment memory, long start, long end, int size, int documentCount, double drift, Scratch scratch) {
        MappedList list;
        if (size <= Blocks.SIZE) {
            list = scratch.take(ShortList.KEY);
        } else {
            list = switch (Memory.unsignedByte(memory, end - 1)) {
                case LongLayout.VERSION_2 -> scratch.take(GapList.KEY);
                case 0 -> scratch.take(Version1List.KEY);
                default -> scratch.take(BitmapList.KEY);
            };
        }
        list.memory = memory;
        list.size = size;
        list.drift = drift;
        list.unit = 1;
        list.open(start, end, documentCount);
        return list;
    }

    abstract void open(long start, long end, int documentCount);

    abstract void storedCounts(int[] slots, int count, int[] counts);

    @Override
    public final void counts(int[] slots, int count, int[] counts) {
        storedCounts(slots, count, counts);
        int factor = unit;
        if (factor != 1) {
            for (int i = 0; i < count; i++) {
                counts[i] *= factor;
            }
        }
    }

    @Override
    public final int size() {
        return size;
    }

    @Override
    public final double maxSaturation() {
        return Saturation.upperBound(highestBound, drift);
    }

    /** A position takes a bit at least. */
    @Override
    public final int credible(int count) {
        return (int) Objects.checkIndex(count, memory.byteSize() * Byte.SIZE);
    }

    @Override
    public final void positions(PositionRuns runs, int run, int[] positions, int offset) {
        MemorySegment mapped = memory;
        long place = runs.places[run];
        int width = runs.widths[run];
        int count = runs.counts[run];
        for (int i = 0; i < count; i++, place += width) {
            positions[offset + i] = PackedBits.get(mapped, place, width);
        }
    }

    /** Unpacks neighbouring runs of one width together, from the first of their positions that starts a byte. */
    @Override
    public final void positions(PositionRuns runs, int from, int to, int[] positions, int offset) {
        for (int run = from, at = offset; run < to; ) {
            long place = runs.places[run];
            int width = runs.widths[run];
            int count = 0;
            do {
                count += runs.counts[run++];
            } while (run < to && runs.widths[run] == width && runs.places[run] == place + (long) count * width);
            for (; count > 0 && (place & 7) != 0; count--, place += width) {
                positions[at++] = PackedBits.get(memory, place, width);
            }
            Kernels.BEST.unpack(memory, place >>> 3, width, count, 0, positions, at);
            at += count;
        }
    }

    @Override
    public final int keepStarts(PositionRuns runs, int[] pairRuns, int[] starts, int count, int shift) {
        MemorySegment mapped = memory;
        int kept = 0;
        for (int i = 0; i < count; i++) {
            int run = pairRuns[i];
            int start = starts[i];
            pairRuns[kept] = run;
            starts[kept] = start;
            kept += PackedBits.oneIfContains(
                    mapped, runs.places[run], runs.widths[run], runs.counts[run], start + shift);
        }
        return kept;
    }
}
