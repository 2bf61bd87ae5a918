package dev.dunlin.internal.ids;

import dev.dunlin.internal.codec.FrontCoder;
import dev.dunlin.internal.io.Output;
import dev.dunlin.internal.io.SpillBuffer;
import dev.dunlin.internal.io.SpillBuffers;
import dev.dunlin.internal.segment.IdKey;
import dev.dunlin.internal.util.ByteRun;
import java.io.IOException;

/** Writes the {@link IdLayout}. Nothing else may write to the output until it is finished. */
public final class IdWriter {
    private final Output output;
    private final SpillBuffer offsets;
    private final FrontCoder coder = new FrontCoder();
    private final long blocksOffset;
    private int count;

    public IdWriter(Output output, SpillBuffers spills) {
        this.output = output;
        offsets = spills.add("id-offsets");
        blocksOffset = output.position();
    }

    /** Adds the next document's id. */
    public void add(ByteRun id) throws IOException {
        if (count++ % IdLayout.BLOCK_IDS == 0) {
            offsets.writeLong(output.position());
            coder.restart();
        }
        coder.write(output, id);
    }

    /** Ends with the keys of the documents added. */
    public IdLayout finish(IdKey.Cursor keys) throws IOException {
        offsets.writeLong(output.position());
        output.align(Long.BYTES);
        IdLayout layout = new IdLayout(count, blocksOffset, output.position());
        offsets.moveTo(output);
        for (long key = keys.next(); key != IdKey.END; key = keys.next()) {
            output.writeLong(key);
        }
        if (output.position() != layout.end()) {
            throw new IllegalStateException("the id keys do not match the " + count + " documents");
        }
        return layout;
    }
}
