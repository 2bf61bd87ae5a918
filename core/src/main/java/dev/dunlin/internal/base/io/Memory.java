package dev.dunlin.internal.base.io;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;

/**
 * Bounds-checked little-endian reads of off-heap memory, at any alignment. Pass it only plain native segments: every
 * hot loop shares these methods' type profile, and is compiled for the kinds that they have seen.
 */
public final class Memory {
    private static final ValueLayout.OfChar CHAR = ValueLayout.JAVA_CHAR_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
    private static final ValueLayout.OfInt INT = ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
    private static final ValueLayout.OfLong LONG = ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

    private static final int CACHE_LINE_BYTES = 64;

    private Memory() {}

    public static int unsignedByte(MemorySegment memory, long offset) {
        return memory.get(ValueLayout.JAVA_BYTE, offset) & 0xFF;
    }

    public static int unsignedShort(MemorySegment memory, long offset) {
        return memory.get(CHAR, offset);
    }

    public static int intAt(MemorySegment memory, long offset) {
        return memory.get(INT, offset);
    }

    public static long longAt(MemorySegment memory, long offset) {
        return memory.get(LONG, offset);
    }

    public static void copy(MemorySegment memory, long offset, byte[] target, int targetOffset, int length) {
        MemorySegment.copy(memory, ValueLayout.JAVA_BYTE, offset, target, targetOffset, length);
    }

    /**
     * Reads a byte of each cache line from one offset up to another. Java cannot prefetch, but in a loop this short the
     * processor has many misses under way at once. Store the result, or the compiler drops the loads.
     */
    public static int touch(MemorySegment memory, long from, long to) {
        int sum = 0;
        for (long offset = from & -CACHE_LINE_BYTES; offset < to; offset += CACHE_LINE_BYTES) {
            sum += memory.get(ValueLayout.JAVA_BYTE, offset);
        }
        return sum;
    }
}
