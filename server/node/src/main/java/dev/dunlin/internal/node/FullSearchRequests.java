package dev.dunlin.internal.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.FullSearchDecoder;
import dev.dunlin.internal.protocol.messages.SuggestDecoder;
import dev.dunlin.internal.protocol.messages.SuggestReplyEncoder;
import dev.dunlin.internal.request.RequestRunner;
import dev.dunlin.internal.search.Searcher;
import dev.dunlin.internal.suggest.Suggester;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.SortKey;
import dev.dunlin.model.Suggestion;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Answers the reads that make objects, full searches and suggestions, on the reader thread that owns this. */
final class FullSearchRequests {
    private static final int FLAG_BITS = 4;

    private final Names names;
    private final Suggester suggester = new Suggester();

    /** Made at first need, and given up after an unusual request has grown it or a fault has left it half changed. */
    private @Nullable RequestRunner runner;

    FullSearchRequests(Names names) {
        this.names = names;
    }

    void search(Exchange exchange) {
        Frame frame = exchange.frame();
        FullSearchDecoder message = frame.open(new FullSearchDecoder());
        EngineHandler.checkFlags(message.flags().getRaw(), FLAG_BITS);
        List<String> filters = filters(frame, message.filters());
        SortKey[] sort = sortKeys(frame, message.sortKeys());
        Map<String, Integer> facets = facets(frame, message.facets());
        IndexHandle index = names.readIndex(message::wrapIndex);
        SearchRequest request = request(message, frame.text(message::wrapQuery)).withSort(sort);
        String after = frame.text(message::wrapAfter);
        request = after.isEmpty() ? request : request.withAfter(after);
        for (String filter : filters) {
            request = request.withFilter(filter);
        }
        for (Map.Entry<String, Integer> facet : facets.entrySet()) {
            request = request.withFacet(facet.getKey(), facet.getValue());
        }
        exchange.limits().checkHits(request.limit() == 0 ? 0 : (long) request.offset() + request.limit());
        exchange.beginRead();
        SearchResult result = run(index, request, exchange.deadlineNs());
        new FullSearchReply(exchange.replies())
                .send(
                        result,
                        request.fields() && index.options().store(),
                        message.flags().cursors());
    }

    private static SearchRequest request(FullSearchDecoder message, String query) {
        SearchRequest request = SearchRequest.of(query)
                .withLimit(narrow(message.maxHits()))
                .withOffset(narrow(message.skipHits()))
                .withTotal(message.flags().count())
                .withFields(message.flags().fields())
                .withExplain(message.flags().explain())
                .withPairBonus(message.pairBonus())
                .withExpansion(narrow(message.expansion()));
        return message.snippetCount() == 0
                ? request
                : request.withSnippets(narrow(message.snippetCount()), narrow(message.snippetLength()));
    }

    private SearchResult run(IndexHandle index, SearchRequest request, long deadlineNs) {
        IndexSnapshot held = index.acquire();
        RequestRunner used = runner == null ? new RequestRunner(new Searcher()) : runner;
        boolean small = (long) request.offset() + request.limit() <= ReadRequests.RETAINED_HITS;
        runner = null;
        try {
            SearchResult result = used.run(held.snapshot(), request, deadlineNs);
            runner = small ? used : null;
            return result;
        } catch (DunlinException expected) {
            runner = small ? used : null;
            throw expected;
        } finally {
            held.release();
        }
    }

    private static List<String> filters(Frame frame, FullSearchDecoder.FiltersDecoder group) {
        RequestRunner.check(
                frame.checkGroup(group.count(), group.actingBlockLength(), 0), Limits.MAX_FILTERS, "filters");
        List<String> filters = new ArrayList<>();
        group.forEach(filter -> filters.add(frame.text(filter::wrapQuery)));
        return filters;
    }

    private static SortKey[] sortKeys(Frame frame, FullSearchDecoder.SortKeysDecoder group) {
        RequestRunner.check(
                frame.checkGroup(group.count(), group.actingBlockLength(), 0), Limits.MAX_SORT_KEYS, "sort keys");
        List<SortKey> keys = new ArrayList<>();
        group.forEach(key -> keys.add(SortKey.parse(frame.text(key::wrapKey))));
        return keys.toArray(SortKey[]::new);
    }

    private static Map<String, Integer> facets(Frame frame, FullSearchDecoder.FacetsDecoder group) {
        RequestRunner.check(
                frame.checkGroup(
                        group.count(), group.actingBlockLength(), FullSearchDecoder.FacetsDecoder.sbeBlockLength()),
                Limits.MAX_FACETS,
                "facets");
        Map<String, Integer> facets = new LinkedHashMap<>();
        group.forEach(facet -> facets.put(frame.text(facet::wrapField), narrow(facet.maxValues())));
        return facets;
    }

    /** A number past an int is past every limit too. */
    private static int narrow(long unsigned) {
        return Math.clamp(unsigned, 0, Integer.MAX_VALUE);
    }

    void suggest(Exchange exchange) {
        Frame frame = exchange.frame();
        SuggestDecoder message = frame.open(new SuggestDecoder());
        IndexHandle index = names.readIndex(message::wrapIndex);
        String field = frame.text(message::wrapField);
        String typed = frame.text(message::wrapText);
        exchange.beginRead();
        IndexSnapshot held = index.acquire();
        try {
            send(
                    suggester.suggest(held.snapshot(), field, typed, message.maxSuggestions(), exchange.deadlineNs()),
                    exchange.replies());
        } finally {
            held.release();
        }
    }

    private static void send(List<Suggestion> suggestions, ReplyBuffer replies) {
        SuggestReplyEncoder reply = replies.begin(new SuggestReplyEncoder());
        SuggestReplyEncoder.SuggestionsEncoder group = reply.suggestionsCount(suggestions.size());
        for (Suggestion suggestion : suggestions) {
            byte[] text = suggestion.text().getBytes(UTF_8);
            replies.require(
                    reply,
                    (long) SuggestReplyEncoder.SuggestionsEncoder.sbeBlockLength() + Wire.DATA_BYTES + text.length);
            group.next().documents(suggestion.documents()).putText(text, 0, text.length);
        }
        replies.end(reply);
    }
}
