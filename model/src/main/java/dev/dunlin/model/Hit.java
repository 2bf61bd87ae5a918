package dev.dunlin.model;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A document that matched. Only Dunlin implements it, so later versions may add methods. */
public interface Hit {
    String id();

    /** Returns the name of the hit's index, if the search named an alias, a list or a pattern. */
    default Optional<String> index() {
        return Optional.empty();
    }

    /** Returns the score, or 0 if the request has sort keys and the score is not among them, nor explained. */
    float score();

    /** Returns the document. It has no fields if the index stores none, or the request asked for none. */
    Document document();

    /**
     * Returns the hit's value for each of the request's sort keys: a String, Long, Double, Instant or Boolean, a Float
     * for the score, or null where it has none.
     */
    List<@Nullable Object> sortValues();

    /** Returns the text that {@link SearchRequest#withAfter} takes to go on after this hit. */
    String cursor();

    /** Returns how the score comes about, if the request asked. */
    Optional<Explanation> explanation();

    /** Returns the passages that the request asked for, the best first. An index that stores no text has none. */
    List<Snippet> snippets();
}
