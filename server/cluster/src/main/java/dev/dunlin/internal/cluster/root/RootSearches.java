package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.cluster.link.Fanout;
import dev.dunlin.internal.node.Flags;
import dev.dunlin.internal.node.FullSearchCall;
import dev.dunlin.internal.node.FullSearchReply;
import dev.dunlin.internal.node.Names;
import dev.dunlin.internal.node.SuggestReply;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.protocol.messages.SearchDecoder;
import dev.dunlin.internal.protocol.messages.SuggestDecoder;
import dev.dunlin.internal.util.Leaders;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Suggestion;
import java.util.List;
import java.util.function.Consumer;

/** Answers searches and suggestions. */
final class RootSearches {
    private static final int SEARCH_FLAG_BITS = 2;

    private final Cluster cluster;

    RootSearches(Cluster cluster) {
        this.cluster = cluster;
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
        defer(
                exchange,
                new FullSearchCall(index, request, false, false),
                (result, withJson, _) -> replies -> RootReplies.hits(replies, result, withJson));
    }

    void fullSearch(Exchange exchange) {
        FullSearchCall call = FullSearchCall.read(exchange);
        defer(
                exchange,
                call,
                (result, withJson, missingShards) ->
                        replies -> new FullSearchReply(replies).send(result, withJson, call.cursors(), missingShards));
    }

    private interface Encoding {
        Consumer<ReplyBuffer> of(SearchResult result, boolean withJson, int missingShards);
    }

    /** The query picks the replicas, so that its pages come from the same ones, whose scores agree to the last bit. */
    private void defer(Exchange exchange, FullSearchCall call, Encoding encoding) {
        SearchRequest request = call.request();
        Fanout fanout = new Fanout(
                cluster.peers(), call.index(), request.query().hashCode(), exchange.deadlineNs(), call.partial());
        long fromEach = (long) request.offset()
                + request.limit()
                + request.facets().values().stream().mapToLong(limit -> limit).sum();
        cluster.workers().defer(exchange, fromEach * cluster.membership().shards(), () -> {
            Inquiry inquiry = new Inquiry(fanout, cluster.memory(), call.index());
            SearchResult result = new WholeSearch(request, fanout, inquiry, cluster).run();
            return encoding.of(
                    result, request.fields() && inquiry.shape().options().store(), fanout.missingShards());
        });
    }

    void suggest(Exchange exchange) {
        SuggestDecoder message = exchange.frame().open(new SuggestDecoder());
        long limit = message.maxSuggestions();
        String index = Names.read(message::wrapIndex);
        String field = exchange.frame().text(message::wrapField);
        String typed = exchange.frame().text(message::wrapText);
        long deadlineNs = exchange.deadlineNs();
        Fanout fanout = new Fanout(cluster.peers(), index, typed.hashCode(), deadlineNs, false);
        cluster.workers()
                .defer(
                        exchange,
                        (long) Leaders.first(Math.clamp(limit, 1, Limits.MAX_SUGGESTIONS))
                                        .depth()
                                * cluster.membership().shards(),
                        () -> {
                            List<Suggestion> suggestions = new Inquiry(fanout, cluster.memory(), index)
                                    .settle(
                                            Inquiry.Use.ANSWER,
                                            cluster.planners()
                                                    .with((planner, blank) -> planner.suggester.suggest(
                                                            blank, field, typed, limit, deadlineNs)));
                            return replies -> SuggestReply.send(suggestions, replies);
                        });
    }
}
