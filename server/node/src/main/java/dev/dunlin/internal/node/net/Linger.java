package dev.dunlin.internal.node.net;

import java.util.concurrent.TimeUnit;

/**
 * Times the wait between a connection's last reply and its closing. Closing a socket with unread bytes would reset it,
 * and the client could lose the replies. The connection's thread owns it.
 */
final class Linger {
    private static final long QUIET_NS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final long LONGEST_NS = TimeUnit.SECONDS.toNanos(2);

    private long quietByNs;
    private long endNs;

    void start(long nowNs) {
        endNs = nowNs + LONGEST_NS;
        onBytes(nowNs);
    }

    /** Notes that the client is still sending. */
    void onBytes(long nowNs) {
        quietByNs = nowNs + QUIET_NS;
    }

    /** Returns when to close, unless more arrives. */
    long deadlineNs() {
        return quietByNs - endNs < 0 ? quietByNs : endNs;
    }
}
