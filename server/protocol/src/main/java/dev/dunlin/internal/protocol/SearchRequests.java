package dev.dunlin.internal.protocol;

import dev.dunlin.internal.protocol.messages.FullSearchDecoder;
import dev.dunlin.internal.protocol.messages.FullSearchFlagsDecoder;
import dev.dunlin.internal.protocol.messages.MultiSearchDecoder;
import dev.dunlin.internal.protocol.messages.OptionSearchDecoder;
import dev.dunlin.internal.protocol.messages.SearchDecoder;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SortKey;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the messages that ask for searches. Only {@code OptionSearch} and {@code MultiSearch} have room for options to come. */
public final class SearchRequests {
    /** More entries than a group can have within the limits on filters, sort keys, facets and fields. */
    private static final int MAX_ENTRIES = 4096;

    private static final int MAX_SEARCHES = 256;

    private SearchRequests() {}

    /** Reads the request, or the first of many, and points {@code index} at the index's name. The caller checks for unknown flags. */
    public static SearchRequest read(Frame frame, WireBuffer index) {
        return switch (frame.type()) {
            case SearchDecoder.TEMPLATE_ID -> search(frame, index);
            case FullSearchDecoder.TEMPLATE_ID -> fullSearch(frame, index);
            case MultiSearchDecoder.TEMPLATE_ID -> readMany(frame, index).get(0);
            default -> optionSearch(frame, index);
        };
    }

    public static List<SearchRequest> readMany(Frame frame, WireBuffer index) {
        MultiSearchDecoder message = frame.open(new MultiSearchDecoder());
        var searches = message.searches();
        int count = frame.checkGroup(searches.count(), searches.actingBlockLength(), 0);
        if (count == 0 || count > MAX_SEARCHES) {
            throw new DunlinException(
                    count == 0 ? DunlinException.Kind.BAD_REQUEST : DunlinException.Kind.LIMIT_EXCEEDED,
                    "a call takes from 1 to " + MAX_SEARCHES + " searches, not " + count);
        }
        List<SearchRequest> requests = new ArrayList<>();
        for (var search : searches) {
            var group = search.options();
            check(frame.checkGroup(group.count(), group.actingBlockLength(), 0), "values of options");
            Map<SearchOption<?>, List<String>> options = new LinkedHashMap<>();
            group.forEach(entry -> add(options, frame.text(entry::wrapName), frame.text(entry::wrapValue)));
            requests.add(request(frame.text(search::wrapQuery), options));
        }
        message.wrapIndex(index);
        return requests;
    }

    private static SearchRequest optionSearch(Frame frame, WireBuffer index) {
        OptionSearchDecoder message = frame.open(new OptionSearchDecoder());
        var group = message.options();
        check(frame.checkGroup(group.count(), group.actingBlockLength(), 0), "values of options");
        Map<SearchOption<?>, List<String>> options = new LinkedHashMap<>();
        group.forEach(entry -> add(options, frame.text(entry::wrapName), frame.text(entry::wrapValue)));
        message.wrapIndex(index);
        return request(frame.text(message::wrapQuery), options);
    }

    private static void add(Map<SearchOption<?>, List<String>> options, String name, String value) {
        options.computeIfAbsent(SearchOption.named(name), option -> new ArrayList<>())
                .add(value);
    }

    private static SearchRequest request(String query, Map<SearchOption<?>, List<String>> options) {
        return SearchRequest.fromOptions(query, options, option -> "the option \"" + option + "\"");
    }

    private static SearchRequest search(Frame frame, WireBuffer index) {
        SearchDecoder message = frame.open(new SearchDecoder());
        message.wrapIndex(index);
        return page(frame.text(message::wrapQuery), message.skipHits(), message.maxHits())
                .withTotal(message.flags().count())
                .withFields(message.flags().fields());
    }

    private static SearchRequest fullSearch(Frame frame, WireBuffer index) {
        FullSearchDecoder message = frame.open(new FullSearchDecoder());
        List<String> filters = new ArrayList<>();
        FullSearchDecoder.FiltersDecoder filterGroup = message.filters();
        check(frame.checkGroup(filterGroup.count(), filterGroup.actingBlockLength(), 0), "filters");
        filterGroup.forEach(filter -> filters.add(frame.text(filter::wrapQuery)));

        List<SortKey> keys = new ArrayList<>();
        FullSearchDecoder.SortKeysDecoder keyGroup = message.sortKeys();
        check(frame.checkGroup(keyGroup.count(), keyGroup.actingBlockLength(), 0), "sort keys");
        keyGroup.forEach(key -> keys.add(SortKey.parse(frame.text(key::wrapKey))));

        Map<String, Integer> facets = new LinkedHashMap<>();
        FullSearchDecoder.FacetsDecoder facetGroup = message.facets();
        check(frame.checkGroup(facetGroup.count(), facetGroup.actingBlockLength(), Integer.BYTES), "facets");
        facetGroup.forEach(facet -> facets.put(frame.text(facet::wrapField), narrow(facet.maxValues())));

        message.wrapIndex(index);
        String query = frame.text(message::wrapQuery);
        String after = frame.text(message::wrapAfter);
        FullSearchFlagsDecoder flags = message.flags();
        SearchRequest request = page(query, message.skipHits(), message.maxHits())
                .withTotal(flags.count())
                .withFields(flags.fields())
                .withCursors(flags.cursors())
                .withExplain(flags.explain())
                .withStrict(flags.strict())
                .withOption(SearchOption.ALLOW_PARTIAL, flags.partial())
                .withOption(SearchOption.FILTER, filters)
                .withOption(SearchOption.SORT, keys)
                .withOption(SearchOption.AFTER, after.isEmpty() ? null : after)
                .withFacets(facets)
                .withPairBonus(message.pairBonus())
                .withExpansion(narrow(message.expansion()));
        return message.snippetCount() == 0
                ? request
                : request.withSnippets(narrow(message.snippetCount()), narrow(message.snippetLength()));
    }

    private static SearchRequest page(String query, long offset, long limit) {
        return SearchRequest.of(query).withOffset(narrow(offset)).withLimit(narrow(limit));
    }

    static void check(int entries, String things) {
        if (entries > MAX_ENTRIES) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the search has " + entries + " " + things + "; a message has room for " + MAX_ENTRIES);
        }
    }

    /** A number past an int is past every limit too. */
    private static int narrow(long unsigned) {
        return (int) Math.min(unsigned, Integer.MAX_VALUE);
    }
}
