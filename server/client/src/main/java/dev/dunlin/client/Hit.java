package dev.dunlin.client;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A document that matched. Immutable. */
public final class Hit {
    /** What only a full search gives. */
    record Details(
            List<@Nullable Object> sortValues,
            List<Snippet> snippets,
            @Nullable Explanation explanation,
            String cursor) {
        static final Details NONE = new Details(List.of(), List.of(), null, "");
    }

    private final String id;
    private final float score;
    private final String json;
    private final Details details;

    Hit(String id, float score, String json, Details details) {
        this.id = id;
        this.score = score;
        this.json = json;
        this.details = details;
    }

    public String id() {
        return id;
    }

    /** Returns the score, or 0 if the request has sort keys and the score is not among them. */
    public float score() {
        return score;
    }

    /** Returns the document as it was written, if the request asked for fields and the index stores text. */
    public Optional<String> json() {
        return json.isEmpty() ? Optional.empty() : Optional.of(json);
    }

    /**
     * Returns the hit's value for each of the request's sort keys: a String, Long, Double, Instant or Boolean, a Float
     * for the score, or null where it has none.
     */
    public List<@Nullable Object> sortValues() {
        return details.sortValues();
    }

    /** Returns the passages that the request asked for, the best first. */
    public List<Snippet> snippets() {
        return details.snippets();
    }

    /** Returns how the score comes about, if the request asked. */
    public Optional<Explanation> explanation() {
        return Optional.ofNullable(details.explanation());
    }

    /** Returns the text that {@link SearchRequest#withAfter} takes to go on after this hit, if the request asked. */
    public Optional<String> cursor() {
        return details.cursor().isEmpty() ? Optional.empty() : Optional.of(details.cursor());
    }

    @Override
    public String toString() {
        return id + ":" + score;
    }
}
