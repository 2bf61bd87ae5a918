package dev.dunlin.internal.base.simd;

import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.util.Blocks;
import java.lang.foreign.MemorySegment;

/** The plain twin of {@link VectorKernels}. */
public final class ScalarKernels implements Kernels {
    @Override
    public int vectorBits() {
        return 0;
    }

    @Override
    public void unpack(MemorySegment memory, long offset, int width, int count, int base, int[] values, int at) {
        long mask = (1L << width) - 1;
        long bit = 0;
        for (int i = 0; i < count; i++, bit += width) {
            values[at + i] = base + (int) (Memory.longAt(memory, offset + (bit >>> 3)) >>> (bit & 7) & mask);
        }
    }

    @Override
    public void unpackRows(
            MemorySegment memory,
            long offset,
            int width,
            int groups,
            int previous,
            boolean ordered,
            int[] values,
            int at) {
        long rowBytes = GapRows.rowBytes(groups, width);
        long mask = (1L << width) - 1;
        int value = previous;
        for (int group = 0, bit = 0; group < GapRows.GROUPS; group++, bit += width) {
            long place = offset + (GapRows.COUNT - 1) * rowBytes + (bit >>> 3);
            for (int i = 0; i < GapRows.COUNT; i++, place -= rowBytes) {
                value += group < groups ? (int) (Memory.longAt(memory, place) >>> (bit & 7) & mask) : 0;
                values[at + (ordered ? group * GapRows.COUNT + i : i * GapRows.GROUPS + group)] = value;
            }
        }
    }

    @Override
    public int findInRows(
            int[] rows, int length, int first, int[] candidates, int from, int to, long[] marks, int[] indexes) {
        int i = from;
        for (int index = 0, last = GapRows.value(rows, length - 1); i < to && candidates[i] <= last; i++) {
            while (GapRows.value(rows, index | (GapRows.COUNT - 1)) < candidates[i]) {
                index = (index | (GapRows.COUNT - 1)) + 1;
            }
            while (GapRows.value(rows, index) < candidates[i]) {
                index++;
            }
            indexes[i] = first + index;
            marks[i >>> 6] |= (long) Blocks.oneIfEqual(GapRows.value(rows, index), candidates[i]) << i;
        }
        return i;
    }

    @Override
    public void runningSum(int[] values, int count, int start) {
        int sum = start;
        for (int i = 0; i < count; i++) {
            sum += values[i];
            values[i] = sum;
        }
    }

    @Override
    public int firstAtLeast(MemorySegment memory, long offset, int from, int target) {
        int index = from;
        while (Memory.intAt(memory, offset + (long) index * Integer.BYTES) < target) {
            index++;
        }
        return index;
    }

    @Override
    public int countBelow(int[] block, int limit) {
        int count = 0;
        for (int step = Blocks.SIZE / 2; step > 0; step >>= 1) {
            count += step & ((block[count + step - 1] - limit) >> 31);
        }
        return count + ((block[count] - limit) >>> 31);
    }

    @Override
    public int selectAtLeast(double[] values, int count, double floor, int[] indexes) {
        int selected = 0;
        for (int i = 0; i < count; i++) {
            indexes[selected] = i;
            selected += values[i] >= floor ? 1 : 0;
        }
        return selected;
    }

    @Override
    public void combine(WordOperation operation, MemorySegment memory, long offset, long[] words, int count) {
        for (int i = 0; i < count; i++) {
            long word = Memory.longAt(memory, offset + (long) i * Long.BYTES);
            words[i] = switch (operation) {
                case COPY -> word;
                case AND -> words[i] & word;
                case OR -> words[i] | word;
                case AND_NOT -> words[i] & ~word;
            };
        }
    }

    @Override
    public void listBits(long word, int base, int[] values, int at) {
        SetBits.inFours(word, base, values, at);
    }

    @Override
    public int bitCount(long[] words, int count) {
        int bits = 0;
        for (int i = 0; i < count; i++) {
            bits += Long.bitCount(words[i]);
        }
        return bits;
    }

    @Override
    public long equalBytes(byte[] bytes, int from, byte value) {
        long bits = 0;
        for (int i = 0; i < Long.SIZE; i++) {
            bits |= (long) Blocks.oneIfEqual(bytes[from + i], value) << i;
        }
        return bits;
    }

    @Override
    public long nonZero(long[] words, int from) {
        long bits = 0;
        for (int i = 0; i < Long.SIZE; i++) {
            bits |= (words[from + i] | -words[from + i]) >>> 63 << i;
        }
        return bits;
    }

    @Override
    public long reaching(WeightedBytes sum, int first, int threshold) {
        long bits = 0;
        for (int i = 0; i < Long.SIZE; i++) {
            int total = 0;
            for (int array = 0; array < sum.size; array++) {
                total += sum.weights[array] * Memory.unsignedByte(sum.memories[array], sum.offsets[array] + first + i);
            }
            bits |= (total >= threshold ? 1L : 0L) << i;
        }
        return bits;
    }

    @Override
    public void matchPacked(
            MemorySegment memory, long offset, int width, int low, int span, long[] words, int at, int count) {
        long bit = offset * Byte.SIZE;
        for (int word = at; word < at + count; word++) {
            long passed = 0;
            for (int i = 0; i < Long.SIZE; i++, bit += width) {
                int value = (int) (Memory.longAt(memory, bit >>> 3) >>> (bit & 7) & ~(-1L << width));
                passed |= (Integer.compareUnsigned(value - low, span) <= 0 ? 1L : 0L) << i;
            }
            words[word] = passed;
        }
    }

    @Override
    public void matchLongs(MemorySegment memory, long offset, long low, long span, long[] words, int at, int count) {
        long place = offset;
        for (int word = at; word < at + count; word++) {
            long passed = 0;
            for (int i = 0; i < Long.SIZE; i++, place += Long.BYTES) {
                passed |= (Long.compareUnsigned(Memory.longAt(memory, place) - low, span) <= 0 ? 1L : 0L) << i;
            }
            words[word] = passed;
        }
    }
}
