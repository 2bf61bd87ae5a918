package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.base.codec.BitWriter;
import dev.dunlin.internal.base.codec.PackedBits;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.Blocks;
import dev.dunlin.internal.segment.scoring.Saturation;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/** Collects one block's postings for a {@link PostingsWriter}, and packs its counts and positions. */
final class BlockBuffer {
    private static final int HELD_POSITIONS = 1 << 16;

    final int[] documents = new int[Blocks.SIZE];

    /** Each count minus one. */
    final int[] extras = new int[Blocks.SIZE];

    /** The stored form of each posting's saturation, after {@link #rate()}. */
    final int[] saturations = new int[Blocks.SIZE];

    int size;

    /** Whether the positions that come with occurrences are dropped. */
    boolean omitsPositions;

    private boolean withoutPositions;

    private final int[] lastPositions = new int[Blocks.SIZE];
    private final float[] inverseNorms = new float[Blocks.SIZE];
    private final int[] positions = new int[HELD_POSITIONS];
    private final SpillBuffer earlierPositions;

    private int heldPositions;

    // While the positions are written: the parts that they go to, and what is left of the current one.
    private final int[] partWidths = new int[Blocks.PARTS];
    private final long[] partLengths = new long[Blocks.PARTS];
    private int part;

    BlockBuffer(SpillBuffers spills) {
        earlierPositions = spills.add("positions");
    }

    void add(int document, int count, float inverseNorm, int @Nullable [] source) throws IOException {
        documents[size] = document;
        inverseNorms[size] = inverseNorm;
        extras[size++] = count - 1;
        if (source == null) {
            withoutPositions = true;
            return;
        }
        lastPositions[size - 1] = source[count - 1];
        for (int i = 0; i < count; i++) {
            if (heldPositions == HELD_POSITIONS) {
                spill();
            }
            positions[heldPositions++] = source[i];
        }
    }

    /**
     * Takes a range of at most {@link Occurrences#CAPACITY} occurrences, up to the first that would start another block, and returns that one's index.
     * Whether an occurrence starts a posting cannot be predicted, so nothing branches on it.
     */
    int add(Occurrences batch, int from, int to) throws IOException {
        if (heldPositions > HELD_POSITIONS - Occurrences.CAPACITY) {
            spill();
        }
        int slot = size - 1;
        int last = slot < 0 ? -1 : documents[slot];
        int extra = slot < 0 ? 0 : extras[slot];

        int next = from;
        for (; next < to; next++) {
            int document = batch.documents[next];
            int same = Blocks.oneIfEqual(document, last);
            if (slot - same == Blocks.SIZE - 1) {
                break;
            }
            slot += 1 - same;
            extra = (extra + 1) & -same;
            documents[slot] = document;
            extras[slot] = extra;
            inverseNorms[slot] = batch.inverseNorms[next];
            lastPositions[slot] = batch.positions[next];
            last = document;
        }
        withoutPositions = omitsPositions;
        if (!omitsPositions) {
            System.arraycopy(batch.positions, from, positions, heldPositions, next - from);
            heldPositions += next - from;
        }

        size = slot + 1;
        return next;
    }

    /** Works out the saturations, once the block has all its occurrences. */
    void rate() {
        for (int i = 0; i < size; i++) {
            saturations[i] = Saturation.encode((extras[i] + 1) * inverseNorms[i]);
        }
    }

    /** A block of long documents can have any number of positions, and their width is known only at its end. */
    private void spill() throws IOException {
        for (int i = 0; i < heldPositions; i++) {
            earlierPositions.writeInt(positions[i]);
        }
        heldPositions = 0;
    }

    /** Returns the highest saturation in a range of the postings, or 0 if it lies past them. */
    int bound(int from, int to) {
        int highest = 0;
        for (int i = from; i < Math.min(to, size); i++) {
            highest = Math.max(highest, saturations[i]);
        }
        return highest;
    }

    /** Returns the width of the stored counts in a range of the postings. */
    int countWidth(int from, int to) {
        return widthOf(extras, from, to);
    }

    /** Returns the width of their positions, or 0 if they have none. */
    int positionWidth(int from, int to) {
        return withoutPositions || from >= size ? 0 : Math.max(1, widthOf(lastPositions, from, to));
    }

    private int widthOf(int[] values, int from, int to) {
        int all = 0;
        for (int i = from; i < Math.min(to, size); i++) {
            all |= values[i];
        }
        return BitWriter.widthOf(all);
    }

    /** Cuts the positions into parts of so many postings, and writes a mark for each, as {@link LongLayout} has them. */
    void divide(int partSize, long[] marks) {
        long offset = 0;
        for (int index = 0, from = 0; from < Blocks.SIZE; index++, from += partSize) {
            int width = positionWidth(from, from + partSize);
            long length = 0;
            for (int i = from; i < Math.min(from + partSize, size); i++) {
                length += extras[i] + 1;
            }
            partWidths[index] = width;
            partLengths[index] = length;
            marks[index] = width == 0 ? 0 : offset << LongLayout.POSITION_WIDTH_BITS | width;
            offset += PackedBits.bytesOf(length, width);
        }
    }

    /** Writes the positions as they were divided, which ends the block. */
    void finish(BitWriter bits, Output output) throws IOException {
        part = 0;
        if (earlierPositions.position() > 0) {
            spill();
            earlierPositions.readBack((bytes, length) -> {
                int count = length / Integer.BYTES;
                ByteBuffer.wrap(bytes)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .asIntBuffer()
                        .get(positions, 0, count);
                writePositions(bits, output, count);
            });
        }
        writePositions(bits, output, heldPositions);
        bits.finish(output);
        size = 0;
        heldPositions = 0;
        withoutPositions = false;
    }

    private void writePositions(BitWriter bits, Output output, int count) throws IOException {
        for (int from = 0, length; from < count; from += length) {
            length = (int) Math.min(count - from, partLengths[part]);
            bits.append(output, positions, from, from + length, partWidths[part]);
            partLengths[part] -= length;
            if (partLengths[part] == 0) {
                bits.endByte();
                part++;
            }
        }
    }
}
