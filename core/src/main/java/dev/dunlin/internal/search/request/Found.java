package dev.dunlin.internal.search.request;

import dev.dunlin.internal.search.collect.sort.Cursor;
import dev.dunlin.model.Document;
import dev.dunlin.model.Explanation;
import dev.dunlin.model.Hit;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Snippet;
import dev.dunlin.model.SortKey;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A hit, with copies of all that it shows.
 *
 * @param place its values for the keys, which are the request's or else the score; and in a collapsed search, its group
 * @param sorted whether the keys are the request's
 */
public record Found(
        float score,
        Document document,
        List<SortKey> keys,
        Cursor place,
        boolean sorted,
        Optional<Explanation> explanation,
        List<Snippet> snippets)
        implements Hit {
    /** Returns the hits of a result that a {@link RequestRunner} has made. */
    public static List<Found> hitsOf(SearchResult result) {
        return result.hits().stream().map(Found.class::cast).toList();
    }

    Found with(Document shown, List<Snippet> passages) {
        return new Found(score, shown, keys, place, sorted, explanation, passages);
    }

    @Override
    public String id() {
        return document.id();
    }

    @Override
    public List<@Nullable Object> sortValues() {
        return sorted ? place.values().subList(0, keys.size()) : List.of();
    }

    @Override
    public String cursor() {
        return new Cursor(place.values().subList(0, keys.size()), place.serial()).encode(keys);
    }

    /** Returns the group of a hit of a collapsed search. */
    public @Nullable Object group() {
        return place.values().get(keys.size());
    }
}
