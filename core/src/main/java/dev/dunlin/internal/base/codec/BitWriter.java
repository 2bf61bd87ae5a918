package dev.dunlin.internal.base.codec;

import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.simd.Kernels;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Packs values back to back, low bits first. {@link PackedBits} and {@link Kernels#unpack} read them. One thread owns
 * it.
 *
 * <pre>
 * 5, 1, 6 at 3 bits:   byte 0 = 10 001 101   byte 1 = 0000000 1
 * </pre>
 */
public final class BitWriter {
    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final int PIECE_VALUES = 1024;

    private final byte[] bytes = new byte[PIECE_VALUES * Integer.BYTES + 2 * Long.BYTES];
    private int length;
    private long pending;
    private int pendingBits;

    /** Returns the bits that a value needs: 0 for 0. */
    public static int widthOf(int value) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(value);
    }

    public static int widthOf(long value) {
        return Long.SIZE - Long.numberOfLeadingZeros(value);
    }

    /** Returns the bits that the largest of the values needs. */
    public static int widthOf(int[] values, int count) {
        int all = 0;
        for (int i = 0; i < count; i++) {
            all |= values[i];
        }
        return widthOf(all);
    }

    /** Packs values that fit the width, and finishes. */
    public void pack(Output output, int[] values, int count, int width) throws IOException {
        append(output, values, 0, count, width);
        finish(output);
    }

    /** Packs the values from one index up to another. They may reach the output only when it is {@link #finish}ed. */
    public void append(Output output, int[] values, int from, int to, int width) throws IOException {
        for (int first = from; width > 0 && first < to; first += PIECE_VALUES) {
            int end = Math.min(to, first + PIECE_VALUES);
            makeRoom(output, (end - first) * Integer.BYTES);
            long word = pending;
            int bits = pendingBits;
            int at = length;
            for (int i = first; i < end; i++) {
                word |= Integer.toUnsignedLong(values[i]) << bits;
                bits += width;
                WORDS.set(bytes, at, word);
                at += bits >>> 3;
                word >>>= bits & ~7;
                bits &= 7;
            }
            pending = word;
            pendingBits = bits;
            length = at;
        }
    }

    /** Packs one value of up to 56 bits. */
    public void append(Output output, long value, int width) throws IOException {
        makeRoom(output, Long.BYTES);
        int bits = pendingBits + width;
        pending |= value << pendingBits;
        WORDS.set(bytes, length, pending);
        length += bits >>> 3;
        pending >>>= bits & ~7;
        pendingBits = bits & 7;
    }

    private void makeRoom(Output output, int needed) throws IOException {
        if (length + needed + 2 * Long.BYTES > bytes.length) {
            output.writeBytes(bytes, 0, length);
            length = 0;
        }
    }

    /** Fills the last byte with zeros. */
    public void endByte() {
        bytes[length] = (byte) pending;
        length += (pendingBits + 7) >>> 3;
        pending = 0;
        pendingBits = 0;
    }

    /** Fills the last byte, and writes all that is held. */
    public void finish(Output output) throws IOException {
        endByte();
        output.writeBytes(bytes, 0, length);
        length = 0;
    }
}
