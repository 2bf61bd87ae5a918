package dev.dunlin.internal.build.terms;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.agrona.BitUtil;

/**
 * Numbers a field's terms from 1, as they first appear. It is a hash table with linear probing whose slots hold short
 * terms whole, so that most words cost one cache line and no loop. One thread at a time owns it.
 *
 * <pre>
 * slot   the first 8 bytes : 64
 *        the next 4 bytes, or for a longer term a hash of the rest : 32 | length : 8 | number : 24
 * </pre>
 */
public final class TermNumbers implements TermSort.Terms {
    public static final int NUMBER_BITS = 24;

    static final int WHOLE_BYTES = Long.BYTES + Integer.BYTES;
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

    /** Differs between processes, so that no fixed set of words can make every insert collide. */
    private static final long SEED = new SplittableRandom().nextLong() | 1;

    private static final long SPREAD = 0x9E3779B97F4A7C15L;

    /** By a term's length: which bits of its first eight bytes, and of the next four, are its own. */
    private static final long[] HEAD_MASKS = masks(0);

    private static final long[] REST_MASKS = masks(Long.BYTES);

    private final ByteRun bytes = new ByteRun();
    private long[] slots;
    private int[] ends;
    private int count;

    /** Makes room for about so many terms at once. */
    public TermNumbers(int expected) {
        int capacity = BitUtil.findNextPositivePowerOfTwo(Math.max(4, expected));
        slots = new long[4 * capacity];
        ends = new int[2 * capacity];
    }

    private static long[] masks(int firstByte) {
        long[] masks = new long[Limits.MAX_TERM_BYTES + 1];
        for (int length = firstByte + 1; length < masks.length; length++) {
            masks[length] = masks[length - 1] << Byte.SIZE | 0xFF;
        }
        return masks;
    }

    /** Returns the first word of a term's slot. */
    static long head(byte[] term, int offset, int length) {
        return offset <= term.length - Long.BYTES
                ? (long) LONGS.get(term, offset) & HEAD_MASKS[length]
                : word(term, offset, length);
    }

    /** Returns the second word of a term's slot, without the number. */
    static long tail(byte[] term, int offset, int length) {
        long rest = length <= WHOLE_BYTES && offset <= term.length - WHOLE_BYTES
                ? (int) INTS.get(term, offset + Long.BYTES) & REST_MASKS[length]
                : rest(term, offset, length);
        return rest << Integer.SIZE | (long) length << NUMBER_BITS;
    }

    /** Returns a term's number, giving it the next if it is new. Its bytes are read only if its slot cannot hold them. */
    int number(long head, long tail, byte[] term, int offset) {
        long[] table = slots;
        int length = (int) tail >>> NUMBER_BITS;
        for (int slot = home(head, tail, table); ; slot = (slot + 2) & (table.length - 1)) {
            long difference = table[slot + 1] ^ tail;
            if (((table[slot] ^ head) | difference >>> NUMBER_BITS) == 0
                    && (length <= WHOLE_BYTES || holds((int) difference, term, offset, length))) {
                return (int) difference;
            }
            if (table[slot + 1] == 0) {
                return insert(slot, head, tail, term, offset, length);
            }
        }
    }

    /** Returns the number in the term's first slot if that is the term's, and the whole term. Otherwise 0. No branch. */
    private int numberAtHome(int slot, long head, long tail) {
        long difference = slots[slot + 1] ^ tail;
        long mismatch = (slots[slot] ^ head) | difference >>> NUMBER_BITS;
        return (int) (difference & ~((mismatch | -mismatch) >> 63))
                & (((int) tail >>> NUMBER_BITS) - WHOLE_BYTES - 1) >> 31;
    }

    private static int home(long head, long tail, long[] table) {
        long mixed = (head ^ tail >>> NUMBER_BITS) * SEED + tail;
        return (int) (((mixed ^ mixed >>> 32) * SPREAD) >>> 32) & (table.length - 2);
    }

    /** Returns up to eight bytes, low first, padded with zeros. */
    private static long word(byte[] term, int offset, int left) {
        if (left >= Long.BYTES) {
            return (long) LONGS.get(term, offset);
        }
        long word = 0;
        for (int i = 0; i < left; i++) {
            word |= (term[offset + i] & 0xFFL) << (Byte.SIZE * i);
        }
        return word;
    }

    private static long rest(byte[] term, int offset, int length) {
        if (length <= WHOLE_BYTES) {
            return word(term, offset + Long.BYTES, length - Long.BYTES);
        }
        long hash = SEED;
        for (int done = Long.BYTES; done < length; done += Long.BYTES) {
            hash = (hash ^ (long) LONGS.get(term, offset + Math.min(done, length - Long.BYTES))) * SEED;
            hash ^= hash >>> 32;
        }
        return hash;
    }

    private boolean holds(int number, byte[] term, int offset, int length) {
        return Arrays.equals(bytes.array(), start(number), end(number), term, offset, offset + length);
    }

    private int insert(int slot, long head, long tail, byte[] term, int offset, int length) {
        if (++count == ends.length) {
            ends = Arrays.copyOf(ends, 2 * count);
        }
        int start = bytes.length();
        if (length <= WHOLE_BYTES) {
            LONGS.set(bytes.resize(start + WHOLE_BYTES), start, head);
            INTS.set(bytes.array(), start + Long.BYTES, (int) (tail >>> Integer.SIZE));
            bytes.resize(start + length);
        } else {
            bytes.append(term, offset, length);
        }
        ends[count] = start + length;
        slots[slot] = head;
        slots[slot + 1] = tail | count;
        if (4 * count > slots.length) {
            grow();
        }
        return count;
    }

    private void grow() {
        long[] larger = new long[2 * slots.length];
        for (int old = 0; old < slots.length; old += 2) {
            if (slots[old + 1] != 0) {
                int slot = home(slots[old], slots[old + 1] & -1L << NUMBER_BITS, larger);
                while (larger[slot + 1] != 0) {
                    slot = (slot + 2) & (larger.length - 1);
                }
                larger[slot] = slots[old];
                larger[slot + 1] = slots[old + 1];
            }
        }
        slots = larger;
    }

    public int count() {
        return count;
    }

    /** Returns all the terms' bytes, back to back. */
    public byte[] bytes() {
        return bytes.array();
    }

    public int start(int number) {
        return ends[number - 1];
    }

    public int end(int number) {
        return ends[number];
    }

    @Override
    public long keyAt(int index, int depth) {
        int left = ends[index + 1] - ends[index] - depth;
        return TermSort.key(Integer.reverseBytes((int) head(bytes.array(), ends[index] + depth, left)), left);
    }

    public int length(int number) {
        return ends[number] - ends[number - 1];
    }

    public long heapBytes() {
        return (long) slots.length * Long.BYTES + (long) ends.length * Integer.BYTES + bytes.array().length;
    }

    /**
     * Terms of consecutive cells that wait for their numbers. A look-up is a cache miss, and a loop of look-ups with no
     * branch in it lets the processor overlap them. The few that it does not settle are then looked up one by one.
     */
    public static final class Batch {
        private static final int CAPACITY = 256;

        private final long[] heads = new long[CAPACITY];
        private final long[] tails = new long[CAPACITY];
        private final int[] homes = new int[CAPACITY];
        private final int[] unsettled = new int[CAPACITY];

        /** Room for each term that is too long for a slot. */
        private final byte[] longTerms = new byte[CAPACITY * Limits.MAX_TERM_BYTES];

        private int count;

        @SuppressWarnings("UnusedVariable") // It keeps the compiler from dropping the loads that fill the cache.
        private long touched;

        /** Returns true if the batch is now full. */
        public boolean add(byte[] term, int offset, int length) {
            heads[count] = head(term, offset, length);
            tails[count] = tail(term, offset, length);
            if (length > WHOLE_BYTES) {
                System.arraycopy(term, offset, longTerms, count * Limits.MAX_TERM_BYTES, length);
            }
            return ++count == CAPACITY;
        }

        /** Adds a cell without a term, and returns true if the batch is now full. */
        public boolean addEmpty() {
            heads[count] = 0;
            tails[count] = 0;
            return ++count == CAPACITY;
        }

        /** Writes the numbers into the cells that end at an index, and empties the batch. */
        public void settle(TermNumbers terms, int[] cells, int end) {
            int first = end - count;
            long[] slots = terms.slots;
            for (int i = 0; i < count; i++) {
                homes[i] = home(heads[i], tails[i], slots);
            }
            // The shorter a loop, the more of its misses are under way at once.
            long sum = 0;
            for (int i = 0; i < count; i++) {
                sum += slots[homes[i]];
            }
            touched = sum;
            for (int i = 0; i < count; i++) {
                cells[first + i] = terms.numberAtHome(homes[i], heads[i], tails[i]);
            }
            int left = 0;
            for (int i = 0; i < count; i++) {
                unsettled[left] = i;
                left += (cells[first + i] - 1) >>> 31;
            }
            for (int next = 0; next < left; next++) {
                int i = unsettled[next];
                if (tails[i] != 0) {
                    cells[first + i] = terms.number(heads[i], tails[i], longTerms, i * Limits.MAX_TERM_BYTES);
                }
            }
            count = 0;
        }
    }
}
