package dev.dunlin.client;

import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SortKey;
import dev.dunlin.model.StructuredQuery;
import java.time.Duration;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * A query, and what to return for it. Immutable: each {@code with} method returns a copy, and refuses a value that is
 * out of bounds with {@link ErrorKind#BAD_REQUEST}.
 */
public final class SearchRequest {
    final dev.dunlin.model.SearchRequest model;

    private SearchRequest(dev.dunlin.model.SearchRequest model) {
        this.model = model;
    }

    /** Asks for the ten best hits with their fields, and no count. Pass users' words through {@link QueryText}. */
    public static SearchRequest of(String query) {
        return new SearchRequest(dev.dunlin.model.SearchRequest.of(query).withTotal(false));
    }

    public static SearchRequest of(StructuredQuery query) {
        return of(query.toJson());
    }

    private static SearchRequest with(Supplier<dev.dunlin.model.SearchRequest> change) {
        return new SearchRequest(Arguments.checked(change));
    }

    /** Sets the most hits to return. */
    public SearchRequest withLimit(int hits) {
        return with(() -> model.withLimit(hits));
    }

    /** Sets how many of the first hits to pass over. */
    public SearchRequest withOffset(int hits) {
        return with(() -> model.withOffset(hits));
    }

    /** Sets whether to count every match, which costs more than finding the best ones. */
    public SearchRequest withTotal(boolean wanted) {
        return with(() -> model.withTotal(wanted));
    }

    /** Sets whether hits carry their documents, or only ids and scores. */
    public SearchRequest withFields(boolean wanted) {
        return with(() -> model.withFields(wanted));
    }

    /** Returns only these fields of each hit. A nested field has a dotted name, and an object comes with all that it holds. */
    public SearchRequest withFields(String... names) {
        return with(() -> model.withFields(names));
    }

    /** Replaces the client's call time-out for this search. The server stops searching when it runs out. */
    public SearchRequest withTimeout(Duration time) {
        return with(() -> model.withTimeout(Arguments.timeout("timeout", time)));
    }

    /** Says whether the query is what a person typed into a search box, which is never syntax and may have typos. */
    public SearchRequest withText(boolean text) {
        return with(() -> model.withText(text));
    }

    /** Says whether the last word of a typed text may be unfinished. */
    public SearchRequest withPrefix(boolean prefix) {
        return with(() -> model.withPrefix(prefix));
    }

    /** Says whether a typed text also finds near spellings, as it does by default. */
    public SearchRequest withTypos(boolean typos) {
        return with(() -> model.withTypos(typos));
    }

    /** Says whether a match needs every word of a typed text. By default those with fewer follow. */
    public SearchRequest withAllWords(boolean all) {
        return with(() -> model.withAllWords(all));
    }

    /** Looks for words without a field only in these, each of which may have a weight, as in {@code title^3}. */
    public SearchRequest withSearchFields(String... fields) {
        return with(() -> model.withSearchFields(fields));
    }

    /** Adds a query that every match must match too, and that changes no score. */
    public SearchRequest withFilter(String filter) {
        return with(() -> model.withFilter(filter));
    }

    public SearchRequest withFilter(StructuredQuery filter) {
        return withFilter(filter.toJson());
    }

    /** Adds a filter that narrows the hits and the total, but not the facets. */
    public SearchRequest withPostFilter(String filter) {
        return with(() -> model.withPostFilter(filter));
    }

    public SearchRequest withPostFilter(StructuredQuery filter) {
        return withPostFilter(filter.toJson());
    }

    /** Keeps only the first hit for each value of a field. The total still counts every match. */
    public SearchRequest withCollapse(String field) {
        return with(() -> model.withCollapse(field));
    }

    /**
     * Orders the hits by keys such as {@code price}, {@code price:desc}, {@code _score}, {@code _id} or, for the newest
     * first, {@code _written:desc}. Each settles the ties of the one before.
     */
    public SearchRequest withSort(String... keys) {
        return with(() -> model.withSort(Stream.of(keys).map(SortKey::parse).toArray(SortKey[]::new)));
    }

    /** Sets whether hits carry a {@link Hit#cursor()}. */
    public SearchRequest withCursors(boolean wanted) {
        return with(() -> model.withCursors(wanted));
    }

    /** Starts after the hit that gave this cursor, in a search with the same sort, and asks for cursors again. */
    public SearchRequest withAfter(String cursor) {
        return with(() -> model.withAfter(cursor).withCursors(true));
    }

    /** Adds a facet: the exact counts of at most that many of the field's values, the most frequent among the matches. */
    public SearchRequest withFacet(String field, int values) {
        return with(() -> model.withFacet(field, values));
    }

    /**
     * Sets whether a cluster may answer without the shards that it cannot reach, instead of failing. Then look at
     * {@link SearchResult#missingShards()}.
     */
    public SearchRequest withPartial(boolean allowed) {
        return with(() -> model.withOption(SearchOption.ALLOW_PARTIAL, allowed));
    }

    /**
     * Sets whether to refuse the query as a delete by query would. With that, the search is the delete's dry run: its
     * matches are the documents that would be deleted.
     */
    public SearchRequest withStrict(boolean strict) {
        return with(() -> model.withStrict(strict));
    }

    /** Sets whether to explain each hit's score. */
    public SearchRequest withExplain(boolean wanted) {
        return with(() -> model.withExplain(wanted));
    }

    /** Asks for up to {@code count} passages of each field that matched, of up to {@code length} chars. */
    public SearchRequest withSnippets(int count, int length) {
        return with(() -> model.withSnippets(count, length));
    }

    /** Raises hits that have the query's words near each other, in fields with word pairs. 0.2 is a usual weight. */
    public SearchRequest withPairBonus(float weight) {
        return with(() -> model.withPairBonus(weight));
    }

    /** Adds up to that many words which often stand near the query's, in each field with word pairs. */
    public SearchRequest withExpansion(int words) {
        return with(() -> model.withExpansion(words));
    }
}
