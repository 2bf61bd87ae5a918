package dev.dunlin.internal.node;

import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.messages.SuggestDecoder;
import dev.dunlin.internal.request.RequestRunner;
import dev.dunlin.internal.suggest.Suggester;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import org.jspecify.annotations.Nullable;

/** Answers the reads that make objects, full searches and suggestions, on the reader thread that owns this. */
final class FullSearchRequests {
    private final Names names;
    private final Suggester suggester = new Suggester();

    /** Made at first need, and given up after an unusual request has grown it or a fault has left it half changed. */
    private @Nullable RequestRunner runner;

    FullSearchRequests(Names names) {
        this.names = names;
    }

    void search(Exchange exchange) {
        FullSearchCall call = FullSearchCall.read(exchange);
        IndexHandle index = names.index(call.index());
        SearchRequest request = call.request();
        exchange.beginRead();
        SearchResult result = run(index, request, exchange);
        new FullSearchReply(exchange.replies())
                .send(result, request.fields() && index.options().store(), call.cursors(), 0);
    }

    private SearchResult run(IndexHandle index, SearchRequest request, Exchange exchange) {
        RequestRunner used = runner == null ? RequestRunner.forServer() : runner;
        boolean keeps =
                (long) request.offset() + request.limit() <= RequestRunner.RETAINED_HITS && !exchange.isRepeat();
        IndexSnapshot held = exchange.reading(index).acquire();
        runner = null;
        try {
            SearchResult result = used.run(held.snapshot(), request, exchange.deadlineNs());
            runner = keeps ? used : null;
            return result;
        } catch (DunlinException expected) {
            runner = keeps ? used : null;
            throw expected;
        } finally {
            held.release();
        }
    }

    void suggest(Exchange exchange) {
        Frame frame = exchange.frame();
        SuggestDecoder message = frame.open(new SuggestDecoder());
        IndexHandle index = names.readIndex(message::wrapIndex);
        String field = frame.text(message::wrapField);
        String typed = frame.text(message::wrapText);
        exchange.beginRead();
        IndexSnapshot held = exchange.reading(index).acquire();
        try {
            SuggestReply.send(
                    suggester.suggest(held.snapshot(), field, typed, message.maxSuggestions(), exchange.deadlineNs()),
                    exchange.replies());
        } finally {
            held.release();
        }
    }
}
