package dev.dunlin.internal.schema;

/**
 * What the lists of a segment's field hold. A sparse field is kept under a hidden name that tells its kind. So it never
 * meets the text that deleted documents had under its own name, and whatever walks the text fields passes it by.
 */
public enum FieldKind {
    /** Counts and positions, scored by BM25. */
    TEXT(""),
    /** Counts without positions, scored by BM25. A document's length is the sum of its counts. */
    COUNTS(HiddenFields.MARK + "counts of "),
    /** Weights where counts stand, without positions, scored by inner product. Lengths only say who has the field. */
    WEIGHTS(HiddenFields.MARK + "weights of ");

    private final String prefix;

    FieldKind(String prefix) {
        this.prefix = prefix;
    }

    /** Returns the kind of the field that a segment keeps under this name. */
    public static FieldKind of(String storedName) {
        return storedName.startsWith(WEIGHTS.prefix) ? WEIGHTS : storedName.startsWith(COUNTS.prefix) ? COUNTS : TEXT;
    }

    /** Returns the name under which a segment keeps a field of this kind. */
    public String storedName(String field) {
        return prefix + field;
    }

    public boolean isSparse() {
        return this != TEXT;
    }
}
