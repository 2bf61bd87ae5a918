package dev.dunlin.internal.importer;

import dev.dunlin.model.Document;
import dev.dunlin.model.Update;
import dev.dunlin.model.Write;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What a bulk file asks for one id.
 *
 * @param json the document, or the fields that an update changes
 * @param upsert the document that an update creates if none has the id
 */
public record Action(
        Kind kind, String id, String json, @Nullable String upsert) implements Serializable {
    public enum Kind {
        INDEX,
        CREATE,
        UPDATE,
        DELETE
    }

    /** As in OpenSearch, an update stores a null. As a put does, it moves its document to the end. */
    public Write toWrite() {
        return switch (kind) {
            case INDEX -> Write.put(Document.of(id, json));
            case CREATE -> Write.put(Document.of(id, json)).ifAbsent();
            case DELETE -> Write.delete(id);
            case UPDATE -> {
                Update update = Update.of(Document.of(id, json)).keepingNulls().evenIfUnchanged();
                yield Write.update(upsert == null ? update : update.orCreate(Document.of(id, upsert)));
            }
        };
    }

    /** Says why a create is rejected. */
    public static String taken(String id) {
        return "the action is \"create\", but a document has the id \"" + id + "\"; \"index\" replaces one";
    }
}
