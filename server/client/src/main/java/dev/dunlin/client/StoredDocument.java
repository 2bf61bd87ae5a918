package dev.dunlin.client;

import java.util.Optional;

/** A document fetched by its id. Immutable. */
public final class StoredDocument {
    private final String id;
    private final String json;

    StoredDocument(String id, String json) {
        this.id = id;
        this.json = json;
    }

    public String id() {
        return id;
    }

    /** Returns the document as it was written, if the index stores text. */
    public Optional<String> json() {
        return json.isEmpty() ? Optional.empty() : Optional.of(json);
    }

    @Override
    public String toString() {
        return id + " " + json;
    }
}
