package dev.dunlin.internal.node.net;

import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.FrameInput;
import dev.dunlin.internal.protocol.Transport;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.io.IOException;
import java.nio.channels.ReadableByteChannel;

/** Reads one connection's requests, within the server's budget. The connection's thread owns it. */
final class Inbox {
    private static final int FIXED_BYTES = 8 << 10;

    private final Transport transport;
    private final BufferBudget budget;
    private final int maxRequestBytes;
    private final Stall stall;
    private final WaitClock waits;
    private final FrameInput input = new FrameInput(FIXED_BYTES);
    private int reserved;
    private long receivedNs;
    private boolean ended;

    Inbox(Transport transport, Shared shared, Stall stall, WaitClock waits) {
        this.transport = transport;
        this.budget = shared.budget();
        this.maxRequestBytes = shared.limits().maxRequestBytes();
        this.stall = stall;
        this.waits = waits;
    }

    /** Reads once. Returns false if the next frame needs room that is not there. No whole frame may be waiting. */
    boolean read() throws IOException {
        int growth = input.growth();
        if (growth > 0 && (isTooLarge() || !budget.tryReserve(growth))) {
            return false;
        }
        reserved += growth;
        try {
            int count = input.read(transport);
            ended = count < 0;
            stall.moved(Math.max(count, 0));
            waits.onRead(count, mayHaveMore());
        } catch (OutOfMemoryError heapIsFull) {
            if (growth == 0) {
                throw heapIsFull;
            }
            return false;
        }
        receivedNs = System.nanoTime();
        return true;
    }

    /** Returns whether another read is worth making without a word from the selector. */
    boolean mayHaveMore() {
        return !ended && (input.wasFilled() || transport.hasInput());
    }

    /** Returns whether anything has been read behind the next frame. */
    boolean isPipelined() {
        return input.hasMore();
    }

    /** Says why {@link #read} found no room. */
    RequestFailure refusal() {
        if (!isTooLarge()) {
            return budget.exhausted("request");
        }
        String limit = maxRequestBytes <= budget.largest()
                ? maxRequestBytes + " (--max-request-size)"
                : budget.largest() + " that its buffers allow (--network-memory)";
        return new RequestFailure(
                ErrorCode.LIMIT_EXCEEDED,
                "the request has " + input.claimedBytes() + " bytes, past the server's limit of " + limit);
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
    boolean drain(ReadableByteChannel channel) throws IOException {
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
        return input.isEmpty() && !transport.holdsInput();
    }

    /** Returns whether the client has closed its side. */
    boolean hasEnded() {
        return ended;
    }

    private boolean isTooLarge() {
        return input.claimedBytes() > Math.min(maxRequestBytes, budget.largest());
    }

    private void releaseRoom() {
        budget.release(reserved - input.grownBytes());
        reserved = input.grownBytes();
    }
}
