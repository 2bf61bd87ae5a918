package dev.dunlin.internal.cli.fuzz;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Inputs whose first byte chooses how the rest is used. */
final class Choice {
    private Choice() {}

    static byte[] input(int choice, byte[] rest) {
        return ByteBuffer.allocate(1 + rest.length).put((byte) choice).put(rest).array();
    }

    static int of(byte[] input) {
        return input.length == 0 ? 0 : input[0] & 0xFF;
    }

    static byte[] rest(byte[] input) {
        return Arrays.copyOfRange(input, Math.min(1, input.length), input.length);
    }
}
