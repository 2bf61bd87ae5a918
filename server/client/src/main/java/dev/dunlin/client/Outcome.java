package dev.dunlin.client;

/** What became of one record of a batch. Later versions may add outcomes, for new kinds of record. */
public enum Outcome {
    /** The document was added, or replaced the one with its id. */
    STORED,
    /** The document with the id was deleted. */
    DELETED,
    /** No document had the id to delete. */
    NOT_FOUND,
    /** The record was refused and changed nothing. A {@link Rejection} says why. */
    REJECTED,
    /** The update changed no field, so the document has kept its version. */
    UNCHANGED
}
