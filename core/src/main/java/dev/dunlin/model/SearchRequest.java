package dev.dunlin.model;

import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A query, and what to return for it. Immutable. */
public final class SearchRequest {
    /** Changed only before the request that holds it is made, whose final field then publishes it to any thread. */
    private static final class Settings implements Cloneable {
        int offset;
        int limit = 10;
        boolean total = true;
        boolean fields = true;
        boolean explain;
        List<String> filters = List.of();
        List<SortKey> sort = List.of();
        Map<String, Integer> facets = Map.of();

        @Nullable
        Duration timeout;

        @Nullable
        String after;

        Settings copy() {
            try {
                return (Settings) clone();
            } catch (CloneNotSupportedException e) {
                throw new AssertionError(e);
            }
        }
    }

    private final String query;
    private final Settings settings;

    private SearchRequest(String query, Settings settings) {
        if (settings.offset < 0 || settings.limit < 0) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST,
                    "the offset and the limit may not be negative, but are " + settings.offset + " and "
                            + settings.limit);
        }
        this.query = query;
        this.settings = settings;
    }

    /** Asks for the ten best hits with their fields, and the total. {@link QueryText} makes a query of plain text. */
    public static SearchRequest of(String query) {
        return new SearchRequest(query, new Settings());
    }

    private SearchRequest with(Consumer<Settings> change) {
        Settings changed = settings.copy();
        change.accept(changed);
        return new SearchRequest(query, changed);
    }

    /** Skips that many of the first hits. */
    public SearchRequest withOffset(int offset) {
        return with(changed -> changed.offset = offset);
    }

    /** Returns at most that many hits. */
    public SearchRequest withLimit(int limit) {
        return with(changed -> changed.limit = limit);
    }

    /** Says whether to count all the matches. A search that does not count can skip most of them. */
    public SearchRequest withTotal(boolean total) {
        return with(changed -> changed.total = total);
    }

    /** Says whether to read each hit's stored fields. */
    public SearchRequest withFields(boolean fields) {
        return with(changed -> changed.fields = fields);
    }

    /** Makes a search that takes longer fail with {@code DEADLINE_EXCEEDED}. */
    public SearchRequest withTimeout(Duration timeout) {
        return with(changed -> changed.timeout = timeout);
    }

    /** Adds a query that every match must match too, and that changes no score. */
    public SearchRequest withFilter(String filter) {
        return with(changed -> changed.filters =
                Stream.concat(changed.filters.stream(), Stream.of(filter)).toList());
    }

    /** Orders the hits by these keys, each of which settles the ties of the one before. None means by score. */
    public SearchRequest withSort(SortKey... keys) {
        return with(changed -> changed.sort = List.of(keys));
    }

    /** Starts after the hit that gave this {@link Hit#cursor()}, in a search with the same sort. */
    public SearchRequest withAfter(String cursor) {
        return with(changed -> changed.after = cursor);
    }

    /** Adds a facet: the exact counts of at most that many of the field's values, the most frequent among the matches. */
    public SearchRequest withFacet(String field, int limit) {
        if (limit < 1) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST, "the facet " + field + " needs at least 1 value, not " + limit);
        }
        Map<String, Integer> facets = new LinkedHashMap<>(settings.facets);
        facets.put(field, limit);
        return with(changed -> changed.facets = Collections.unmodifiableMap(facets));
    }

    /** Says whether to explain each hit's score. */
    public SearchRequest withExplain(boolean explain) {
        return with(changed -> changed.explain = explain);
    }

    public String query() {
        return query;
    }

    public int offset() {
        return settings.offset;
    }

    public int limit() {
        return settings.limit;
    }

    public boolean total() {
        return settings.total;
    }

    public boolean fields() {
        return settings.fields;
    }

    public Optional<Duration> timeout() {
        return Optional.ofNullable(settings.timeout);
    }

    public List<String> filters() {
        return settings.filters;
    }

    public List<SortKey> sort() {
        return settings.sort;
    }

    public Optional<String> after() {
        return Optional.ofNullable(settings.after);
    }

    /** Returns the most values wanted of each facet's field, in the order in which they were added. */
    public Map<String, Integer> facets() {
        return settings.facets;
    }

    public boolean explain() {
        return settings.explain;
    }
}
