package dev.dunlin.internal.base.simd;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Calls the kernels of a search until the optimizing compiler has taken them up. Before that, vector code is tens of
 * times slower than plain code. Real queries would take seconds to make as many calls.
 */
public final class KernelWarmup {
    /** How much of the memory is read. */
    public static final int BYTES = 64 << 10;

    private static final int ROUNDS = 6000;

    /** More haste would have the compiler spend its time on the Vector API's own plain loops, which are soon unused. */
    private static final long PAUSE_NS = 100_000;

    private static final int BLOCK = 128;
    private static final int WORDS = 64;

    private static final ValueLayout.OfInt INT = ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

    private KernelWarmup() {}

    /** The memory may hold anything. It must be mapped as a segment's is, since a kernel is compiled for one kind. */
    public static void run(Kernels kernels, MemorySegment memory, BooleanSupplier stop) {
        SplittableRandom random = new SplittableRandom(1);
        int[] values = new int[2 * BLOCK];
        int[] rows = new int[2 * BLOCK];
        int[] ascending = IntStream.range(0, 2 * BLOCK).map(i -> 3 * i).toArray();
        int[] candidates = IntStream.range(0, 2 * BLOCK).map(i -> 7 * i + 1).toArray();
        double[] scores = random.doubles(2 * BLOCK).toArray();
        long[] words = new long[2 * WORDS];
        byte[] bytes = new byte[2 * BLOCK];
        random.nextBytes(bytes);
        WeightedBytes sum = new WeightedBytes();
        sum.add(memory, 0, 3);
        sum.add(memory, BYTES / 2, 2);
        WordOperation[] operations = WordOperation.values();
        for (int round = 0; round < ROUNDS && !stop.getAsBoolean(); round++) {
            long offset = random.nextInt(BYTES / 2);
            int count = 1 + random.nextInt(BLOCK);
            kernels.unpack(memory, offset, random.nextInt(33), count, round, values, 0);
            kernels.unpackRows(
                    memory, offset, 1 + random.nextInt(8), GapRows.groups(count), -1, round % 2 == 0, rows, 0);
            kernels.findInRows(rows, count, round, candidates, 0, 1 + random.nextInt(BLOCK), words, values);
            kernels.countBelow(ascending, random.nextInt(3 * BLOCK));
            kernels.selectAtLeast(scores, count, random.nextDouble(), values);
            kernels.runningSum(values, count, round);
            // Some value reaches the highest of the first few, however they are ordered.
            int highest = Integer.MIN_VALUE;
            for (int i = 0; i <= count / 4; i++) {
                highest = Math.max(highest, memory.get(INT, offset + (long) i * Integer.BYTES));
            }
            kernels.firstAtLeast(memory, offset, 0, highest);
            kernels.combine(operations[round % operations.length], memory, offset, words, WORDS);
            kernels.bitCount(words, 1 + count / 2);
            kernels.nonZero(words, 0);
            kernels.listBits(random.nextLong(), round, values, 0);
            kernels.equalBytes(bytes, count / 2, (byte) round);
            kernels.reaching(sum, count, random.nextInt(1000));
            kernels.matchPacked(memory, offset, 1 + random.nextInt(32), round, count, words, 0, 2);
            LockSupport.parkNanos(PAUSE_NS);
        }
    }
}
