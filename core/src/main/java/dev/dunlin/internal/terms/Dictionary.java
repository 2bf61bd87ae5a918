package dev.dunlin.internal.terms;

import dev.dunlin.internal.codec.FrontCoder;
import dev.dunlin.internal.io.Input;
import dev.dunlin.internal.io.MappedFile;
import dev.dunlin.internal.io.Memory;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.internal.util.Scratch;
import java.lang.foreign.MemorySegment;

/** Reads a {@link DictionaryLayout}. Any thread may use it. */
public final class Dictionary {
    private static final Scratch.Key<Input> INPUT = new Scratch.Key<>(Input::new);

    private final MappedFile file;
    private final MemorySegment memory;
    private final DictionaryLayout layout;
    private final long blockCount;

    public Dictionary(MappedFile file, DictionaryLayout layout) {
        this.file = file;
        this.memory = file.memory();
        this.layout = layout;
        this.blockCount = layout.blockCount();
    }

    /** Looks a term up. If it is there, fills the entry and returns true. */
    public boolean find(byte[] term, int offset, int length, TermEntry entry, Scratch scratch) {
        if (blockCount == 0) {
            return false;
        }
        file.verify(layout.keysOffset(), layout.end());
        Input input = scratch.shared(INPUT);
        long block = blockOf(term, offset, length, input);
        long start = moveToBlock(block, input);
        long terms = Math.min(DictionaryLayout.BLOCK_TERMS, layout.termCount() - block * DictionaryLayout.BLOCK_TERMS);
        // Each term passed is lower than the wanted one, and agrees with it on this many bytes.
        int matched = 0;
        for (int i = 0; i < terms; i++) {
            int shared = input.readVaryingInt();
            int rest = input.readVaryingInt();
            long restOffset = input.position();
            input.skip(rest);
            int size = input.readVaryingInt();
            long end = start + input.readVarying();
            if (shared < matched) {
                return false;
            }
            if (shared == matched) {
                int agreed = agreement(restOffset, rest, term, offset + matched, length - matched);
                int order = order(restOffset, rest, term, offset + matched, length - matched, agreed);
                if (order >= 0) {
                    entry.set(size, start, end);
                    return order == 0;
                }
                matched += agreed;
            }
            start = end;
        }
        return false;
    }

    private int agreement(long stored, int storedLength, byte[] term, int offset, int length) {
        int agreed = 0;
        while (agreed < Math.min(storedLength, length)
                && Memory.unsignedByte(memory, stored + agreed) == (term[offset + agreed] & 0xFF)) {
            agreed++;
        }
        return agreed;
    }

    private int order(long stored, int storedLength, byte[] term, int offset, int length, int agreed) {
        return agreed == storedLength || agreed == length
                ? storedLength - length
                : Memory.unsignedByte(memory, stored + agreed) - (term[offset + agreed] & 0xFF);
    }

    /** Returns the last block whose first term is not above the term, or the first block. */
    private long blockOf(byte[] term, int offset, int length, Input input) {
        long key = DictionaryLayout.keyOf(term, offset, length);
        long block = 0;
        for (long left = blockCount; left > 1; left -= left >>> 1) {
            long middle = block + (left >>> 1);
            long middleKey = Memory.longAt(memory, layout.keysOffset() + middle * Long.BYTES);
            int order = middleKey == key
                    ? orderOfFirstTerm(middle, term, offset, length, input)
                    : Long.compareUnsigned(middleKey, key);
            block += (left >>> 1) & ((order - 1) >> 31);
        }
        return block;
    }

    private int orderOfFirstTerm(long block, byte[] term, int offset, int length, Input input) {
        moveToBlock(block, input);
        input.skip(1);
        int storedLength = input.readVaryingInt();
        long stored = input.position();
        return order(stored, storedLength, term, offset, length, agreement(stored, storedLength, term, offset, length));
    }

    /** Leaves the input at a block's first term, and returns where that term's list starts. */
    private long moveToBlock(long block, Input input) {
        long slot = layout.offsetsOffset() + block * Long.BYTES;
        long start = layout.blocksOffset() + Memory.longAt(memory, slot);
        file.verify(start, layout.blocksOffset() + Memory.longAt(memory, slot + Long.BYTES));
        return input.moveTo(memory, start).readVarying();
    }

    public TermCursor cursor() {
        file.verify(layout.keysOffset(), layout.end());
        return new Cursor();
    }

    private final class Cursor implements TermCursor {
        private final Input input = new Input();
        private final ByteRun term = new ByteRun();
        private final TermEntry entry = new TermEntry();
        private long index;

        @Override
        public boolean next() {
            if (index == layout.termCount()) {
                return false;
            }
            long start = index % DictionaryLayout.BLOCK_TERMS == 0
                    ? moveToBlock(index / DictionaryLayout.BLOCK_TERMS, input)
                    : entry.end();
            index++;
            input.moveTo(memory, FrontCoder.read(memory, input.position(), term));
            entry.set(input.readVaryingInt(), start, start + input.readVarying());
            return true;
        }

        @Override
        public ByteRun term() {
            return term;
        }

        @Override
        public TermEntry entry() {
            return entry;
        }
    }
}
