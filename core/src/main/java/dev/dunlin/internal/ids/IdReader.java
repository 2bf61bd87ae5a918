package dev.dunlin.internal.ids;

import dev.dunlin.internal.codec.FrontCoder;
import dev.dunlin.internal.io.MappedFile;
import dev.dunlin.internal.io.Memory;
import dev.dunlin.internal.segment.IdKey;
import dev.dunlin.internal.util.ByteRun;
import java.lang.foreign.MemorySegment;
import java.util.Objects;

/** Reads an {@link IdLayout}. Any thread may use it. */
public final class IdReader {
    /** Guesses that find an evenly spread hash. After them plain halving bounds the cost of an uneven spread. */
    private static final int GUESSES = 6;

    private final MappedFile file;
    private final MemorySegment memory;
    private final IdLayout layout;
    private final long keysOffset;

    public IdReader(MappedFile file, IdLayout layout) {
        this.file = file;
        this.memory = file.memory();
        this.layout = layout;
        this.keysOffset = layout.keysOffset();
    }

    public void read(int document, ByteRun id) {
        Objects.checkIndex(document, layout.documentCount());
        long slot = layout.offsetsOffset() + (long) (document / IdLayout.BLOCK_IDS) * Long.BYTES;
        file.verify(slot, slot + 2 * Long.BYTES);
        long at = Memory.longAt(memory, slot);
        file.verify(at, Memory.longAt(memory, slot + Long.BYTES));
        id.clear();
        for (int i = document % IdLayout.BLOCK_IDS; i >= 0; i--) {
            at = FrontCoder.read(memory, at, id);
        }
    }

    /** Returns the last document with the id, or -1. */
    public int find(byte[] id, int offset, int length) {
        int hash = IdKey.hash(id, offset, length);
        int found = -1;
        for (int index = firstKeyFrom(hash); index < layout.documentCount(); index++) {
            long key = key(index);
            if (IdKey.hashOf(key) != hash) {
                break;
            }
            ByteRun stored = new ByteRun();
            read(IdKey.documentOf(key), stored);
            found = stored.contentEquals(id, offset, length) ? IdKey.documentOf(key) : found;
        }
        return found;
    }

    private int firstKeyFrom(int hash) {
        int low = 0;
        int high = layout.documentCount();
        long lowHash = 0;
        long highHash = 1L << 31;
        for (int step = 0; low < high; step++) {
            int middle = step < GUESSES
                    ? low + (int) ((hash - lowHash) * (high - low) / (highHash - lowHash + 1))
                    : (low + high) >>> 1;
            int middleHash = IdKey.hashOf(key(middle));
            if (middleHash < hash) {
                low = middle + 1;
                lowHash = middleHash;
            } else {
                high = middle;
                highHash = middleHash;
            }
        }
        return low;
    }

    private long key(int index) {
        long at = keysOffset + (long) index * Long.BYTES;
        file.verify(at, at + Long.BYTES);
        return Memory.longAt(memory, at);
    }

    public IdKey.Cursor keys() {
        return new IdKey.Cursor() {
            private int index;

            @Override
            public long next() {
                return index < layout.documentCount() ? key(index++) : IdKey.END;
            }
        };
    }
}
