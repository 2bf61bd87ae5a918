package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.codec.BitWriter;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.simd.GapRows;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.segment.scoring.BestRanks;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Writes lists one after another: {@link #start}, {@link #add} for each document in order, {@link #finish}. A list of
 * one block is laid out as {@link ShortList} says, and a longer one as {@link LongLayout} does.
 */
public final class PostingsWriter {
    private final Output output;

    private final BlockBuffer block;
    private final SpillBuffer counts;
    private final SpillBuffer documents;
    private final SpillBuffer widthSums;
    private final SpillBuffer directory;
    private final SpillBuffer lastDocuments;

    private final SpillBuffer partBounds;
    private final SpillBuffer blockBounds;
    private final BestRanks best = new BestRanks();
    private final BitmapList.Writer bitmapWriter;
    private final BitWriter bits = new BitWriter();
    private final int[] values = new int[Blocks.SIZE];

    private final long[] marks = new long[Blocks.PARTS];

    /** A block's entry in the directory, and the bits that each of its numbers needs in any block so far. */
    private final long[] entry = new long[3];

    private final int[] entryBits = {Integer.SIZE, 0, 0};

    private int entryField;
    private int documentCount;
    private long start;
    private boolean bitmap;
    private int size;
    private int previousLast;
    private int widthSum;

    public PostingsWriter(Output output, SpillBuffers spills, int documentCount) {
        this.output = output;
        this.documentCount = documentCount;
        block = new BlockBuffer(spills);
        counts = spills.add("counts");
        documents = spills.add("documents");
        widthSums = spills.add("width-sums");
        directory = spills.add("directory");
        lastDocuments = spills.add("last-documents");

        partBounds = spills.add("part-bounds");
        blockBounds = spills.add("block-bounds");
        bitmapWriter = new BitmapList.Writer(documents, spills);
    }

    /** Goes on with the lists of a segment of another size. */
    public void setDocumentCount(int count) {
        documentCount = count;
    }

    /** Says whether the lists that follow drop the positions of their occurrences. */
    public void omitPositions(boolean omitted) {
        block.omitsPositions = omitted;
    }

    /** Returns whether a list of this size becomes a bitmap. */
    public boolean isDense(long listSize) {
        return listSize > Blocks.SIZE && listSize * LongLayout.BITMAP_SPARSITY >= documentCount;
    }

    /** Starts a list. Its size may be an overestimate, as long as {@link #isDense} is right about it. */
    public void start(long listSize) {
        start = output.position();
        bitmap = isDense(listSize);
        size = 0;
        previousLast = -1;
        widthSum = 0;
    }

    /** Adds a posting, with its document's inverse norm at the segment's own average length. A list has positions in all its postings or in none. */
    public void add(int document, int count, float inverseNorm, int @Nullable [] positions) throws IOException {
        if (block.size == Blocks.SIZE) {
            writeBlock();
        }
        block.add(document, count, inverseNorm, positions);
    }

    /** Adds occurrences instead of whole postings. Those of one document may come in several batches. */
    public void add(Occurrences batch, int from, int to) throws IOException {
        for (int next = from; next < to; ) {
            int end = Math.min(to, next + Occurrences.CAPACITY);
            next = block.add(batch, next, end);
            if (next < end) {
                writeBlock();
            }
        }
    }

    /** Ends the list and returns its size. An empty list writes nothing. */
    public int finish() throws IOException {
        if (size > 0) {
            writeBlock();
            writeStreams();
        } else if (block.size > 0) {
            writeShortList();
        }
        return size;
    }

    private void writeShortList() throws IOException {
        block.rate();
        size = block.size;
        for (int i = 0; i < size; i++) {
            values[i] = block.documents[i] - (i == 0 ? 0 : block.documents[i - 1] + 1);
        }
        int gapWidth = BitWriter.widthOf(values, size);
        int countWidth = block.countWidth(0, size);
        int header = ShortList.header(block.bound(0, size), gapWidth, countWidth, block.positionWidth(0, size));
        bits.append(output, header, ShortList.HEADER_BITS);
        bits.append(output, values, 0, size, gapWidth);
        bits.endByte();
        bits.append(output, block.extras, 0, size, countWidth);
        bits.endByte();
        block.divide(Blocks.SIZE, marks);
        block.finish(bits, output);
    }

    private void writeBlock() throws IOException {
        block.rate();
        size += block.size;
        if (bitmap) {
            bitmapWriter.add(block.documents, block.saturations, block.size);
        } else {
            writeGaps();
        }
        previousLast = block.documents[block.size - 1];
        lastDocuments.writeInt(previousLast);
        int markWidth = writeMarks();
        entry[2] = (output.position() - start) << LongLayout.MARK_WIDTH_BITS | markWidth;
        writeCounts();
        for (int i = 0; i < entry.length; i++) {
            directory.writeLong(entry[i]);
            entryBits[i] = Math.max(entryBits[i], BitWriter.widthOf(entry[i]));
        }
        writeBounds();
        block.finish(bits, output);
    }

    private void writeBounds() throws IOException {
        long parts = 0;
        int highest = 0;
        for (int part = 0; part < Blocks.PARTS; part++) {
            int bound = block.bound(part * Blocks.PART, (part + 1) * Blocks.PART);
            parts |= (long) bound << (part * Byte.SIZE);
            highest = Math.max(highest, bound);
        }
        partBounds.writeLong(parts);
        blockBounds.writeByte(highest);
        for (int i = 0; i < block.size; i++) {
            best.add(block.saturations[i]);
        }
    }

    private void writeGaps() throws IOException {
        Arrays.fill(values, 0);
        for (int i = 0, previous = previousLast; i < block.size; previous = block.documents[i++]) {
            values[GapRows.cellOf(i)] = block.documents[i] - previous;
        }
        int width = BitWriter.widthOf(values, Blocks.SIZE);
        for (int row = 0; row < Blocks.SIZE; row += GapRows.GROUPS) {
            bits.append(documents, values, row, row + GapRows.groups(block.size), width);
            bits.endByte();
        }
        bits.finish(documents);
        widthSum += width;
        widthSums.writeInt(widthSum);
    }

    /** Returns their width. */
    private int writeMarks() throws IOException {
        block.divide(Blocks.PART, marks);
        long all = 0;
        for (long mark : marks) {
            all |= mark;
        }
        int width = BitWriter.widthOf(all);
        for (long mark : marks) {
            bits.append(counts, mark, width);
        }
        bits.finish(counts);
        return width;
    }

    /** Also puts their widths and their offset in the entry. */
    private void writeCounts() throws IOException {
        int lowest = block.countWidth(0, Blocks.SIZE) & LongLayout.WIDE_COUNTS;
        entry[0] = 0;
        entry[1] = counts.position() << 1 | lowest / LongLayout.WIDE_COUNTS;
        for (int part = 0, from = 0; from < block.size; part++, from += Blocks.PART) {
            int width = Math.max(lowest, block.countWidth(from, from + Blocks.PART));
            entry[0] |= (long) (width - lowest) << (4 * part);
            bits.append(counts, block.extras, from, Math.min(block.size, from + Blocks.PART), width);
        }
        bits.finish(counts);
    }

    private void writeDirectory() throws IOException {
        entryField = 0;
        directory.readBack((bytes, length) -> {
            ByteBuffer held = ByteBuffer.wrap(bytes, 0, length).order(ByteOrder.LITTLE_ENDIAN);
            for (; held.hasRemaining(); entryField = (entryField + 1) % entry.length) {
                bits.append(output, held.getLong(), entryBits[entryField]);
            }
        });
        bits.finish(output);
    }

    private void writeStreams() throws IOException {
        long countsStart = output.position() - start;
        counts.moveTo(output);
        if (bitmap) {
            bitmapWriter.finish(documentCount);
            output.align(LongLayout.BITMAP_ALIGNMENT);
        }
        long documentsStart = output.position() - start;
        documents.moveTo(output);
        if (!bitmap) {
            output.writeInt(0);
            widthSums.moveTo(output);
        }
        writeDirectory();
        output.writeInt(-1);
        lastDocuments.moveTo(output);

        partBounds.moveTo(output);
        blockBounds.moveTo(output);
        output.writeLong(countsStart);
        bits.append(output, documentsStart, LongLayout.DOCUMENTS_START_BITS);
        bits.append(output, entryBits, 1, entryBits.length, Byte.SIZE);
        Arrays.fill(entryBits, 1, entryBits.length, 0);
        best.finish(values);
        for (int doublings = BestRanks.RANKS - 1; doublings >= 0; doublings--) {
            bits.append(output, values[doublings], Byte.SIZE);
        }
        bits.append(output, LongLayout.VERSION_2 | (bitmap ? LongLayout.BITMAP : 0), Byte.SIZE);
        bits.finish(output);
    }
}
