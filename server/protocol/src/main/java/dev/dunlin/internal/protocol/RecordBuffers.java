package dev.dunlin.internal.protocol;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;

/**
 * Lends buffers that hold one TLS record. The connections of one thread share it, and keep a buffer only while there are
 * bytes in it, so an idle connection has none.
 */
public final class RecordBuffers {
    /** The largest record that TLS allows: a header, 16 KiB of content, and 2 KiB for the cipher. */
    static final int BYTES = 5 + (18 << 10);

    /** Stands for no buffer. With no capacity, it has no state to share. */
    static final ByteBuffer NONE = ByteBuffer.allocate(0);

    private static final int MOST_SPARES = 8;

    private final ArrayDeque<ByteBuffer> spares = new ArrayDeque<>();

    /** Returns the buffer, or an empty one in place of {@link #NONE}. */
    ByteBuffer borrow(ByteBuffer held) {
        if (held.capacity() > 0) {
            return held;
        }
        ByteBuffer spare = spares.poll();
        return (spare == null ? ByteBuffer.allocate(BYTES) : spare).limit(0);
    }

    /** Returns the buffer if it has bytes left, and otherwise takes it back and returns {@link #NONE}. */
    ByteBuffer settle(ByteBuffer held) {
        if (held.hasRemaining()) {
            return held;
        }
        if (held.capacity() > 0 && spares.size() < MOST_SPARES) {
            spares.push(held);
        }
        return NONE;
    }
}
