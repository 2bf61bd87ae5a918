package dev.dunlin.internal.node.binary;

import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.net.Attachment;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.service.Read;
import dev.dunlin.internal.node.service.ScanPage;
import dev.dunlin.internal.node.service.Service;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** The scan that a connection has under way, which it keeps as its attachment. It has one at most. */
public final class OpenScan implements AutoCloseable {
    private final Service.Scan scan;

    /** What the client calls the index. The scan goes on if that is an alias, and moves. */
    private final String name;

    /** Whether another thread is reading a page. The connection's thread sets it, and either may clear it. */
    private volatile boolean busy;

    private volatile boolean closed;

    public OpenScan(Service.Scan scan, String name) {
        this.name = name;
        this.scan = scan;
    }

    /** Returns the connection's scan, or throws the reason why it cannot go on. */
    public static OpenScan of(Exchange exchange, String index) {
        if (!(exchange.attachment().get() instanceof OpenScan open)) {
            throw exchange.attachment().hasExpired() ? exchange.limits().scanRestedTooLong() : noScan();
        }
        if (!index.isEmpty() && !index.equals(open.name)) {
            throw noScan();
        }
        // The token's rights may have changed since the first page.
        if (!exchange.grant().allows(Right.READ, open.scan.index())) {
            exchange.attachment().replace(null);
            throw RequestFailure.forbidden(exchange.grant().refusal(Right.READ, open.name));
        }
        return open;
    }

    /** Makes this the connection's scan, and replies with its next page. */
    public void answer(Exchange exchange, BiConsumer<ReplyBuffer, ScanPage> encoder) {
        Attachment attachment = exchange.attachment();
        switch (scan.next(exchange.deadlineNs())) {
            case Read.Quick<ScanPage> quick -> {
                attachTo(attachment);
                exchange.reading(Objects.requireNonNull(quick.index()));
                encode(quick.work(), exchange.replies(), encoder);
            }
            case Read.Remote<ScanPage> remote ->
                exchange.deferRead(reply -> {
                    if (attachment.get() instanceof OpenScan current && current.busy) {
                        return false;
                    }
                    attachTo(attachment);
                    busy = true;
                    boolean started = remote.start(
                            reply::isUnwanted,
                            page -> reply.completeRead(replies -> encode(() -> page, replies, encoder)),
                            failure -> {
                                close();
                                reply.failRead(failure);
                            });
                    if (!started) {
                        busy = false;
                    }
                    return started;
                });
            case Read.Local<ScanPage> _ -> throw new IllegalArgumentException("a page cannot be read twice");
        }
    }

    private void attachTo(Attachment attachment) {
        if (closed) {
            throw noScan();
        }
        if (!equals(attachment.get())) {
            attachment.replace(this);
        }
    }

    /** The scan ends at an empty page, and at a failure, since to go on would leave out the lost page. */
    private void encode(Supplier<ScanPage> next, ReplyBuffer replies, BiConsumer<ReplyBuffer, ScanPage> encoder) {
        boolean goesOn = false;
        try {
            ScanPage page = next.get();
            encoder.accept(replies, page);
            goesOn = !page.rows().isEmpty();
        } finally {
            busy = false;
            if (!goesOn) {
                close();
            }
        }
    }

    private static RequestFailure noScan() {
        return RequestFailure.badRequest("no scan is under way on this connection");
    }

    @Override
    public void close() {
        closed = true;
        scan.close();
        busy = false;
    }
}
