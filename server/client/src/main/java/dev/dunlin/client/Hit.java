package dev.dunlin.client;

import java.util.Optional;

/** A document that matched. Immutable. */
public final class Hit {
    private final String id;
    private final float score;
    private final String json;

    Hit(String id, float score, String json) {
        this.id = id;
        this.score = score;
        this.json = json;
    }

    public String id() {
        return id;
    }

    public float score() {
        return score;
    }

    /** Returns the document as it was written, if the request asked for fields and the index stores text. */
    public Optional<String> json() {
        return json.isEmpty() ? Optional.empty() : Optional.of(json);
    }

    @Override
    public String toString() {
        return id + ":" + score;
    }
}
