package dev.dunlin.model;

import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A query, and what to return for it: a value for any of the {@link SearchOption}s. Immutable. */
public final class SearchRequest {
    /** A weight for {@link #withPairBonus} that suits most text. */
    public static final float USUAL_PAIR_BONUS = 0.2f;

    private static final int USUAL_FACET_VALUES = 10;

    private final String query;

    /** By the option's ordinal, with null for one that is not set. */
    private final @Nullable Object[] values;

    /** It is no option, since every kind of request has a time-out, which each interface carries in its own way. */
    private final @Nullable Duration timeout;

    private SearchRequest(String query, @Nullable Object[] values, @Nullable Duration timeout) {
        this.query = Objects.requireNonNull(query);
        this.values = values;
        this.timeout = timeout;
    }

    /** Asks for the ten best hits with their fields, and the total. {@link QueryText} makes a query of plain text. */
    public static SearchRequest of(String query) {
        return new SearchRequest(query, new Object[SearchOption.ALL.size()], null);
    }

    public static SearchRequest of(StructuredQuery query) {
        return of(query.toJson());
    }

    /**
     * Reads options from their texts, such as those of {@link #options}. A cursor to start after asks for cursors too.
     *
     * @param called what a refusal calls an option
     */
    public static SearchRequest fromOptions(
            String query, Map<SearchOption<?>, List<String>> options, Function<SearchOption<?>, String> called) {
        SearchRequest request = of(query);
        for (Map.Entry<SearchOption<?>, List<String>> option : options.entrySet()) {
            if (!option.getValue().isEmpty()) {
                request = request.read(option.getKey(), option.getValue(), called.apply(option.getKey()));
            }
        }
        request = request.withFacets(request.facets());
        return request.after().isPresent() ? request.withCursors(true) : request;
    }

    private <T> SearchRequest read(SearchOption<T> option, List<String> texts, String called) {
        return withOption(option, option.read(texts, called));
    }

    /** Returns the texts of each option that is set. */
    public Map<SearchOption<?>, List<String>> options() {
        Map<SearchOption<?>, List<String>> options = new LinkedHashMap<>();
        for (SearchOption<?> option : SearchOption.ALL) {
            if (values[option.ordinal] != null) {
                options.put(option, write(option));
            }
        }
        return options;
    }

    private <T> List<String> write(SearchOption<T> option) {
        return option.writer.apply(option(option));
    }

    /** Returns an option's value, or its default. */
    @SuppressWarnings("unchecked") // Only withOption stores values.
    public <T> T option(SearchOption<T> option) {
        Object value = values[option.ordinal];
        return value == null ? option.defaultValue : (T) value;
    }

    /** Sets an option, or with null gives it its default again. A value out of its bounds is {@code BAD_REQUEST}. */
    public <T> SearchRequest withOption(SearchOption<T> option, @Nullable T value) {
        if (value != null) {
            option.check.accept(value);
        }
        @Nullable Object[] changed = values.clone();
        changed[option.ordinal] = value instanceof List<?> list ? List.copyOf(list) : value;
        return new SearchRequest(query, changed, timeout);
    }

    /** Returns whether every option but these has its default. */
    public boolean setsOnly(List<SearchOption<?>> options) {
        for (SearchOption<?> option : SearchOption.ALL) {
            Object value = values[option.ordinal];
            if (value != null && !value.equals(option.defaultValue) && !options.contains(option)) {
                return false;
            }
        }
        return true;
    }

    /** Skips that many of the first hits. */
    public SearchRequest withOffset(int offset) {
        return withOption(SearchOption.OFFSET, offset);
    }

    /** Returns at most that many hits. */
    public SearchRequest withLimit(int limit) {
        return withOption(SearchOption.LIMIT, limit);
    }

    /** Says whether to count all the matches. A search that does not count can skip most of them. */
    public SearchRequest withTotal(boolean total) {
        return withOption(SearchOption.TOTAL, total);
    }

    /** Says whether to read each hit's stored fields. */
    public SearchRequest withFields(boolean fields) {
        return withOption(SearchOption.FIELDS, fields ? SearchOption.ALL_FIELDS : List.of());
    }

    /** Returns only these fields of each hit. A nested field has a dotted name, and an object comes with all that it holds. */
    public SearchRequest withFields(String... names) {
        return withOption(SearchOption.FIELDS, List.of(names));
    }

    /** Makes a search that takes longer fail with {@code DEADLINE_EXCEEDED}. */
    public SearchRequest withTimeout(Duration timeout) {
        return new SearchRequest(query, values, timeout);
    }

    /** Says whether the query is what a person typed into a search box, which is never syntax and may have typos. */
    public SearchRequest withText(boolean text) {
        return withOption(SearchOption.TEXT, text);
    }

    /** Says whether the last word of a typed text may be unfinished. */
    public SearchRequest withPrefix(boolean prefix) {
        return withOption(SearchOption.PREFIX, prefix);
    }

    /** Says whether a typed text also finds near spellings, as it does by default. */
    public SearchRequest withTypos(boolean typos) {
        return withOption(SearchOption.TYPOS, typos);
    }

    /** Says whether a match needs every word of a typed text. By default those with fewer follow. */
    public SearchRequest withAllWords(boolean all) {
        return withOption(SearchOption.ALL_WORDS, all);
    }

    /** Looks for words without a field only in these, each of which may have a weight, as in {@code title^3}. */
    public SearchRequest withSearchFields(String... fields) {
        return withOption(SearchOption.SEARCH_FIELDS, List.of(fields));
    }

    /** Adds a query that every match must match too, and that changes no score. */
    public SearchRequest withFilter(String filter) {
        return withOption(
                SearchOption.FILTER,
                Stream.concat(filters().stream(), Stream.of(filter)).toList());
    }

    public SearchRequest withFilter(StructuredQuery filter) {
        return withFilter(filter.toJson());
    }

    /** Adds a filter that narrows the hits and the total, but not the facets. */
    public SearchRequest withPostFilter(String filter) {
        return withOption(
                SearchOption.POST_FILTER,
                Stream.concat(postFilters().stream(), Stream.of(filter)).toList());
    }

    public SearchRequest withPostFilter(StructuredQuery filter) {
        return withPostFilter(filter.toJson());
    }

    /** Keeps only the first hit for each value of a field. The total still counts every match. */
    public SearchRequest withCollapse(String field) {
        return withOption(SearchOption.COLLAPSE, field);
    }

    /** Orders the hits by these keys, each of which settles the ties of the one before. None means by score. */
    public SearchRequest withSort(SortKey... keys) {
        return withOption(SearchOption.SORT, List.of(keys));
    }

    /** Says whether a server sends the hits' cursors. In the process that searches, a hit always has one. */
    public SearchRequest withCursors(boolean cursors) {
        return withOption(SearchOption.CURSOR, cursors);
    }

    /** Starts after the hit that gave this {@link Hit#cursor()}, in a search with the same sort. */
    public SearchRequest withAfter(String cursor) {
        return withOption(SearchOption.AFTER, cursor);
    }

    /** Adds a facet: the exact counts of at most that many of the field's values, the most frequent among the matches. */
    public SearchRequest withFacet(String field, int limit) {
        Map<String, Integer> facets = new LinkedHashMap<>(facets());
        facets.put(field, limit);
        return withFacets(facets);
    }

    /** Replaces the facets: the most values wanted of each field. */
    public SearchRequest withFacets(Map<String, Integer> facets) {
        facets.forEach((field, limit) -> {
            if (limit < 1) {
                throw SearchOption.badRequest("the facet " + field + " needs at least 1 value, not " + limit);
            }
        });
        return withOption(SearchOption.FACET, List.copyOf(facets.keySet()))
                .withOption(SearchOption.FACET_LIMIT, List.copyOf(facets.values()));
    }

    /** Says whether to explain each hit's score. */
    public SearchRequest withExplain(boolean explain) {
        return withOption(SearchOption.EXPLAIN, explain);
    }

    /**
     * Says whether to refuse the query as a delete by query would. With that, the search is the delete's dry run: its
     * matches are the documents that would be deleted.
     */
    public SearchRequest withStrict(boolean strict) {
        return withOption(SearchOption.STRICT, strict);
    }

    /** Asks for up to {@code count} passages of each field that matched, of up to {@code length} chars. */
    public SearchRequest withSnippets(int count, int length) {
        return withOption(SearchOption.SNIPPETS, count).withOption(SearchOption.SNIPPET_LENGTH, length);
    }

    /** Raises hits that have the query's words near each other, in fields with {@link FieldOptions#withPairs pairs}. */
    public SearchRequest withPairBonus(float weight) {
        return withOption(SearchOption.PAIR_WEIGHT, weight);
    }

    /** Adds up to that many words which often stand near the query's, in each field with pairs. */
    public SearchRequest withExpansion(int words) {
        return withOption(SearchOption.EXPAND, words);
    }

    public String query() {
        return query;
    }

    /** Returns whether the query is typed text, and not syntax. */
    public boolean text() {
        return option(SearchOption.TEXT);
    }

    public int offset() {
        return option(SearchOption.OFFSET);
    }

    public int limit() {
        return option(SearchOption.LIMIT);
    }

    /** Returns how many hits the search must find: those that it skips, and those that it returns. */
    public long depth() {
        return limit() == 0 ? 0 : (long) offset() + limit();
    }

    public boolean total() {
        return option(SearchOption.TOTAL);
    }

    /** Returns whether any stored field is wanted. */
    public boolean fields() {
        return !option(SearchOption.FIELDS).isEmpty();
    }

    public Optional<Duration> timeout() {
        return Optional.ofNullable(timeout);
    }

    public List<String> filters() {
        return option(SearchOption.FILTER);
    }

    public List<String> postFilters() {
        return option(SearchOption.POST_FILTER);
    }

    public Optional<String> collapse() {
        return Optional.of(option(SearchOption.COLLAPSE)).filter(field -> !field.isEmpty());
    }

    public List<SortKey> sort() {
        return option(SearchOption.SORT);
    }

    public boolean cursors() {
        return option(SearchOption.CURSOR);
    }

    public Optional<String> after() {
        return Optional.ofNullable((String) values[SearchOption.AFTER.ordinal]);
    }

    /** Returns the most values wanted of each facet's field, in the order in which they were added. */
    public Map<String, Integer> facets() {
        List<String> fields = option(SearchOption.FACET);
        List<Integer> limits = option(SearchOption.FACET_LIMIT);
        if (limits.size() > 1 && limits.size() != fields.size()) {
            throw SearchOption.badRequest(
                    "\"facet-limit\" has " + limits.size() + " numbers: give one, or one for each facet");
        }
        if (fields.isEmpty()) {
            return Map.of();
        }
        Map<String, Integer> facets = new LinkedHashMap<>();
        for (int i = 0; i < fields.size(); i++) {
            facets.put(fields.get(i), limits.isEmpty() ? USUAL_FACET_VALUES : limits.get(i % limits.size()));
        }
        return Collections.unmodifiableMap(facets);
    }

    public boolean explain() {
        return option(SearchOption.EXPLAIN);
    }

    public boolean strict() {
        return option(SearchOption.STRICT);
    }

    public int snippetCount() {
        return option(SearchOption.SNIPPETS);
    }

    public int snippetLength() {
        return option(SearchOption.SNIPPET_LENGTH);
    }

    public float pairBonus() {
        boolean usual = values[SearchOption.PAIR_WEIGHT.ordinal] == null && option(SearchOption.PAIR_BONUS);
        return usual ? USUAL_PAIR_BONUS : option(SearchOption.PAIR_WEIGHT);
    }

    public int expansion() {
        return option(SearchOption.EXPAND);
    }
}
