package dev.dunlin.internal.node;

import dev.dunlin.internal.index.Scan;
import dev.dunlin.internal.node.net.Attachment;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.ScanDecoder;
import dev.dunlin.internal.protocol.messages.ScanReplyEncoder;
import dev.dunlin.internal.util.ByteRun;

/** Hands out a snapshot's documents a page at a time. A connection has one scan at most. One reader thread owns this. */
final class ScanRequests {
    private static final int FLAG_BITS = 1;

    /** A page ends once it has this much, which keeps a turn short and leaves room in a frame for any document. */
    private static final int PAGE_BYTES = 128 << 10;

    private final Names names;

    ScanRequests(Names names) {
        this.names = names;
    }

    void scan(Exchange exchange) {
        ScanDecoder request = exchange.frame().open(new ScanDecoder());
        Flags.check(request.flags().getRaw(), FLAG_BITS);
        Attachment attachment = exchange.attachment();
        boolean goesOn = false;
        try {
            if (!request.flags().resume()) {
                OpenScan.begin(exchange, names.readIndex(request::wrapIndex));
            }
            goesOn = encodePage(OpenScan.resume(exchange), exchange.replies());
        } finally {
            // After a failure, to go on would leave out the documents of the lost page.
            if (!goesOn) {
                attachment.replace(null);
            }
        }
    }

    /** Returns whether the page has any document. */
    private static boolean encodePage(Scan scan, ReplyBuffer replies) {
        ScanReplyEncoder reply = replies.begin(new ScanReplyEncoder());
        ScanReplyEncoder.DocumentsEncoder documents = reply.documentsCount(PAGE_BYTES);
        ByteRun id = new ByteRun();
        ByteRun json = new ByteRun();
        while (reply.encodedLength() < PAGE_BYTES && scan.next(id, json)) {
            replies.require(reply, 2L * Wire.DATA_BYTES + id.length() + json.length());
            documents.next().putId(id.array(), 0, id.length()).putJson(json.array(), 0, json.length());
        }
        int count = documents.resetCountToIndex();
        replies.end(reply);
        return count > 0;
    }
}
