package dev.dunlin.internal.node.net;

import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.FrameInput;
import java.io.IOException;
import java.nio.channels.ReadableByteChannel;

/** Reads one connection's requests, within the server's budget. The connection's thread owns it. */
final class Inbox {
    private static final int FIXED_BYTES = 8 << 10;

    private final ReadableByteChannel channel;
    private final BufferBudget budget;
    private final Stall stall;
    private final FrameInput input = new FrameInput(FIXED_BYTES);
    private int reserved;
    private long receivedNs;
    private boolean ended;

    Inbox(ReadableByteChannel channel, BufferBudget budget, Stall stall) {
        this.channel = channel;
        this.budget = budget;
        this.stall = stall;
    }

    /** Reads once. Returns false if the next frame needs room that is not there. No whole frame may be waiting. */
    boolean read() throws IOException {
        int growth = input.growth();
        if (growth > 0 && !budget.tryReserve(growth)) {
            return false;
        }
        reserved += growth;
        try {
            int count = input.read(channel);
            ended = count < 0;
            stall.moved(Math.max(count, 0));
        } catch (OutOfMemoryError heapIsFull) {
            if (growth == 0) {
                throw heapIsFull;
            }
            return false;
        }
        receivedNs = System.nanoTime();
        return true;
    }

    boolean peek(Frame frame) {
        return input.peek(frame);
    }

    /** Moves past the next frame, whole or not. */
    void skip() {
        input.skip();
        releaseRoom();
    }

    /** Drops the frame for which there was no room, and returns its request id. */
    long refuse(Frame scratch) {
        input.peekHeader(scratch);
        long requestId = scratch.requestId();
        scratch.clear();
        skip();
        return requestId;
    }

    /** Reads once into nowhere, and returns whether anything had arrived. */
    boolean drain() throws IOException {
        int count = input.drain(channel);
        ended = count < 0;
        return count > 0;
    }

    void clear() {
        input.clear();
        releaseRoom();
    }

    /** Returns when the waiting frames were complete: nothing is read while there are any. */
    long receivedNs() {
        return receivedNs;
    }

    boolean isEmpty() {
        return input.isEmpty();
    }

    /** Returns whether the client has closed its side. */
    boolean hasEnded() {
        return ended;
    }

    private void releaseRoom() {
        budget.release(reserved - input.grownBytes());
        reserved = input.grownBytes();
    }
}
