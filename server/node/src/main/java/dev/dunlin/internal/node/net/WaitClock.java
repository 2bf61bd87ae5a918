package dev.dunlin.internal.node.net;

import java.io.IOException;
import java.nio.channels.SocketChannel;

/**
 * Tells how long a connection's requests have waited for other connections, which is the measure of overload. The clock
 * runs only while the connection is queued for a turn, so a client's own pipeline, however deep, counts for nothing. The
 * connection's thread owns it.
 *
 * <p>Most of a long queue lies in the socket, unseen. So when a read leaves bytes there, they are counted, and keep that
 * moment as their time of arrival.
 */
final class WaitClock {
    private final SocketChannel socket;
    private long queuedNs;

    /** The clock's reading, and what it was before this turn's wait. */
    private long readingNs;

    private long earlierReadingNs;

    /** The readings when the requests at hand had arrived, and when the counted bytes had. */
    private long arrivalNs;

    private long countedArrivalNs;
    private long countedBytes;

    WaitClock(SocketChannel socket) {
        this.socket = socket;
    }

    void onQueued(long nowNs) {
        queuedNs = nowNs;
    }

    void onTurn(long nowNs) {
        earlierReadingNs = readingNs;
        readingNs += nowNs - queuedNs;
    }

    void onRead(int bytes, boolean moreMayWait) throws IOException {
        arrivalNs = countedBytes > 0 ? countedArrivalNs : earlierReadingNs;
        countedBytes = moreMayWait ? countedBytes - bytes : 0;
        if (moreMayWait && countedBytes <= 0) {
            countedBytes = socket.socket().getInputStream().available();
            countedArrivalNs = readingNs;
        }
    }

    /** Returns the wait of the requests that the last read completed. */
    long waitedNs() {
        return readingNs - arrivalNs;
    }
}
