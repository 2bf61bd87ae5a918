package dev.dunlin.internal.format.terms;

import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.Lookups;
import dev.dunlin.internal.segment.TermEntry;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;

/**
 * Look-ups in any dictionaries, a step of all of them at a time. The searches of the keys have no branches, so their cache
 * misses overlap. One thread owns it.
 */
@SuppressWarnings("NullAway") // The arrays are filled up to the count.
final class LookupBatch implements Lookups.Batch {
    static final Scratch.Key<LookupBatch> KEY = Scratch.Key.using(LookupBatch::new);

    /** More than the processor has misses under way. */
    private static final int CAPACITY = 32;

    private final Scratch scratch;
    private final Dictionary[] dictionaries = new Dictionary[CAPACITY];
    private final MemorySegment[] memories = new MemorySegment[CAPACITY];
    private final byte[][] terms = new byte[CAPACITY][];
    private final int[] offsets = new int[CAPACITY];
    private final int[] lengths = new int[CAPACITY];
    private final TermEntry[] entries = new TermEntry[CAPACITY];
    private final long[] keys = new long[CAPACITY];

    /** For each search: where the first key that is still in question lies, and how many are. */
    private final long[] places = new long[CAPACITY];

    private final long[] left = new long[CAPACITY];
    private final long[] blocks = new long[CAPACITY];
    private int count;

    @SuppressWarnings("UnusedVariable") // Storing what was touched keeps the compiler from dropping the loads.
    private int touched;

    private LookupBatch(Scratch scratch) {
        this.scratch = scratch;
    }

    /** Adds a look-up in a dictionary that has terms, and whose keys are verified. */
    void add(Dictionary dictionary, byte[] term, int offset, int length, TermEntry entry) {
        if (count == CAPACITY) {
            finish();
        }
        dictionaries[count] = dictionary;
        memories[count] = dictionary.memory;
        terms[count] = term;
        offsets[count] = offset;
        lengths[count] = length;
        entries[count] = entry;
        keys[count] = DictionaryLayout.keyOf(term, offset, length);
        places[count] = dictionary.layout.summaryOffset();
        left[count++] = dictionary.layout.stretchCount();
    }

    @Override
    public void finish() {
        if (count > 1) {
            findBlocks();
        } else {
            blocks[0] = -1;
        }
        for (int i = 0; i < count; i++) {
            if (!dictionaries[i].find(terms[i], offsets[i], lengths[i], blocks[i], entries[i], scratch)) {
                entries[i].set(0, 0, 0);
            }
        }
        clear();
    }

    @Override
    public void clear() {
        Arrays.fill(dictionaries, 0, count, null);
        count = 0;
    }

    /** Finds the block in which each term belongs, or -1 where the keys cannot tell, and starts it on its way. */
    private void findBlocks() {
        searchKeys();
        for (int i = 0; i < count; i++) {
            DictionaryLayout layout = dictionaries[i].layout;
            long first = (places[i] - layout.summaryOffset()) / Long.BYTES * DictionaryLayout.STRETCH_BLOCKS;
            places[i] = layout.keysOffset() + first * Long.BYTES;
            left[i] = Math.min(DictionaryLayout.STRETCH_BLOCKS, layout.blockCount() - first);
        }
        searchKeys();
        for (int i = 0; i < count; i++) {
            long block = (places[i] - dictionaries[i].layout.keysOffset()) / Long.BYTES;
            blocks[i] = Memory.longAt(memories[i], places[i]) == keys[i] ? -1 : block;
            places[i] = block;
        }
        for (int i = 0; i < count; i++) {
            places[i] = dictionaries[i].blockStart(places[i]);
        }
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += Memory.unsignedByte(memories[i], places[i]) + Memory.unsignedByte(memories[i], places[i] + 63);
        }
        touched = sum;
    }

    /** Narrows each search to the last key that is not above its own, or to the first. */
    private void searchKeys() {
        long open;
        do {
            open = 0;
            for (int i = 0; i < count; i++) {
                long half = left[i] >>> 1;
                long other = Memory.longAt(memories[i], places[i] + half * Long.BYTES);
                places[i] += half * Long.BYTES & (Long.compareUnsigned(other, keys[i]) - 1) >> 31;
                left[i] -= half;
                open |= left[i];
            }
        } while (open > 1);
    }
}
