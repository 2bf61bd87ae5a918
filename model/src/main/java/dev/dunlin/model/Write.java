package dev.dunlin.model;

import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** One change to an index. Immutable. Later versions may add kinds, and options. */
public final class Write {
    private final @Nullable Document document;
    private final @Nullable Update update;
    private final @Nullable String id;
    private final @Nullable String query;

    private final OptionalLong requiredVersion;

    private Write(
            @Nullable Document document,
            @Nullable Update update,
            @Nullable String id,
            @Nullable String query,
            OptionalLong version) {
        this.document = document;
        this.update = update;
        this.id = id;
        this.query = query;
        this.requiredVersion = version;
    }

    /** Adds a document, replacing the one that has its id. */
    public static Write put(Document document) {
        return new Write(document, null, document.id(), null, OptionalLong.empty());
    }

    /** Changes some fields of a document, and keeps the others. */
    public static Write update(Update update) {
        return new Write(null, update, update.changes().id(), null, OptionalLong.empty());
    }

    /** Deletes the document with an id, if there is one. */
    public static Write delete(String id) {
        return new Write(null, null, Document.requireUnicode(id, "the id"), null, OptionalLong.empty());
    }

    /** Deletes every document that matches a query. */
    public static Write deleteByQuery(String query) {
        return new Write(null, null, null, Objects.requireNonNull(query), OptionalLong.empty());
    }

    /** Returns this put, update or delete, to be rejected with {@code CONFLICT} unless the id has this {@link Document#version}. */
    public Write ifVersion(long version) {
        if (version <= 0) {
            throw new DunlinException(DunlinException.Kind.BAD_REQUEST, "a version is positive, unlike " + version);
        }
        return requiring(version);
    }

    /** Returns this put, to be rejected with {@code CONFLICT} if a document has its id. */
    public Write ifAbsent() {
        return requiring(0);
    }

    private Write requiring(long version) {
        if (query != null) {
            throw new DunlinException(DunlinException.Kind.BAD_REQUEST, "a delete by query takes no condition");
        }
        return new Write(document, update, id, null, OptionalLong.of(version));
    }

    /** Returns the version that the id must have, which is 0 if it must be new. */
    public OptionalLong requiredVersion() {
        return requiredVersion;
    }

    /** Returns the document of a put. */
    public Optional<Document> document() {
        return Optional.ofNullable(document);
    }

    /** Returns the changes of an update. */
    public Optional<Update> update() {
        return Optional.ofNullable(update);
    }

    /** Returns the id of a put, an update or a delete. */
    public Optional<String> id() {
        return Optional.ofNullable(id);
    }

    /** Returns the query of a delete by query. */
    public Optional<String> query() {
        return Optional.ofNullable(query);
    }

    @Override
    public String toString() {
        if (update != null) {
            return update.toString();
        }
        if (document != null) {
            return "put " + document;
        }
        return query == null ? "delete " + id : "delete by query " + query;
    }
}
