package dev.dunlin.internal.base.simd;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.simd.KernelChoice.VectorWidth;
import dev.dunlin.internal.base.util.Blocks;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The kernels in use against their plain twin. The build runs this at every vector width, and without the module. */
class KernelTest {
    private final Kernels plain = new ScalarKernels();
    private final Random random = new Random(1);

    private MemorySegment randomBytes(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return Arena.ofAuto().allocateFrom(ValueLayout.JAVA_BYTE, bytes);
    }

    static IntStream widths() {
        return IntStream.rangeClosed(0, 32);
    }

    @Test
    void theKernelsInUseAreThoseThatTheRunAskedFor() {
        Integer forced = Integer.getInteger(KernelChoice.PROPERTY);
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            assertEquals(0, Kernels.BEST.vectorBits());
        } else {
            assertEquals(forced != null ? forced : VectorWidth.bits(), Kernels.BEST.vectorBits());
        }
    }

    @ParameterizedTest
    @MethodSource("widths")
    void unpackingReadsValuesBitByBitAsTheTwinDoes(int width) {
        for (int count = 0; count <= Blocks.SIZE; count++) {
            int offset = random.nextInt(9);
            int base = random.nextInt();
            // Only the promised 64 bytes follow the values, so a longer overrun fails the bounds check.
            MemorySegment memory = randomBytes(offset + (count * width + 7) / 8 + 64);
            int[] expected = new int[count];
            for (int bit = 0; bit < count * width; bit++) {
                expected[bit / width] |= (Memory.unsignedByte(memory, offset + bit / 8) >> bit % 8 & 1) << bit % width;
            }
            Arrays.setAll(expected, i -> expected[i] + base);
            for (Kernels kernels : List.of(plain, Kernels.BEST)) {
                int[] values = new int[(count + 15) & ~15];
                kernels.unpack(memory, offset, width, count, base, values, 0);
                assertArrayEquals(expected, Arrays.copyOf(values, count), count + " values");
            }
        }
    }

    @Test
    void runningSumsAgree() {
        for (int count = 0; count <= Blocks.SIZE; count++) {
            int[] expected = random.ints(Blocks.SIZE, 0, 1 << 20).toArray();
            int[] actual = expected.clone();
            plain.runningSum(expected, count, -1);
            Kernels.BEST.runningSum(actual, count, -1);
            assertArrayEquals(Arrays.copyOf(expected, count), Arrays.copyOf(actual, count));
        }
    }

    @Test
    void searchesAgreeWithBinarySearch() {
        for (int round = 0; round < 50; round++) {
            int[] block =
                    random.ints(0, 600).distinct().limit(Blocks.SIZE).sorted().toArray();
            int[] candidates =
                    random.ints(Blocks.SIZE, 0, block[Blocks.SIZE - 1] + 1).toArray();
            MemorySegment memory =
                    Arena.ofAuto().allocateFrom(ValueLayout.JAVA_INT, Arrays.copyOf(block, Blocks.BUFFER));
            for (Kernels kernels : List.of(plain, Kernels.BEST)) {
                assertEquals(Blocks.SIZE, kernels.countBelow(block, 600));
                for (int i = 3; i < Blocks.SIZE; i++) {
                    int found = Arrays.binarySearch(block, candidates[i]);
                    int expected = found < 0 ? ~found : found;
                    assertEquals(expected, kernels.countBelow(block, candidates[i]));
                    assertEquals(
                            expected, kernels.firstAtLeast(memory, 0, random.nextInt(expected + 1), candidates[i]));
                }
            }
        }
    }

    @Test
    void bitmapWordsCombineAndCountAlike() {
        for (WordOperation operation : WordOperation.values()) {
            for (int count = 0; count < 40; count++) {
                MemorySegment memory = randomBytes(8 + count * 8 + 64);
                long[] expected = random.longs(48).toArray();
                long[] actual = expected.clone();
                plain.combine(operation, memory, 8, expected, count);
                Kernels.BEST.combine(operation, memory, 8, actual, count);
                assertArrayEquals(Arrays.copyOf(expected, count), Arrays.copyOf(actual, count), operation.name());
                assertEquals(
                        BitSet.valueOf(Arrays.copyOf(expected, count)).cardinality(),
                        Kernels.BEST.bitCount(actual, count));
            }
        }
    }

    @Test
    void exactlyTheCandidatesThatRowsHoldAreFound() {
        for (int round = 0; round < 300; round++) {
            int length = 1 + random.nextInt(3 * Blocks.SIZE);
            int range = (length + 2) << random.nextInt(5);
            int base = round % 2 == 0 ? 0 : Integer.MAX_VALUE - range;
            int[] values = random.ints(base, base + range)
                    .distinct()
                    .limit(length)
                    .sorted()
                    .toArray();
            int[] wanted = random.ints(1 + random.nextInt(Blocks.BATCH), base, values[length - 1] + 1)
                    .distinct()
                    .sorted()
                    .toArray();
            int[] candidates = Arrays.copyOf(wanted, wanted.length + 16);
            Arrays.fill(candidates, wanted.length, candidates.length, Integer.MAX_VALUE);
            for (Kernels kernels : List.of(plain, Kernels.BEST)) {
                long[] marks = new long[Blocks.BATCH / Long.SIZE];
                int[] indexes = new int[Blocks.BUFFER];
                int[] rows = new int[2 * Blocks.SIZE + 2];
                for (int first = 0, from = 0; first < length; first += 2 * Blocks.SIZE) {
                    int end = Math.min(length, first + 2 * Blocks.SIZE);
                    for (int block = first; block < end; block += Blocks.SIZE) {
                        unpackRows(kernels, values, block, 31, false, rows, block - first);
                    }
                    from = kernels.findInRows(
                            rows, end - first, first, candidates, from, wanted.length, marks, indexes);
                }
                BitSet found = BitSet.valueOf(marks);
                for (int i = 0; i < Blocks.BATCH; i++) {
                    int expected = i < wanted.length ? Math.max(-1, Arrays.binarySearch(values, wanted[i])) : -1;
                    assertEquals(expected, found.get(i) ? indexes[i] : -1);
                }
            }
        }
    }

    @Test
    void rowsOfEveryWidthAndLengthComeOutInOrder() {
        for (int width = 1; width < Integer.SIZE; width++) {
            for (int count = 1; count <= Blocks.SIZE; count += 1 + random.nextInt(6)) {
                int[] values =
                        random.ints(count, 1, 1 << Math.min(width, 23) | 2).toArray();
                values[random.nextInt(count)] = 1 << (width - 1);
                for (int i = 0, sum = -1; i < count; i++) {
                    sum += Math.min(values[i], ~(-1 << width));
                    values[i] = sum;
                }
                for (Kernels kernels : List.of(plain, Kernels.BEST)) {
                    int[] ordered = new int[3 + Blocks.SIZE];
                    unpackRows(kernels, values, 0, width, true, ordered, 3);
                    assertArrayEquals(values, Arrays.copyOfRange(ordered, 3, 3 + count), width + " bits");
                }
            }
        }
    }

    /** Stores the block that starts at an index bit by bit, with any bytes after it, and has the kernel read it. */
    private void unpackRows(Kernels kernels, int[] values, int first, int width, boolean ordered, int[] rows, int at) {
        int count = Math.min(Blocks.SIZE, values.length - first);
        int rowBytes = ((count + 7) / 8 * width + 7) / 8;
        int previous = first == 0 ? -1 : values[first - 1];
        BitSet bits = new BitSet();
        for (int i = 0; i < count; i++) {
            int gap = values[first + i] - (i == 0 ? previous : values[first + i - 1]);
            for (int bit = 0; bit < width; bit++) {
                bits.set((7 - i % 8) * rowBytes * 8 + i / 8 * width + bit, (gap >> bit & 1) != 0);
            }
        }
        MemorySegment memory = randomBytes(8 * rowBytes + 64);
        memory.copyFrom(MemorySegment.ofArray(Arrays.copyOf(bits.toByteArray(), 8 * rowBytes)));
        kernels.unpackRows(memory, 0, width, GapRows.groups(count), previous, ordered, rows, at);
    }

    @Test
    void selectionKeepsTheValuesThatReachTheFloor() {
        for (int count = 0; count <= Blocks.SIZE; count++) {
            double[] values = random.ints(Blocks.BUFFER, 0, 5).asDoubleStream().toArray();
            double floor = random.nextInt(6);
            int[] expected =
                    IntStream.range(0, count).filter(i -> values[i] >= floor).toArray();
            for (Kernels kernels : List.of(plain, Kernels.BEST)) {
                int[] indexes = new int[Blocks.BUFFER];
                int selected = kernels.selectAtLeast(values, count, floor, indexes);
                assertArrayEquals(expected, Arrays.copyOf(indexes, selected));
            }
        }
    }

    @Test
    void setBitsAreListedAtEveryDensity() {
        for (int round = 0; round < 500; round++) {
            long word = random.longs(round % 6).reduce(-1L, (one, other) -> one & other);
            int[] expected = BitSet.valueOf(new long[] {word}).stream()
                    .map(bit -> 640 + bit)
                    .toArray();
            int[] actual = new int[3 + expected.length + 16];
            assertEquals(3 + expected.length, SetBits.append(word, 640, actual, 3));
            assertArrayEquals(expected, Arrays.copyOfRange(actual, 3, 3 + expected.length));
        }
    }

    @Test
    void wordsThatAreNotZeroAreFound() {
        long[] words =
                random.longs(200, 0, 128).map(bit -> bit < 64 ? 1L << bit : 0).toArray();
        for (int from = 0; from + Long.SIZE <= words.length; from++) {
            long expected = 0;
            for (int i = 0; i < Long.SIZE; i++) {
                expected |= words[from + i] != 0 ? 1L << i : 0;
            }
            assertEquals(expected, plain.nonZero(words, from));
            assertEquals(expected, Kernels.BEST.nonZero(words, from));
        }
    }

    @Test
    void bytesEqualToAValueAreMarked() {
        byte[] bytes = new byte[200];
        for (int round = 0; round < 300; round++) {
            random.nextBytes(bytes);
            int from = random.nextInt(bytes.length - Long.SIZE + 1);
            byte value = bytes[from + random.nextInt(Long.SIZE)];
            long expected = 0;
            for (int i = 0; i < Long.SIZE; i++) {
                expected |= bytes[from + i] == value ? 1L << i : 0;
            }
            assertEquals(expected, plain.equalBytes(bytes, from, value));
            assertEquals(expected, Kernels.BEST.equalBytes(bytes, from, value));
        }
    }

    @Test
    void weightedSumsOfBytesAreComparedExactly() {
        MemorySegment memory = randomBytes(512);
        WeightedBytes sum = new WeightedBytes();
        for (int round = 0; round < 300; round++) {
            sum.clear();
            int arrays = random.nextInt(WeightedBytes.CAPACITY + 1);
            int first = random.nextInt(100);
            long[] totals = new long[Long.SIZE];
            for (int array = 0; array < arrays; array++) {
                int offset = random.nextInt(300);
                int weight = random.nextInt((1 << 23) / arrays);
                sum.add(memory, offset, weight);
                for (int i = 0; i < totals.length; i++) {
                    totals[i] += (long) weight * (memory.get(ValueLayout.JAVA_BYTE, offset + first + i) & 0xFF);
                }
            }
            int threshold = (int) totals[random.nextInt(totals.length)] + random.nextInt(2);
            long expected = 0;
            for (int i = 0; i < totals.length; i++) {
                expected |= totals[i] >= threshold ? 1L << i : 0;
            }
            assertEquals(expected, plain.reaching(sum, first, threshold));
            assertEquals(expected, Kernels.BEST.reaching(sum, first, threshold));
        }
    }
}
