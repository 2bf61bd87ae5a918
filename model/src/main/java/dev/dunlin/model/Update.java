package dev.dunlin.model;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Changes to some fields of a stored document, which the index merges into it in one atomic step. They are a JSON merge
 * patch (RFC 7396): objects are merged, null removes a field, and any other value replaces it. Immutable.
 */
public final class Update {
    private final Document changes;
    private final @Nullable Document upsert;
    private final boolean creates;
    private final boolean keepsNulls;
    private final boolean alwaysWrites;

    private Update(
            Document changes, @Nullable Document upsert, boolean creates, boolean keepsNulls, boolean alwaysWrites) {
        this.changes = changes;
        this.upsert = upsert;
        this.creates = creates;
        this.keepsNulls = keepsNulls;
        this.alwaysWrites = alwaysWrites;
    }

    /** Changes the document with the same id. If there is none, the write is rejected with {@code CONFLICT}. */
    public static Update of(Document changes) {
        return new Update(changes, null, false, false, false);
    }

    /** Makes a document of the changes, if none has the id. */
    public Update orCreate() {
        return new Update(changes, null, true, keepsNulls, alwaysWrites);
    }

    /** Puts the fields of another document, without the changes, if none has the id. */
    public Update orCreate(Document fields) {
        return new Update(changes, fields, true, keepsNulls, alwaysWrites);
    }

    /** Has null stored as a value, where it would otherwise remove its field. */
    public Update keepingNulls() {
        return new Update(changes, upsert, creates, true, alwaysWrites);
    }

    /** Gives the document a new version even if no field changes. */
    public Update evenIfUnchanged() {
        return new Update(changes, upsert, creates, keepsNulls, true);
    }

    public Document changes() {
        return changes;
    }

    /** Returns whether a missing document is created. */
    public boolean creates() {
        return creates;
    }

    /** Returns what a missing document is created from, unless that is the changes. */
    public Optional<Document> upsert() {
        return Optional.ofNullable(upsert);
    }

    public boolean keepsNulls() {
        return keepsNulls;
    }

    public boolean alwaysWrites() {
        return alwaysWrites;
    }

    @Override
    public String toString() {
        return (creates ? "upsert " : "update ") + changes;
    }
}
