package dev.dunlin.internal.format.terms;

import dev.dunlin.internal.base.codec.FrontCoder;
import dev.dunlin.internal.base.io.Input;
import dev.dunlin.internal.base.io.Output;
import java.io.IOException;

/**
 * Where a field's dictionary lies. Terms are sorted by their bytes, in blocks of 16.
 *
 * <pre>
 * blocks   for each: where its first term's list starts : varying
 *                    for each term: the term | its list's size : varying | its list's bytes : varying
 * term     bytes shared with the one before : 4 bits | bytes that follow : 4 bits | those bytes
 *          or, as a block's first always is: 0xFF | the term as a {@link FrontCoder} has it
 * keys     for each block: its first term's first 8 bytes, as a big-endian number padded with zeros : i64
 * offsets  for each block, and for their end: the distance from the first block : i64
 * summary  every 32nd key : i64
 * </pre>
 *
 * Lists lie back to back in term order. The summary is small enough to stay in the cache, and leaves a stretch of keys
 * and offsets that can be fetched at once. So a look-up waits for memory twice: for that stretch, and for the block.
 * Format version 1 has only the second form of a term, without the 0xFF.
 */
public record DictionaryLayout(long termCount, long blocksOffset, long keysOffset) {
    static final int BLOCK_TERMS = 16;
    static final int STRETCH_BLOCKS = 32;
    static final int LONG_LENGTHS = 0xFF;

    long blockCount() {
        return (termCount + BLOCK_TERMS - 1) / BLOCK_TERMS;
    }

    long offsetsOffset() {
        return keysOffset + blockCount() * Long.BYTES;
    }

    long stretchCount() {
        return (blockCount() + STRETCH_BLOCKS - 1) / STRETCH_BLOCKS;
    }

    long summaryOffset() {
        return offsetsOffset() + (blockCount() + 1) * Long.BYTES;
    }

    public long end() {
        return summaryOffset() + stretchCount() * Long.BYTES;
    }

    static long keyOf(byte[] term, int offset, int length) {
        long key = 0;
        for (int i = 0; i < Math.min(length, Long.BYTES); i++) {
            key |= (term[offset + i] & 0xFFL) << (56 - 8 * i);
        }
        return key;
    }

    public void write(Output output) throws IOException {
        output.writeVarints(termCount, blocksOffset, keysOffset);
    }

    public static DictionaryLayout read(Input input) {
        return new DictionaryLayout(input.readVarying(), input.readVarying(), input.readVarying());
    }
}
