package dev.dunlin.internal.io;

import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteOrder;

/**
 * Bounds-checked little-endian reads of mapped memory, at any alignment. Pass it no other kind of segment: every hot
 * loop shares these methods' type profile, and is compiled for the kinds that they have seen.
 */
public final class Memory {
    private static final ValueLayout.OfInt INT = ValueLayout.JAVA_INT_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);
    private static final ValueLayout.OfLong LONG = ValueLayout.JAVA_LONG_UNALIGNED.withOrder(ByteOrder.LITTLE_ENDIAN);

    private Memory() {}

    public static int unsignedByte(MemorySegment memory, long offset) {
        return memory.get(ValueLayout.JAVA_BYTE, offset) & 0xFF;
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
}
