package dev.dunlin.client;

import java.util.concurrent.TimeUnit;

/** Bounds the pipelined calls in flight, by count and by bytes. Thread-safe. */
final class Window {
    /** A call larger than this goes alone. */
    private static final long MAX_BYTES = 32 << 20;

    private final int maxCalls;
    private int calls;
    private long bytes;
    private boolean closed;

    Window(int maxCalls) {
        this.maxCalls = maxCalls;
    }

    /** Takes room for a call, and returns false if there was none by the deadline. */
    synchronized boolean enter(int callBytes, long deadlineNs) throws InterruptedException {
        while (!closed && calls > 0 && (calls >= maxCalls || bytes + callBytes > MAX_BYTES)) {
            long leftNs = deadlineNs - System.nanoTime();
            if (leftNs <= 0) {
                return false;
            }
            TimeUnit.NANOSECONDS.timedWait(this, leftNs);
        }
        if (closed) {
            throw ClientException.closed();
        }
        calls++;
        bytes += callBytes;
        return true;
    }

    /** Gives back a call's room, and returns whether that finished the window. */
    synchronized boolean leave(int callBytes) {
        calls--;
        bytes -= callBytes;
        notifyAll();
        return isFinished();
    }

    /** Lets no more calls in. */
    synchronized void close() {
        closed = true;
        notifyAll();
    }

    synchronized void awaitEmpty() throws InterruptedException {
        while (calls > 0) {
            wait();
        }
    }

    /** Returns whether the window is closed and its last call has left. */
    synchronized boolean isFinished() {
        return closed && calls == 0;
    }
}
