package dev.dunlin.internal.format.terms;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.segment.Lookups;
import dev.dunlin.internal.segment.TermEntry;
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
    private final byte[][] terms = new byte[CAPACITY][];
    private final int[] offsets = new int[CAPACITY];
    private final int[] lengths = new int[CAPACITY];
    private final TermEntry[] entries = new TermEntry[CAPACITY];
    private final long[] keys = new long[CAPACITY];

    private final long[] starts = new long[CAPACITY];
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
        terms[count] = term;
        offsets[count] = offset;
        lengths[count] = length;
        entries[count] = entry;
        keys[count++] = DictionaryLayout.keyOf(term, offset, length);
    }

    @Override
    public void finish() {
        findBlocks();
        for (int i = 0; i < count; i++) {
            long block = dictionaries[i].blocks.keyOf(blocks[i]) == keys[i] ? -1 : blocks[i];
            if (!dictionaries[i].find(terms[i], offsets[i], lengths[i], block, entries[i], scratch)) {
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

    /** Finds the block in which each term belongs, unless it has that block's own key, and starts it on its way. */
    private void findBlocks() {
        for (int i = 0; i < count; i++) {
            blocks[i] = dictionaries[i].blocks.stretchOf(keys[i]) * DictionaryLayout.STRETCH_BLOCKS;
        }
        int sum = 0;
        for (int i = 0; i < count; i++) {
            sum += dictionaries[i].blocks.touchStretch(blocks[i]);
        }
        for (int i = 0; i < count; i++) {
            blocks[i] = dictionaries[i].blocks.blockOf(blocks[i], keys[i]);
        }
        for (int i = 0; i < count; i++) {
            starts[i] = dictionaries[i].blocks.blockStart(blocks[i]);
        }
        for (int i = 0; i < count; i++) {
            sum += dictionaries[i].blocks.touchBlock(starts[i]);
        }
        touched = sum;
    }
}
