package dev.dunlin.internal.base.util;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** A reusable run of bytes: the first {@link #length()} of {@link #array()}. One thread owns it. */
public final class ByteRun {
    private byte[] array = new byte[64];
    private int length;

    /** Returns the backing array, which growth replaces. */
    public byte[] array() {
        return array;
    }

    public int length() {
        return length;
    }

    public void clear() {
        length = 0;
    }

    /** Sets the length, keeping the bytes already held, and returns the backing array. */
    public byte[] resize(int newLength) {
        if (newLength > array.length) {
            array = Arrays.copyOf(array, Math.max(newLength, array.length + (array.length >> 1)));
        }
        length = newLength;
        return array;
    }

    public void append(byte value) {
        int start = length;
        resize(start + 1)[start] = value;
    }

    public void append(byte[] source, int offset, int count) {
        int start = length;
        System.arraycopy(source, offset, resize(start + count), start, count);
    }

    public void set(byte[] source, int offset, int count) {
        length = 0;
        append(source, offset, count);
    }

    public boolean contentEquals(byte[] other, int offset, int count) {
        return Arrays.equals(array, 0, length, other, offset, offset + count);
    }

    public boolean startsWith(byte[] prefix, int offset, int count) {
        return count <= length && Arrays.equals(array, 0, count, prefix, offset, offset + count);
    }

    /** Compares as unsigned bytes, which for UTF-8 is the order of code points. */
    public int compareBytes(ByteRun other) {
        return Arrays.compareUnsigned(array, 0, length, other.array, 0, other.length);
    }

    /** Decodes the bytes as UTF-8. */
    @Override
    public String toString() {
        return new String(array, 0, length, StandardCharsets.UTF_8);
    }
}
