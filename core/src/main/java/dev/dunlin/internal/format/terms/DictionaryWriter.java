package dev.dunlin.internal.format.terms;

import dev.dunlin.internal.base.codec.FrontCoder;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.ByteRun;
import java.io.IOException;

/** Writes dictionaries in the {@link DictionaryLayout}, one after another. */
public final class DictionaryWriter {
    private final SpillBuffer blocks;
    private final SpillBuffer keys;
    private final SpillBuffer offsets;
    private final SpillBuffer summary;
    private final ByteRun previous = new ByteRun();
    private long termCount;

    public DictionaryWriter(SpillBuffers spills) {
        blocks = spills.add("terms");
        keys = spills.add("term-keys");
        offsets = spills.add("term-offsets");
        summary = spills.add("term-summary");
    }

    /** Adds the next term in order. Its list must start where the one before ended. */
    public void add(ByteRun term, int size, long start, long end) throws IOException {
        if (termCount % (DictionaryLayout.BLOCK_TERMS * DictionaryLayout.STRETCH_BLOCKS) == 0) {
            summary.writeLong(DictionaryLayout.keyOf(term.array(), 0, term.length()));
        }
        boolean first = termCount++ % DictionaryLayout.BLOCK_TERMS == 0;
        if (first) {
            keys.writeLong(DictionaryLayout.keyOf(term.array(), 0, term.length()));
            offsets.writeLong(blocks.position());
            blocks.writeVarying(start);
            previous.clear();
        }
        int shared = FrontCoder.shared(previous, term);
        int rest = term.length() - shared;
        if (first || shared >= 15 || rest > 15) {
            blocks.writeByte(DictionaryLayout.LONG_LENGTHS);
            FrontCoder.write(blocks, term, shared);
        } else {
            blocks.writeByte(shared << 4 | rest);
            blocks.writeBytes(term.array(), shared, rest);
        }
        previous.set(term.array(), 0, term.length());
        blocks.writeVarying(size);
        blocks.writeVarying(end - start);
    }

    public DictionaryLayout finish(Output output) throws IOException {
        long blocksOffset = output.position();
        offsets.writeLong(blocks.position());
        blocks.moveTo(output);
        output.align(Long.BYTES);
        DictionaryLayout layout = new DictionaryLayout(termCount, blocksOffset, output.position());
        keys.moveTo(output);
        offsets.moveTo(output);
        summary.moveTo(output);
        termCount = 0;
        return layout;
    }
}
