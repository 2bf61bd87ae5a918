package dev.dunlin.internal.format.ids;

import dev.dunlin.internal.base.bits.BitOutput;
import dev.dunlin.internal.base.codec.FrontCoder;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.io.SpillBuffer;
import dev.dunlin.internal.base.io.SpillBuffers;
import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.segment.IdKey;
import java.io.IOException;

/** Writes the {@link IdLayout}. Nothing else may write to the output until it is finished. */
public final class IdWriter {
    private final Output output;
    private final SpillBuffer offsets;
    private final ByteRun previous = new ByteRun();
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
            offsets.writeLong(output.position() - blocksOffset);
            previous.clear();
        }
        int shared = FrontCoder.shared(previous, id);
        int removed = previous.length() - shared;
        int added = id.length() - shared;
        if (removed == 1 && added == 1 && id.array()[shared] == previous.array()[shared] + 1) {
            output.writeByte(IdLayout.SUCCESSOR);
        } else if (removed < 8 && added < 16 && removed + added > 0) {
            output.writeByte(IdLayout.SHORT_FORM | removed << 4 | added);
            output.writeBytes(id.array(), shared, added);
        } else {
            FrontCoder.write(output, id, Math.min(shared, IdLayout.SHORT_FORM - 1));
        }
        previous.set(id.array(), 0, id.length());
    }

    /** Ends with the keys of the documents added. */
    public IdLayout finish(IdKey.Cursor keys) throws IOException {
        offsets.writeLong(output.position() - blocksOffset);
        IdLayout layout = new IdLayout(count, blocksOffset, output.position(), false);
        BitOutput.pack(offsets, layout.offsetBits(), output);
        if (writeKeys(keys, layout) != count) {
            throw new IllegalStateException("the id keys do not match the " + count + " documents");
        }
        BitOutput.pack(offsets, layout.bucketStartBits(), output);
        return layout;
    }

    /** Packs the keys, leaves the buckets in the spill buffer, and returns the number of keys. */
    private int writeKeys(IdKey.Cursor keys, IdLayout layout) throws IOException {
        int hashBits = layout.keptHashBits();
        int documentBits = layout.documentBits();
        int written = 0;
        int bucket = 0;
        BitOutput bits = new BitOutput();
        for (long key = keys.next(); key != IdKey.END; key = keys.next(), written++) {
            for (; bucket <= IdKey.hashOf(key) >>> hashBits; bucket++) {
                offsets.writeLong(written);
            }
            long hash = IdKey.hashOf(key) & ~(-1L << hashBits);
            bits.writeBits(hash << documentBits | IdKey.documentOf(key), IdLayout.KEY_BITS);
            if (written % 1024 == 0) {
                bits.drainTo(output);
            }
        }
        bits.finishTo(output);
        for (; bucket <= layout.bucketCount(); bucket++) {
            offsets.writeLong(written);
        }
        return written;
    }
}
