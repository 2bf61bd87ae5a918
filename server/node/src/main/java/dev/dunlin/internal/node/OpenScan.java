package dev.dunlin.internal.node;

import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.Scan;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.ErrorCode;

/** The scan that a connection has under way, which it keeps as its attachment. */
public record OpenScan(IndexHandle index, Scan scan) implements AutoCloseable {
    /** Begins one, in the place of any other. */
    public static void begin(Exchange exchange, IndexHandle index) {
        exchange.attachment().replace(new OpenScan(index, new Scan(index)));
    }

    /** Returns the connection's scan, or throws the reason why it cannot go on. */
    public static Scan resume(Exchange exchange) {
        if (!(exchange.attachment().get() instanceof OpenScan open)) {
            throw exchange.attachment().hasExpired()
                    ? exchange.limits().scanRestedTooLong()
                    : new RequestFailure(ErrorCode.BAD_REQUEST, "no scan is under way on this connection");
        }
        // The token's rights may have changed since the first page.
        if (!exchange.grant().allows(Right.READ, open.index.name())) {
            throw new RequestFailure(ErrorCode.FORBIDDEN, exchange.grant().refusal(Right.READ, open.index.name()));
        }
        exchange.reading(open.index);
        return open.scan;
    }

    @Override
    public void close() {
        scan.close();
    }
}
