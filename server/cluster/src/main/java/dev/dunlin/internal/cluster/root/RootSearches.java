package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.node.Flags;
import dev.dunlin.internal.node.FullSearchCall;
import dev.dunlin.internal.node.FullSearchReply;
import dev.dunlin.internal.node.Names;
import dev.dunlin.internal.node.SuggestReply;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.protocol.messages.SearchDecoder;
import dev.dunlin.internal.protocol.messages.SuggestDecoder;
import dev.dunlin.model.SearchRequest;

/** Answers searches and suggestions. */
final class RootSearches {
    private static final int SEARCH_FLAG_BITS = 2;

    private final Workers workers;
    private final WholeReads reads;

    RootSearches(Cluster cluster) {
        workers = cluster.workers();
        reads = new WholeReads(cluster);
    }

    void search(Exchange exchange) {
        SearchDecoder message = exchange.frame().open(new SearchDecoder());
        Flags.check(message.flags().getRaw(), SEARCH_FLAG_BITS);
        exchange.limits().checkHits(message.maxHits() == 0 ? 0 : message.skipHits() + message.maxHits());
        String index = Names.read(message::wrapIndex);
        SearchRequest request = SearchRequest.of(exchange.frame().text(message::wrapQuery))
                .withLimit((int) message.maxHits())
                .withOffset(message.maxHits() == 0 ? 0 : (int) message.skipHits())
                .withTotal(message.flags().count())
                .withFields(message.flags().fields());
        workers.defer(
                exchange,
                reads.search(index, request, false, exchange.deadlineNs())
                        .then(found -> replies -> RootReplies.hits(replies, found.result(), found.withJson())));
    }

    void fullSearch(Exchange exchange) {
        FullSearchCall call = FullSearchCall.read(exchange);
        workers.defer(
                exchange,
                reads.search(call.index(), call.request(), call.partial(), exchange.deadlineNs())
                        .then(found -> replies -> new FullSearchReply(replies)
                                .send(found.result(), found.withJson(), call.cursors(), found.missingShards())));
    }

    void suggest(Exchange exchange) {
        SuggestDecoder message = exchange.frame().open(new SuggestDecoder());
        long limit = message.maxSuggestions();
        String index = Names.read(message::wrapIndex);
        String field = exchange.frame().text(message::wrapField);
        String typed = exchange.frame().text(message::wrapText);
        workers.defer(
                exchange,
                reads.suggest(index, field, typed, limit, exchange.deadlineNs())
                        .then(suggestions -> replies -> SuggestReply.send(suggestions, replies)));
    }
}
