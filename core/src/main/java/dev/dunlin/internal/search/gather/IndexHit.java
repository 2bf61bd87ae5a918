package dev.dunlin.internal.search.gather;

import dev.dunlin.model.Document;
import dev.dunlin.model.Explanation;
import dev.dunlin.model.Hit;
import dev.dunlin.model.Snippet;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A hit that names its index. */
public record IndexHit(String name, Hit hit) implements Hit {
    @Override
    public Optional<String> index() {
        return Optional.of(name);
    }

    @Override
    public String cursor() {
        return IndexCursor.encode(name, hit.cursor());
    }

    @Override
    public String id() {
        return hit.id();
    }

    @Override
    public float score() {
        return hit.score();
    }

    @Override
    public Document document() {
        return hit.document();
    }

    @Override
    public List<@Nullable Object> sortValues() {
        return hit.sortValues();
    }

    @Override
    public Optional<Explanation> explanation() {
        return hit.explanation();
    }

    @Override
    public List<Snippet> snippets() {
        return hit.snippets();
    }
}
