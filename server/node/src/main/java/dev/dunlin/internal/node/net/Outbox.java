package dev.dunlin.internal.node.net;

import dev.dunlin.internal.protocol.Transport;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;

/** Writes one connection's replies, and keeps what its socket does not take. The connection's thread owns it. */
final class Outbox {
    /** The JDK writes through a direct buffer as large as the request, and keeps it for the thread's lifetime. */
    private static final int MAX_WRITE_BYTES = 256 << 10;

    private final Transport transport;
    private final BufferBudget budget;
    private final Stall stall;
    private final ArrayDeque<ByteBuffer> backlog = new ArrayDeque<>();

    Outbox(Transport transport, BufferBudget budget, Stall stall) {
        this.transport = transport;
        this.budget = budget;
        this.stall = stall;
    }

    boolean hasBacklog() {
        return !backlog.isEmpty() || transport.hasOutput();
    }

    /** Queues whole frames, whose buffer is counted in the budget already. */
    void add(ByteBuffer frames) {
        backlog.add(frames);
    }

    /** Writes the backlog and then the new replies, as far as the socket takes them, and empties the buffer. */
    void flush(ReplyBuffer replies) throws IOException {
        try {
            if (transport.hasOutput()) {
                transport.flush();
            }
            while (!backlog.isEmpty() && write(backlog.getFirst())) {
                budget.release(backlog.removeFirst().capacity());
            }
            ByteBuffer bytes = replies.bytes();
            if (bytes.hasRemaining() && (hasBacklog() || !write(bytes))) {
                ByteBuffer remainder = replies.takeRemainder();
                if (remainder == null) {
                    throw new IOException("the client is not reading, and there is no room to keep its replies");
                }
                backlog.add(remainder);
            }
        } finally {
            replies.clear();
        }
    }

    void clear() {
        while (!backlog.isEmpty()) {
            budget.release(backlog.removeFirst().capacity());
        }
    }

    /** Returns whether the socket took everything. */
    private boolean write(ByteBuffer bytes) throws IOException {
        int end = bytes.limit();
        do {
            stall.moved(transport.write(bytes.limit(Math.min(end, bytes.position() + MAX_WRITE_BYTES))));
        } while (!bytes.hasRemaining() && bytes.position() < end);
        return !bytes.limit(end).hasRemaining();
    }
}
