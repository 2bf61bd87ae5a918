package dev.dunlin.model;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** The answer to a search. Only Dunlin implements it, so later versions may add methods. */
public interface SearchResult {
    /** Returns the exact number of matches, unless the request turned counting off. A cursor does not change it. */
    OptionalLong total();

    /** Returns the hits in the order of the sort, or else best first. Ties come in the order of writing. */
    List<Hit> hits();

    /** Returns each facet's values among all the matches, by field: the most frequent first, then the lowest. */
    Map<String, List<FacetCount>> facets();

    /** Returns what whoever wrote the query should be told, such as that it names a field which no document has. */
    List<String> notes();

    /** Returns what the writer of a typed text probably meant, if it seems to have a typo. The hits allow for it already. */
    Optional<String> didYouMean();

    /** Returns how many shards of a cluster the answer leaves out. It is 0 unless the request allowed a partial one. */
    int missingShards();
}
