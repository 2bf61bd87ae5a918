package dev.dunlin.internal.postings;

import dev.dunlin.internal.io.MappedFile;
import dev.dunlin.internal.io.Memory;
import dev.dunlin.internal.scoring.Saturation;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.internal.segment.TermEntry;
import dev.dunlin.internal.util.Blocks;
import dev.dunlin.internal.util.Scratch;

/** Opens a list with the reader for its layout. */
public final class MappedLists {
    private static final Scratch.Key<ShortList> SHORT = new Scratch.Key<>(ShortList::new);
    private static final Scratch.Key<PackedList> PACKED = new Scratch.Key<>(PackedList::new);
    private static final Scratch.Key<BitmapList> BITMAP = new Scratch.Key<>(BitmapList::new);

    private MappedLists() {}

    /** Verifies a list's bytes and opens it. {@link Saturation} explains the drift. */
    public static Postings open(MappedFile file, TermEntry entry, int documentCount, double drift, Scratch scratch) {
        file.verify(entry.start(), entry.end());
        MappedList list;
        if (entry.size() <= Blocks.SIZE) {
            list = scratch.take(SHORT);
        } else if (Memory.unsignedByte(file.memory(), entry.end() - 1) == 0) {
            list = scratch.take(PACKED);
        } else {
            list = scratch.take(BITMAP);
        }
        list.memory = file.memory();
        list.size = entry.size();
        list.drift = drift;
        list.open(entry.start(), entry.end(), documentCount);
        return list;
    }
}
