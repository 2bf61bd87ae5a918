package dev.dunlin.internal.terms;

import dev.dunlin.internal.codec.FrontCoder;
import dev.dunlin.internal.io.Input;
import dev.dunlin.internal.io.Memory;
import dev.dunlin.internal.segment.TermCursor;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.util.ByteRun;
import java.lang.foreign.MemorySegment;

/** Walks and seeks in a {@link Dictionary}. A seek a little way ahead costs least. One thread owns it. */
final class DictionaryCursor implements TermCursor {
    private static final int BLOCK_TERMS = DictionaryLayout.BLOCK_TERMS;

    private final Dictionary dictionary;
    private final MemorySegment memory;
    private final long termCount;
    private final Dictionary.Finder finder = new Dictionary.Finder();
    private final Input input = new Input();
    private final ByteRun term = new ByteRun();
    private final TermEntry entry = new TermEntry();

    /** The number of the next term. */
    private long index;

    private boolean onTerm;

    DictionaryCursor(Dictionary dictionary, MemorySegment memory, long termCount) {
        this.dictionary = dictionary;
        this.memory = memory;
        this.termCount = termCount;
    }

    @Override
    public boolean next() {
        onTerm = index < termCount;
        if (onTerm) {
            long start = index % BLOCK_TERMS == 0 ? dictionary.moveToBlock(index / BLOCK_TERMS, input) : entry.end();
            index++;
            input.moveTo(memory, FrontCoder.read(memory, input.position(), term));
            entry.set(input.readVaryingInt(), start, start + input.readVarying());
        }
        return onTerm;
    }

    @Override
    public boolean seek(byte[] target, int offset, int length) {
        if (termCount == 0) {
            return false;
        }
        finder.key = DictionaryLayout.keyOf(target, offset, length);
        byte[] current = term.array();
        int agreed = 0;
        int shorter = Math.min(term.length(), length);
        while (agreed < shorter && current[agreed] == target[offset + agreed]) {
            agreed++;
        }
        boolean ahead = onTerm
                && agreed < length
                && (agreed == shorter || Byte.compareUnsigned(current[agreed], target[offset + agreed]) < 0);
        long here = (index - 1) / BLOCK_TERMS;
        long block = ahead
                ? dictionary.blockFrom(here, target, offset, length, finder)
                : dictionary.blockOf(target, offset, length, finder);
        if (ahead && block == here) {
            return scan(block, entry.end(), agreed, target, offset, length);
        }
        index = block * BLOCK_TERMS;
        return scan(block, dictionary.moveToBlock(block, input), 0, target, offset, length);
    }

    /** Passes a block's lower terms without spelling them out. The one before agrees with the target so far. */
    private boolean scan(long block, long firstStart, int agreed, byte[] target, int offset, int length) {
        long blockEnd = Math.min(termCount, (block + 1) * BLOCK_TERMS);
        long start = firstStart;
        int matched = agreed;
        while (index < blockEnd) {
            index++;
            int shared = input.readVaryingInt();
            int rest = input.readVaryingInt();
            long stored = input.position();
            input.skip(rest);
            int size = input.readVaryingInt();
            long end = start + input.readVarying();
            boolean reached = shared < matched;
            if (shared == matched) {
                int more = dictionary.agreement(stored, rest, target, offset + matched, length - matched);
                reached = dictionary.order(stored, rest, target, offset + matched, length - matched, more) >= 0;
                matched += more;
            }
            if (reached) {
                term.set(target, offset, shared);
                Memory.copy(memory, stored, term.resize(shared + rest), shared, rest);
                entry.set(size, start, end);
                onTerm = true;
                return true;
            }
            start = end;
        }
        return next();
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
