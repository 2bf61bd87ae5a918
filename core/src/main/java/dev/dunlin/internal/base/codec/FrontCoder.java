package dev.dunlin.internal.base.codec;

import dev.dunlin.internal.base.io.Memory;
import dev.dunlin.internal.base.io.Output;
import dev.dunlin.internal.base.util.ByteRun;
import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.Objects;

/**
 * Codes each string of bytes against the one before. Lengths are varying numbers under 16,384.
 *
 * <pre>
 * length shared with the string before | length of the rest | the rest
 * </pre>
 */
public final class FrontCoder {
    private FrontCoder() {}

    /** Returns how many of their first bytes two strings share. */
    public static int shared(ByteRun previous, ByteRun string) {
        int mismatch = Arrays.mismatch(previous.array(), 0, previous.length(), string.array(), 0, string.length());
        return mismatch < 0 ? string.length() : mismatch;
    }

    public static void write(Output output, ByteRun string, int shared) throws IOException {
        output.writeVarying(shared);
        output.writeVarying(string.length() - shared);
        output.writeBytes(string.array(), shared, string.length() - shared);
    }

    /** Turns the string before into the one at the offset, and returns the offset after it. */
    public static long read(MemorySegment memory, long offset, ByteRun string) {
        int shared = lengthAt(memory, offset);
        long at = offset + (shared < 0x80 ? 1 : 2);
        int rest = lengthAt(memory, at);
        at += rest < 0x80 ? 1 : 2;
        Objects.checkIndex(shared, string.length() + 1);
        Memory.copy(memory, at, string.resize(shared + rest), shared, rest);
        return at + rest;
    }

    private static int lengthAt(MemorySegment memory, long offset) {
        int first = Memory.unsignedByte(memory, offset);
        return first < 0x80 ? first : (first & 0x7F) | Memory.unsignedByte(memory, offset + 1) << 7;
    }
}
