package dev.dunlin.internal.model;

import dev.dunlin.model.FacetCount;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchResult;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The answer to a search, whether an engine found it, a root merged it, or it came over the wire.
 *
 * @param withJson false if the hits' documents are empty only because none was asked for or is stored
 */
public record Result(
        OptionalLong total,
        List<Hit> hits,
        Map<String, List<FacetCount>> facets,
        List<String> notes,
        Optional<String> didYouMean,
        int missingShards,
        boolean withJson)
        implements SearchResult {

    public Result(OptionalLong total, List<Hit> hits, Map<String, List<FacetCount>> facets, List<String> notes) {
        this(total, hits, facets, notes, Optional.empty(), 0, true);
    }

    public Result withHits(List<Hit> others) {
        return new Result(total, others, facets, notes, didYouMean, missingShards, withJson);
    }

    public Result withDidYouMean(Optional<String> text) {
        return new Result(total, hits, facets, notes, text, missingShards, withJson);
    }

    /** Adds what only the service knows. */
    public static Result of(SearchResult found, int missingShards, boolean withJson) {
        return new Result(
                found.total(),
                found.hits(),
                found.facets(),
                found.notes(),
                found.didYouMean(),
                missingShards,
                withJson);
    }
}
