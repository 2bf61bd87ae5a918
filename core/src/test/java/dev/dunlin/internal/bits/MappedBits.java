package dev.dunlin.internal.bits;

import dev.dunlin.internal.io.SpillBuffer;
import dev.dunlin.internal.io.SpillBuffers;
import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;

/** Turns written bits into memory that can be read. */
public final class MappedBits {
    private MappedBits() {}

    public static BitInput read(BitOutput bits) throws IOException {
        try (SpillBuffers spills = SpillBuffers.inMemory()) {
            SpillBuffer bytes = spills.add("bits");
            bits.finishTo(bytes);
            MemorySegment memory = Arena.ofAuto().allocate(bytes.position() + Long.BYTES);
            ByteBuffer target = memory.asByteBuffer();
            bytes.readBack((piece, length) -> target.put(piece, 0, length));
            return new BitInput().moveTo(memory, 0);
        }
    }
}
