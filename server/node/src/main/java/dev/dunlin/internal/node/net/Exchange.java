package dev.dunlin.internal.node.net;

import dev.dunlin.internal.protocol.Frame;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A request, and the ways to answer it. A reader thread owns it, and reuses it for each request. */
public final class Exchange {
    private final Frame frame = new Frame();
    private final ReplyBuffer replies;
    private Attachment attachment = new Attachment();
    private long receivedNs;
    private @Nullable Offer offer;

    Exchange(ReplyBuffer replies) {
        this.replies = replies;
    }

    /** Hands a change to another thread. */
    public interface Offer {
        /**
         * Returns true once that thread has taken the work and will complete the reply. After false, the connection
         * is paused and the offer is made again shortly. To throw is to refuse the request, with nothing changed.
         */
        boolean offer(DeferredReply reply);
    }

    public Frame frame() {
        return frame;
    }

    public boolean hasDeadline() {
        return frame.timeoutMs() != 0;
    }

    /** Returns when the client's time runs out, on {@link System#nanoTime}, if it has a deadline. */
    public long deadlineNs() {
        return receivedNs + TimeUnit.MILLISECONDS.toNanos(frame.timeoutMs());
    }

    /** Returns where the reply goes. */
    public ReplyBuffer replies() {
        return replies;
    }

    /** Returns the state of the connection that the request came on. */
    public Attachment attachment() {
        return attachment;
    }

    /** Answers later. A connection's offers are taken in the order of its requests. */
    public void defer(Offer work) {
        offer = work;
    }

    void begin(long nowNs, Attachment ofConnection) {
        attachment = ofConnection;
        receivedNs = nowNs;
        offer = null;
        replies.answer(frame.requestId());
    }

    @Nullable
    Offer takeOffer() {
        Offer taken = offer;
        offer = null;
        return taken;
    }
}
