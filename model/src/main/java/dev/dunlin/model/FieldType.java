package dev.dunlin.model;

import java.util.Locale;

/** What a field holds. Any field may have several values. Later versions may add types. */
public enum FieldType {
    /** Words, which are searched and scored. */
    TEXT,
    /** A string that is matched whole, with its case. */
    KEYWORD,
    /** A whole number of 64 bits. */
    INTEGER,
    /** A finite floating-point number of 64 bits. */
    FLOAT,
    /** An instant, kept as milliseconds since 1970 in UTC. */
    DATE,
    /** True or false. */
    BOOLEAN,
    /** An object of terms and their weights, such as a learned sparse model gives. It is scored by inner product. */
    SPARSE,
    /** Objects that are also indexed one by one, so that a {@code nested} query can ask for several values in the same one. */
    NESTED;

    /** Returns the name that a schema's JSON uses. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
