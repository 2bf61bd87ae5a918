package dev.dunlin.internal.node.net;

import java.util.function.Consumer;

/** The answer to a change that another thread carries out. That thread settles it exactly once, and never waits. */
public final class DeferredReply {
    private final Reader reader;
    private final Connection connection;
    private final long requestId;
    private final int type;
    private final long receivedNs;

    DeferredReply(Reader reader, Connection connection, long requestId, int type, long receivedNs) {
        this.reader = reader;
        this.connection = connection;
        this.requestId = requestId;
        this.type = type;
        this.receivedNs = receivedNs;
    }

    /** Has the connection's thread run the encoder, which writes one reply. */
    public void complete(Consumer<ReplyBuffer> encoder) {
        reader.post(() -> connection.settle(this, encoder));
    }

    /** Reports a failure. If it is the disk's or an unexpected one, the client learns that the outcome is unknown. */
    public void fail(Throwable cause) {
        complete(replies -> replies.fail(RequestFailure.of(cause, reader.log()).duringChange()));
    }

    long requestId() {
        return requestId;
    }

    int type() {
        return type;
    }

    long receivedNs() {
        return receivedNs;
    }
}
