package dev.dunlin.internal.ids;

import dev.dunlin.internal.io.Input;
import dev.dunlin.internal.io.Output;
import dev.dunlin.internal.segment.IdKey;
import java.io.IOException;

/**
 * Where a segment's ids lie.
 *
 * <pre>
 * blocks   the ids in document order, front-coded in blocks of 16
 * offsets  for each block, and for their end: where it lies in the file : i64
 * keys     each document's {@link IdKey}, ascending : i64
 * </pre>
 */
public record IdLayout(int documentCount, long blocksOffset, long offsetsOffset) {
    static final int BLOCK_IDS = 16;

    long keysOffset() {
        return offsetsOffset + ((documentCount + BLOCK_IDS - 1L) / BLOCK_IDS + 1) * Long.BYTES;
    }

    public long end() {
        return keysOffset() + (long) documentCount * Long.BYTES;
    }

    public void write(Output output) throws IOException {
        output.writeVarying(documentCount);
        output.writeVarying(blocksOffset);
        output.writeVarying(offsetsOffset);
    }

    public static IdLayout read(Input input) {
        return new IdLayout(input.readVaryingInt(), input.readVarying(), input.readVarying());
    }
}
