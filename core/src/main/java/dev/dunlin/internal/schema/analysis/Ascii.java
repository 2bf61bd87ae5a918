package dev.dunlin.internal.schema.analysis;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Set;

/** What the analyzers' fast paths share. */
final class Ascii {
    /** The bytes that {@link #smallLetters} reads. */
    static final int LOOKAHEAD = 2 * Long.BYTES;

    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long EACH_BYTE = 0x0101010101010101L;

    private Ascii() {}

    static boolean isAll(String text) {
        return text.chars().allMatch(letter -> letter < 0x80);
    }

    /** Counts the small letters from an index, up to 16, with no branch on a word's length to mispredict. */
    static int smallLetters(byte[] text, int index) {
        int first = Long.numberOfTrailingZeros(others((long) LONGS.get(text, index))) >>> 3;
        int second = Long.numberOfTrailingZeros(others((long) LONGS.get(text, index + Long.BYTES))) >>> 3;
        return first + (second & -(first >>> 3));
    }

    /** Sets the high bit of the first byte that is not from a to z, and of none before it. */
    private static long others(long bytes) {
        return (~(bytes + (0x80 - 'a') * EACH_BYTE) | (bytes + (0x7F - 'z') * EACH_BYTE)) & (EACH_BYTE << 7);
    }

    /** Copies a word in small letters to the start of the target, and returns that. */
    static byte[] lower(byte[] text, int start, int length, byte[] target) {
        if (length <= LOOKAHEAD && start <= text.length - LOOKAHEAD) {
            // The end of a loop over the word's own bytes would be mispredicted.
            LONGS.set(target, 0, lower((long) LONGS.get(text, start)));
            LONGS.set(target, Long.BYTES, lower((long) LONGS.get(text, start + Long.BYTES)));
            return target;
        }
        for (int i = 0; i < length; i++) {
            int value = text[start + i];
            target[i] = (byte) (value | ((('A' - 1 - value) & (value - 'Z' - 1)) >>> 31 << 5));
        }
        return target;
    }

    /** Makes capitals small, up to the first byte that is not ASCII. */
    private static long lower(long bytes) {
        long capitals = (bytes + (0x80 - 'A') * EACH_BYTE) & ~(bytes + (0x7F - 'Z') * EACH_BYTE) & (EACH_BYTE << 7);
        return bytes | capitals >>> 2;
    }

    /** Returns one bit of 64 for an ASCII term, so that most unwanted ones need no string. */
    static long markOf(byte[] term, int offset, int length) {
        return markOf(term[offset], term[offset + length - 1], length);
    }

    static long marksOf(Set<String> terms) {
        long marks = 0;
        for (String term : terms) {
            marks |= term.isEmpty() ? 0 : markOf(term.charAt(0), term.charAt(term.length() - 1), term.length());
        }
        return marks;
    }

    private static long markOf(int first, int last, int length) {
        return 1L << (first + 7 * last + 19 * length);
    }
}
