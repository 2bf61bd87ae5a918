package dev.dunlin.internal.node.net;

import dev.dunlin.internal.node.access.Grant;

/**
 * A read that has left its reader thread.
 *
 * @param frame a copy of the request, whose length is reserved in the budget
 * @param movedNs when it left
 */
@SuppressWarnings("ArrayRecordComponent") // Nothing compares two of these, or changes the array.
record SlowSearch(
        Reader reader,
        Connection connection,
        byte[] frame,
        Grant grant,
        long receivedNs,
        long movedNs,
        long deadlineNs) {
    /** Returns whether nobody wants the answer any more. */
    boolean isMoot(long nowNs) {
        return nowNs - deadlineNs >= 0 || connection.isClosed();
    }
}
