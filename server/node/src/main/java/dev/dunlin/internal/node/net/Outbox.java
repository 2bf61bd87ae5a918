package dev.dunlin.internal.node.net;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.util.ArrayDeque;

/** Writes one connection's replies, and keeps what its socket does not take. The connection's thread owns it. */
final class Outbox {
    /** The JDK writes through a direct buffer as large as the request, and keeps it for the thread's lifetime. */
    private static final int MAX_WRITE_BYTES = 256 << 10;

    private final WritableByteChannel channel;
    private final BufferBudget budget;
    private final Stall stall;
    private final ArrayDeque<ByteBuffer> backlog = new ArrayDeque<>();

    Outbox(WritableByteChannel channel, BufferBudget budget, Stall stall) {
        this.channel = channel;
        this.budget = budget;
        this.stall = stall;
    }

    boolean hasBacklog() {
        return !backlog.isEmpty();
    }

    /** Writes the backlog and then the new replies, as far as the socket takes them, and empties the buffer. */
    void flush(ReplyBuffer replies) throws IOException {
        try {
            while (hasBacklog() && write(backlog.getFirst())) {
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
        while (hasBacklog()) {
            budget.release(backlog.removeFirst().capacity());
        }
    }

    /** Returns whether the socket took everything. */
    private boolean write(ByteBuffer bytes) throws IOException {
        int end = bytes.limit();
        do {
            stall.moved(channel.write(bytes.limit(Math.min(end, bytes.position() + MAX_WRITE_BYTES))));
        } while (!bytes.hasRemaining() && bytes.position() < end);
        return !bytes.limit(end).hasRemaining();
    }
}
