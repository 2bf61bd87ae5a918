package dev.dunlin.client;

import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A query, and what to return for it. Immutable: each {@code with} method returns a copy. */
public final class SearchRequest {
    final String query;
    final int limit;
    final int offset;
    final boolean count;
    final boolean fields;
    final @Nullable Duration timeout;

    private SearchRequest(
            String query, int limit, int offset, boolean count, boolean fields, @Nullable Duration timeout) {
        this.query = query;
        this.limit = limit;
        this.offset = offset;
        this.count = count;
        this.fields = fields;
        this.timeout = timeout;
    }

    /** Asks for the ten best hits with their fields, and no count. Pass users' words through {@link Queries}. */
    public static SearchRequest of(String query) {
        return new SearchRequest(Objects.requireNonNull(query), 10, 0, false, true, null);
    }

    /** Sets the most hits to return. */
    public SearchRequest withLimit(int hits) {
        return new SearchRequest(query, Arguments.atLeast("limit", hits, 0), offset, count, fields, timeout);
    }

    /** Sets how many of the best hits to pass over. */
    public SearchRequest withOffset(int hits) {
        return new SearchRequest(query, limit, Arguments.atLeast("offset", hits, 0), count, fields, timeout);
    }

    /** Sets whether to count every match, which costs more than finding the best ones. */
    public SearchRequest withCount(boolean wanted) {
        return new SearchRequest(query, limit, offset, wanted, fields, timeout);
    }

    /** Sets whether hits carry their documents, or only ids and scores. */
    public SearchRequest withFields(boolean wanted) {
        return new SearchRequest(query, limit, offset, count, wanted, timeout);
    }

    /** Replaces the client's call time-out for this search. The server stops searching when it runs out. */
    public SearchRequest withTimeout(Duration time) {
        return new SearchRequest(query, limit, offset, count, fields, Arguments.timeout("timeout", time));
    }
}
