package dev.dunlin.internal.node.monitor;

import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.WireBuffer;
import dev.dunlin.internal.protocol.messages.FullSearchDecoder;
import dev.dunlin.internal.protocol.messages.SearchDecoder;
import dev.dunlin.internal.protocol.messages.SuggestDecoder;
import dev.dunlin.internal.request.RequestRunner;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SortKey;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/** Reads a query from its frame a second time, once it has proved slow, so that a quick one need keep nothing for the log. */
final class FrameQueries {
    /** More than the log keeps of a text, however it is encoded. */
    private static final int MAX_BYTES = 4 * SlowQuery.MAX_QUERY_CHARS;

    private FrameQueries() {}

    /** Returns null if the frame is no query, or one that the server would refuse unrun. */
    static @Nullable SlowQuery read(Frame frame) {
        try {
            return switch (frame.type()) {
                case SearchDecoder.TEMPLATE_ID -> search(frame.open(new SearchDecoder()));
                case FullSearchDecoder.TEMPLATE_ID -> fullSearch(frame.open(new FullSearchDecoder()));
                case SuggestDecoder.TEMPLATE_ID -> suggest(frame.open(new SuggestDecoder()));
                default -> null;
            };
        } catch (RuntimeException refused) {
            return null;
        }
    }

    private static SlowQuery search(SearchDecoder message) {
        String index = text(message::wrapIndex);
        return new SlowQuery(
                Operation.SEARCH, index, page(text(message::wrapQuery), message.skipHits(), message.maxHits()));
    }

    private static SlowQuery fullSearch(FullSearchDecoder message) {
        List<String> filters = texts(message.filters(), Limits.MAX_FILTERS, filter -> text(filter::wrapQuery));
        List<String> keys = texts(message.sortKeys(), Limits.MAX_SORT_KEYS, key -> text(key::wrapKey));
        List<String> facets = texts(message.facets(), Limits.MAX_FACETS, facet -> text(facet::wrapField));
        String index = text(message::wrapIndex);
        SearchRequest request = page(text(message::wrapQuery), message.skipHits(), message.maxHits())
                .withSort(keys.stream().map(SortKey::parse).toArray(SortKey[]::new));
        for (String filter : filters) {
            request = request.withFilter(filter);
        }
        for (String facet : facets) {
            request = request.withFacet(facet, 1);
        }
        return new SlowQuery(
                Operation.SEARCH,
                index,
                request.withSnippets(Math.toIntExact(message.snippetCount()), request.snippetLength()));
    }

    private static SlowQuery suggest(SuggestDecoder message) {
        String index = text(message::wrapIndex);
        message.skipField();
        return new SlowQuery(Operation.SUGGEST, index, page(text(message::wrapText), 0, message.maxSuggestions()));
    }

    private static SearchRequest page(String query, long offset, long limit) {
        return SearchRequest.of(query).withOffset(Math.toIntExact(offset)).withLimit(Math.toIntExact(limit));
    }

    private static <T> List<String> texts(Iterable<T> group, int limit, Function<T, String> read) {
        List<String> texts = new ArrayList<>();
        for (T entry : group) {
            texts.add(read.apply(entry));
            RequestRunner.check(texts.size(), limit, "entries");
        }
        return texts;
    }

    private static String text(Consumer<DirectBuffer> wrapElement) {
        WireBuffer element = new WireBuffer();
        wrapElement.accept(element);
        return new String(
                element.byteArray(),
                element.wrapAdjustment(),
                Math.min(element.capacity(), MAX_BYTES),
                StandardCharsets.UTF_8);
    }
}
