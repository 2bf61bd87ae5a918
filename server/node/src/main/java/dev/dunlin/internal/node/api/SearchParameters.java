package dev.dunlin.internal.node.api;

import dev.dunlin.internal.node.http.Parameters;
import dev.dunlin.internal.node.http.Refusal;
import dev.dunlin.internal.node.json.WeightsJson;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SortKey;
import java.util.Set;
import java.util.function.Supplier;

/** Reads a search from parameters that are named after the options of {@code dunlin search}. */
final class SearchParameters {
    static final Set<String> NAMES = Set.of(
            "q",
            "weights",
            "limit",
            "offset",
            "filter",
            "sort",
            "cursor",
            "after",
            "facet",
            "facet-limit",
            "snippets",
            "snippet-length",
            "explain",
            "pair-bonus",
            "pair-weight",
            "expand",
            "total",
            "fields",
            "allow-partial",
            Deadline.PARAMETER);

    private static final int FACET_VALUES = 10;

    private SearchParameters() {}

    static SearchRequest request(Parameters given, Supplier<Schema> schema) {
        SearchRequest usual = SearchRequest.of(
                given.has("weights")
                        ? WeightsJson.after(
                                given.text("q", ""),
                                given.json("weights", ""),
                                schema.get(),
                                "the parameter \"weights\"")
                        : given.text("q"));
        float bonus = given.flag("pair-bonus", false) ? SearchRequest.USUAL_PAIR_BONUS : 0;
        SearchRequest request = usual.withLimit(given.count("limit", usual.limit()))
                .withOffset(given.count("offset", 0))
                .withTotal(given.flag("total", true))
                .withFields(given.flag("fields", true))
                .withExplain(given.flag("explain", false))
                .withSort(given.names("sort").stream().map(SortKey::parse).toArray(SortKey[]::new))
                .withSnippets(given.count("snippets", 0), given.count("snippet-length", usual.snippetLength()))
                .withPairBonus(given.number("pair-weight", bonus))
                .withExpansion(given.count("expand", 0));
        for (String filter : given.all("filter")) {
            request = request.withFilter(filter);
        }
        int values = given.count("facet-limit", FACET_VALUES);
        for (String facet : given.names("facet")) {
            request = request.withFacet(facet, values);
        }
        if (given.has("after") && given.text("after").isEmpty()) {
            throw Refusal.badRequest(
                    "the parameter \"after\" takes an earlier reply's \"next\"; \"cursor\" asks for the first");
        }
        return given.has("after") ? request.withAfter(given.text("after")) : request;
    }

    /** Returns how many hits a search must find. */
    static long wanted(SearchRequest request) {
        return request.limit() == 0 ? 0 : (long) request.offset() + request.limit();
    }

    static boolean wantsCursor(Parameters given) {
        return given.flag("cursor", false) || given.has("after");
    }
}
