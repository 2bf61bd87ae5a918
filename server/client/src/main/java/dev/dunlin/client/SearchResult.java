package dev.dunlin.client;

import dev.dunlin.internal.protocol.SearchReplies.WireHit;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** The answer to a search, all from one state of the index. Immutable. */
public final class SearchResult {
    private final dev.dunlin.model.SearchResult model;
    private final List<Hit> hits;

    SearchResult(dev.dunlin.model.SearchResult model) {
        this.model = model;
        this.hits = model.hits().stream().map(hit -> new Hit((WireHit) hit)).toList();
    }

    /** Returns the exact number of matches, if the request asked for it. */
    public OptionalLong total() {
        return model.total();
    }

    /** Returns the hits in the order of the sort, or else best first. */
    public List<Hit> hits() {
        return hits;
    }

    /** Returns each facet's values among all the matches, by field: the most frequent first, then the lowest. */
    public Map<String, List<FacetCount>> facets() {
        Map<String, List<FacetCount>> facets = new LinkedHashMap<>();
        model.facets()
                .forEach((field, counts) -> facets.put(
                        field,
                        counts.stream()
                                .map(count -> new FacetCount(count.value(), count.count()))
                                .toList()));
        return Collections.unmodifiableMap(facets);
    }

    /** Returns what whoever wrote the query should be told, such as that it names a field which no document has. */
    public List<String> notes() {
        return model.notes();
    }

    /** Returns what the writer of a typed text probably meant, if it seems to have a typo. The hits allow for it already. */
    public Optional<String> didYouMean() {
        return model.didYouMean();
    }

    /** Returns how many shards the answer leaves out. It is 0 unless {@link SearchRequest#withPartial} allowed more. */
    public int missingShards() {
        return model.missingShards();
    }

    @Override
    public String toString() {
        return total().isEmpty() ? hits.toString() : hits + " of " + total().getAsLong();
    }
}
