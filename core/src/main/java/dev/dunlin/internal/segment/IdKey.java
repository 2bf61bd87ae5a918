package dev.dunlin.internal.segment;

/** An id's 31-bit hash above its document's number. Sorted keys find an id, and merge without looking at any. */
public final class IdKey {
    /** Follows the last key. No real key is as large. */
    public static final long END = Long.MAX_VALUE;

    /** Walks ascending keys. One thread owns it. */
    @FunctionalInterface
    public interface Cursor {
        /** Returns the next key, or {@link #END}. */
        long next();
    }

    private IdKey() {}

    /** Returns the top 31 bits of the id's 64-bit FNV-1a hash, mixed once more. The file format fixes this. */
    public static int hash(byte[] id, int offset, int length) {
        long hash = 0xCBF29CE484222325L;
        for (int i = 0; i < length; i++) {
            hash = (hash ^ (id[offset + i] & 0xFF)) * 0x100000001B3L;
        }
        return (int) (((hash ^ (hash >>> 32)) * 0x9E3779B97F4A7C15L) >>> 33);
    }

    /** Sorts keys whose documents ascend already: a stable radix sort of the hashes is enough. */
    public static void sort(long[] keys, int count) {
        long[] moved = new long[count];
        for (int shift = Integer.SIZE; shift < Long.SIZE; shift += 2 * Byte.SIZE) {
            sortByByte(keys, moved, count, shift);
            sortByByte(moved, keys, count, shift + Byte.SIZE);
        }
    }

    private static void sortByByte(long[] source, long[] target, int count, int shift) {
        int[] next = new int[257];
        for (int i = 0; i < count; i++) {
            next[((int) (source[i] >>> shift) & 0xFF) + 1]++;
        }
        for (int bucket = 1; bucket < next.length; bucket++) {
            next[bucket] += next[bucket - 1];
        }
        for (int i = 0; i < count; i++) {
            target[next[(int) (source[i] >>> shift) & 0xFF]++] = source[i];
        }
    }

    public static long of(int hash, int document) {
        return (long) hash << 32 | document;
    }

    public static int hashOf(long key) {
        return (int) (key >>> 32);
    }

    public static int documentOf(long key) {
        return (int) key;
    }
}
