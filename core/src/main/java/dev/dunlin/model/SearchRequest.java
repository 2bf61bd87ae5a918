package dev.dunlin.model;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A query, and what to return for it. Immutable. */
public final class SearchRequest {
    private final String query;
    private final int offset;
    private final int limit;
    private final boolean total;
    private final boolean fields;
    private final @Nullable Duration timeout;

    private SearchRequest(
            String query, int offset, int limit, boolean total, boolean fields, @Nullable Duration timeout) {
        if (offset < 0 || limit < 0) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST,
                    "the offset and the limit may not be negative, but are " + offset + " and " + limit);
        }
        this.query = query;
        this.offset = offset;
        this.limit = limit;
        this.total = total;
        this.fields = fields;
        this.timeout = timeout;
    }

    /** Asks for the ten best hits with their fields, and the total. {@link QueryText} makes a query of plain text. */
    public static SearchRequest of(String query) {
        return new SearchRequest(query, 0, 10, true, true, null);
    }

    /** Skips that many of the best hits. */
    public SearchRequest withOffset(int offset) {
        return new SearchRequest(query, offset, limit, total, fields, timeout);
    }

    /** Returns at most that many hits. */
    public SearchRequest withLimit(int limit) {
        return new SearchRequest(query, offset, limit, total, fields, timeout);
    }

    /** Says whether to count all the matches. A search that does not count can skip most of them. */
    public SearchRequest withTotal(boolean total) {
        return new SearchRequest(query, offset, limit, total, fields, timeout);
    }

    /** Says whether to read each hit's stored fields. */
    public SearchRequest withFields(boolean fields) {
        return new SearchRequest(query, offset, limit, total, fields, timeout);
    }

    /** Makes a search that takes longer fail with {@code DEADLINE_EXCEEDED}. */
    public SearchRequest withTimeout(Duration timeout) {
        return new SearchRequest(query, offset, limit, total, fields, timeout);
    }

    public String query() {
        return query;
    }

    public int offset() {
        return offset;
    }

    public int limit() {
        return limit;
    }

    public boolean total() {
        return total;
    }

    public boolean fields() {
        return fields;
    }

    public Optional<Duration> timeout() {
        return Optional.ofNullable(timeout);
    }
}
