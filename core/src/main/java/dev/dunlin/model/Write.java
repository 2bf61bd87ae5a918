package dev.dunlin.model;

/** One change to an index. Later versions may add kinds. */
public sealed interface Write {
    /** Adds a document, replacing the one that has its id. */
    static Write put(Document document) {
        return new Put(document);
    }

    /** Deletes the document with an id, if there is one. */
    static Write delete(String id) {
        return new Delete(id);
    }

    /** Deletes every document that matches a query. */
    static Write deleteByQuery(String query) {
        return new DeleteByQuery(query);
    }

    /** See {@link #put}. */
    record Put(Document document) implements Write {}

    /** See {@link #delete}. */
    record Delete(String id) implements Write {
        public Delete {
            Document.requireUnicode(id, "the id");
        }
    }

    /** See {@link #deleteByQuery}. */
    record DeleteByQuery(String query) implements Write {}
}
