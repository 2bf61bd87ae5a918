package dev.dunlin.client;

import dev.dunlin.internal.protocol.SearchReplies.WireHit;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A document that matched. Immutable. */
public final class Hit {
    private final WireHit model;

    Hit(WireHit model) {
        this.model = model;
    }

    public String id() {
        return model.id();
    }

    /** Returns the name of the hit's index, if the search named an alias, a list or a pattern. */
    public Optional<String> index() {
        return model.index();
    }

    /** Returns the score, or 0 if the request has sort keys and the score is not among them. */
    public float score() {
        return model.score();
    }

    /** Returns the document as it was written, if the request asked for fields and the index stores text. */
    public Optional<String> json() {
        return model.json().length == 0
                ? Optional.empty()
                : Optional.of(new String(model.json(), StandardCharsets.UTF_8));
    }

    /**
     * Returns the hit's value for each of the request's sort keys: a String, Long, Double, Instant or Boolean, a Float
     * for the score, or null where it has none.
     */
    public List<@Nullable Object> sortValues() {
        return model.sortValues();
    }

    /** Returns the passages that the request asked for, the best first. */
    public List<Snippet> snippets() {
        return model.snippets().stream().map(Snippet::of).toList();
    }

    /** Returns how the score comes about, if the request asked. */
    public Optional<Explanation> explanation() {
        return model.explanation().map(Explanation::of);
    }

    /** Returns the text that {@link SearchRequest#withAfter} takes to go on after this hit, if the request asked. */
    public Optional<String> cursor() {
        return model.cursor().isEmpty() ? Optional.empty() : Optional.of(model.cursor());
    }

    @Override
    public String toString() {
        return id() + ":" + score();
    }
}
