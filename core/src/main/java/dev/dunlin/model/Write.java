package dev.dunlin.model;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One change to an index. Immutable. Later versions may add kinds, and options. */
public final class Write {
    private final @Nullable Document document;
    private final @Nullable String id;
    private final @Nullable String query;

    private Write(@Nullable Document document, @Nullable String id, @Nullable String query) {
        this.document = document;
        this.id = id;
        this.query = query;
    }

    /** Adds a document, replacing the one that has its id. */
    public static Write put(Document document) {
        return new Write(document, document.id(), null);
    }

    /** Deletes the document with an id, if there is one. */
    public static Write delete(String id) {
        return new Write(null, Document.requireUnicode(id, "the id"), null);
    }

    /** Deletes every document that matches a query. */
    public static Write deleteByQuery(String query) {
        return new Write(null, null, Objects.requireNonNull(query));
    }

    /** Returns the document of a put. */
    public Optional<Document> document() {
        return Optional.ofNullable(document);
    }

    /** Returns the id of a put or a delete. */
    public Optional<String> id() {
        return Optional.ofNullable(id);
    }

    /** Returns the query of a delete by query. */
    public Optional<String> query() {
        return Optional.ofNullable(query);
    }

    @Override
    public String toString() {
        if (document != null) {
            return "put " + document;
        }
        return query == null ? "delete " + id : "delete by query " + query;
    }
}
