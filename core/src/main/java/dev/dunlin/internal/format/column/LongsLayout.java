package dev.dunlin.internal.format.column;

import dev.dunlin.internal.base.codec.BitWriter;
import dev.dunlin.internal.base.codec.PackedBits;
import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.simd.Kernels;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Where an array of {@link Longs} lies in a file. Its elements lie back to back, low bits first.
 *
 * <pre>
 * width 0 to 32   that many bits each, without sign
 * width 64        i64 each, from a multiple of 8 bytes
 * width 255       no bytes: each element is its own index
 * </pre>
 */
public record LongsLayout(long size, int width, long offset) {
    static final int IDENTITY = 255;
    static final LongsLayout EMPTY = new LongsLayout(0, IDENTITY, 0);

    long bytes() {
        return width == IDENTITY ? 0 : PackedBits.bytesOf(size, width);
    }

    Longs open(MappedFile file) {
        return width == IDENTITY ? Longs.identity(size) : new Reader(file, this);
    }

    void write(Output output) throws IOException {
        output.writeVarying(size);
        output.writeByte(width);
        output.writeVarying(offset);
    }

    static LongsLayout read(Input input) {
        return new LongsLayout(input.readVarying(), input.readByte(), input.readVarying());
    }

    /** Reads a {@link LongsLayout} straight from the mapping, having checked its checksums at the first use. */
    private static final class Reader extends Longs {
        private final MappedFile file;
        private final MemorySegment memory;
        private final long offset;
        private final long end;
        private final int width;
        private final long mask;

        /** Threads race on this freely: the worst outcome is a second check. */
        private boolean verified;

        Reader(MappedFile file, LongsLayout layout) {
            super(layout.size());
            this.file = file;
            memory = file.memory();
            offset = layout.offset();
            end = offset + layout.bytes();
            width = layout.width();
            mask = width == Long.SIZE ? -1 : ~(-1L << width);
        }

        private void verify() {
            if (!verified) {
                file.verify(offset, end);
                verified = true;
            }
        }

        @Override
        public long get(long index) {
            verify();
            return read(index);
        }

        private long read(long index) {
            long bit = index * width;
            return Memory.longAt(memory, offset + (bit >>> 3)) >>> (bit & 7) & mask;
        }

        @Override
        public void gather(long[] indexes, int count) {
            verify();
            for (int i = 0; i < count; i++) {
                indexes[i] = read(indexes[i]);
            }
        }

        @Override
        public void tally(int[] indexes, int count, int[] counts) {
            verify();
            for (int i = 0; i < count; i++) {
                counts[(int) read(indexes[i])]++;
            }
        }

        @Override
        protected void matchWords(long from, int count, long low, long high, long[] words, int at) {
            verify();
            long start = offset + from / Byte.SIZE * width;
            long first = Math.max(low, 0);
            long last = Math.min(high, mask);
            if (width == Long.SIZE) {
                Kernels.BEST.matchLongs(memory, start, low, high - low, words, at, count);
            } else if (first > last || last - first == mask) {
                Arrays.fill(words, at, at + count, first > last ? 0 : -1);
            } else {
                Kernels.BEST.matchPacked(memory, start, width, (int) first, (int) (last - first), words, at, count);
            }
        }
    }

    /** Collects longs on disk until their width is known, then writes a {@link LongsLayout} and starts again. */
    static final class LongsWriter {
        /** Receives the elements in order. */
        @FunctionalInterface
        interface Sink {
            void accept(long element) throws IOException;
        }

        private static final VarHandle WORDS =
                MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

        private final SpillBuffer spill;
        private final BitWriter bits = new BitWriter();
        private final int[] piece = new int[1024];
        private int pieceLength;
        private long size;

        /** How many of the first elements are their own indexes. Those are not spilled. */
        private long implied;

        private long allBits;

        LongsWriter(SpillBuffers spills, String purpose) {
            spill = spills.add(purpose);
        }

        void add(long element) throws IOException {
            if (implied == size && element == size) {
                implied++;
            } else {
                spill.writeLong(element);
            }
            allBits |= element;
            size++;
        }

        long size() {
            return size;
        }

        boolean isIdentity() {
            return implied == size;
        }

        LongsLayout finish(Output output) throws IOException {
            return finish(output, -1);
        }

        /** Keeps only the masked bits of each element, unless all are their own indexes. */
        LongsLayout finish(Output output, long mask) throws IOException {
            long count = size;
            if (isIdentity()) {
                clear();
                return new LongsLayout(count, IDENTITY, 0);
            }
            int width = (allBits & mask) >>> Integer.SIZE == 0 ? BitWriter.widthOf((int) (allBits & mask)) : Long.SIZE;
            output.align(Long.BYTES);
            long offset = output.position();
            if (width == Long.SIZE) {
                readBack(element -> output.writeLong(element & mask));
            } else {
                readBack(element -> append(output, (int) (element & mask), width));
                bits.pack(output, piece, pieceLength, width);
                pieceLength = 0;
            }
            return new LongsLayout(count, width, offset);
        }

        private void append(Output output, int element, int width) throws IOException {
            piece[pieceLength++] = element;
            if (pieceLength == piece.length) {
                bits.append(output, piece, 0, pieceLength, width);
                pieceLength = 0;
            }
        }

        /** Passes everything to the reader, and starts again empty. */
        void readBack(Sink sink) throws IOException {
            for (long index = 0; index < implied; index++) {
                sink.accept(index);
            }
            spill.readBack((bytes, length) -> {
                for (int at = 0; at < length; at += Long.BYTES) {
                    sink.accept((long) WORDS.get(bytes, at));
                }
            });
            clear();
        }

        void clear() throws IOException {
            spill.clear();
            size = 0;
            implied = 0;
            allBits = 0;
        }
    }
}
