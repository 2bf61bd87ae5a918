package dev.dunlin.internal.format.terms;

import dev.dunlin.internal.base.io.Memory;
import java.lang.foreign.MemorySegment;

/** Finds a dictionary's blocks by their keys, in the steps that a {@link LookupBatch} takes. Any thread may use it. */
final class BlockIndex {
    private static final int STRETCH_BLOCKS = DictionaryLayout.STRETCH_BLOCKS;

    private final MemorySegment memory;

    // What every look-up needs of the layout, worked out once.
    private final long blocksOffset;
    private final long keysOffset;
    private final long offsetsOffset;
    private final long summaryOffset;
    private final long blockCount;
    private final long stretchCount;

    BlockIndex(MemorySegment memory, DictionaryLayout layout) {
        this.memory = memory;
        blocksOffset = layout.blocksOffset();
        keysOffset = layout.keysOffset();
        offsetsOffset = layout.offsetsOffset();
        summaryOffset = layout.summaryOffset();
        blockCount = layout.blockCount();
        stretchCount = layout.stretchCount();
    }

    long blockStart(long block) {
        return blocksOffset + Memory.longAt(memory, offsetsOffset + block * Long.BYTES);
    }

    long keyOf(long block) {
        return Memory.longAt(memory, keysOffset + block * Long.BYTES);
    }

    /** Returns the last stretch whose first key is not above one, or the first. */
    long stretchOf(long key) {
        return lastNotAbove(summaryOffset, stretchCount, key);
    }

    /** Does the same among the blocks of the stretch that starts with one. */
    long blockOf(long first, long key) {
        return first + lastNotAbove(keysOffset + first * Long.BYTES, Math.min(STRETCH_BLOCKS, blockCount - first), key);
    }

    private long lastNotAbove(long keys, long count, long key) {
        long place = keys;
        for (long left = count; left > 1; left -= left >>> 1) {
            long half = (left >>> 1) * Long.BYTES;
            place += half & (Long.compareUnsigned(Memory.longAt(memory, place + half), key) - 1) >> 31;
        }
        return (place - keys) >>> 3;
    }

    /** Starts the keys of the stretch that starts with a block on their way from memory. */
    int touchStretch(long first) {
        long start = keysOffset + first * Long.BYTES;
        return touchThree(start) + touchThree(start + 127);
    }

    /** Does the same for a block, which seldom takes over three cache lines. */
    int touchBlock(long start) {
        return touchThree(start);
    }

    private int touchThree(long start) {
        return Memory.unsignedByte(memory, Math.min(summaryOffset, start))
                + Memory.unsignedByte(memory, Math.min(summaryOffset, start + 64))
                + Memory.unsignedByte(memory, Math.min(summaryOffset, start + 128));
    }
}
