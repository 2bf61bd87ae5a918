package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.cluster.read.ScanPage;
import dev.dunlin.internal.node.Flags;
import dev.dunlin.internal.node.Names;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.net.Attachment;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.ScanDecoder;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** Hands out the pages of a {@link WholeScan}. A connection has one at most, and reads one page at a time. */
final class RootScans {
    private static final int FLAG_BITS = 1;

    /** A connection's scan, and whether a page of it is being read. */
    private record Open(WholeScan scan, AtomicBoolean busy) implements AutoCloseable {
        @Override
        public void close() {
            scan.close();
        }
    }

    private final Cluster cluster;

    RootScans(Cluster cluster) {
        this.cluster = cluster;
    }

    void scan(Exchange exchange) {
        ScanDecoder message = exchange.frame().open(new ScanDecoder());
        Flags.check(message.flags().getRaw(), FLAG_BITS);
        long deadlineNs = exchange.deadlineNs();
        String index = message.flags().resume() ? null : Names.read(message::wrapIndex);
        Open wanted = index == null
                ? resumed(exchange)
                : new Open(new WholeScan(index, cluster.fanout(index, deadlineNs)), new AtomicBoolean());
        Attachment attachment = exchange.attachment();
        exchange.deferRead(reply -> {
            if (attachment.get() instanceof Open current && current.busy.get()) {
                return false;
            }
            if (wanted.scan.isClosed()) {
                throw noScan();
            }
            wanted.busy.set(true);
            if (!cluster.workers().offer(reply, 1, () -> page(wanted, deadlineNs))) {
                wanted.busy.set(false);
                return false;
            }
            if (index != null) {
                attachment.replace(wanted);
            }
            return true;
        });
    }

    private static Consumer<ReplyBuffer> page(Open open, long deadlineNs) {
        try {
            List<ScanPage.Row> rows = open.scan.next(deadlineNs);
            return replies -> {
                try {
                    RootReplies.rows(replies, rows);
                } catch (RuntimeException noRoom) {
                    // To go on would leave out the documents of the lost page.
                    open.close();
                    throw noRoom;
                } finally {
                    open.busy.set(false);
                }
            };
        } catch (RuntimeException | Error failure) {
            open.busy.set(false);
            throw failure;
        }
    }

    private static Open resumed(Exchange exchange) {
        if (!(exchange.attachment().get() instanceof Open open)) {
            throw exchange.attachment().hasExpired() ? exchange.limits().scanRestedTooLong() : noScan();
        }
        // The token's rights may have changed since the first page.
        if (!exchange.grant().allows(Right.READ, open.scan.index())) {
            throw new RequestFailure(ErrorCode.FORBIDDEN, exchange.grant().refusal(Right.READ, open.scan.index()));
        }
        return open;
    }

    private static RequestFailure noScan() {
        return new RequestFailure(ErrorCode.BAD_REQUEST, "no scan is under way on this connection");
    }
}
