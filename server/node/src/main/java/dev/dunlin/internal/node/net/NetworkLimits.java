package dev.dunlin.internal.node.net;

import dev.dunlin.internal.protocol.Wire;
import java.time.Duration;

/**
 * What clients may take of a server. The limits on a single frame are in {@link Wire}.
 *
 * @param maxConnections past it, a new connection is told that the server is overloaded
 * @param bufferBytes what all connections together may hold in large requests and unsent replies
 * @param stallTimeout how long a client may take over each 64 KiB of a frame that it sends, or of replies that it reads
 */
public record NetworkLimits(int maxConnections, long bufferBytes, Duration stallTimeout) {
    /** The changes that one connection may have under way. Past it, the connection is not read. */
    public static final int MAX_DEFERRED_REQUESTS = 1024;

    /** Enough for one largest frame, and for the share that {@link BufferBudget} keeps back. */
    private static final long LEAST_DEFAULT_BYTES = 80 << 20;

    public static NetworkLimits defaults() {
        return new NetworkLimits(
                4096, Math.max(LEAST_DEFAULT_BYTES, Runtime.getRuntime().maxMemory() / 4), Duration.ofSeconds(30));
    }
}
