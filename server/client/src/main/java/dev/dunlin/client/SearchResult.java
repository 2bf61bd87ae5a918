package dev.dunlin.client;

import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;

/** The answer to a search, all from one state of the index. Immutable. */
public final class SearchResult {
    private final long total;
    private final List<Hit> hits;

    SearchResult(long total, List<Hit> hits) {
        this.total = total;
        this.hits = Collections.unmodifiableList(hits);
    }

    /** Returns the exact number of matches, if the request asked for it. */
    public OptionalLong total() {
        return total < 0 ? OptionalLong.empty() : OptionalLong.of(total);
    }

    /** Returns the hits, best first. */
    public List<Hit> hits() {
        return hits;
    }

    @Override
    public String toString() {
        return total < 0 ? hits.toString() : hits + " of " + total;
    }
}
