package dev.dunlin.internal.node.access;

import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/** What a token may do with an index. Each right includes those before it. */
public enum Right {
    /** Search, fetch, export, and see the schema and statistics. */
    READ,
    /** Add, replace and delete documents, and declare fields. */
    WRITE,
    /** Create, drop, merge and back up. */
    ADMIN;

    public static Optional<Right> named(String word) {
        return Arrays.stream(values())
                .filter(right -> right.word().equals(word))
                .findAny();
    }

    /** Returns the right as files and messages spell it. */
    public String word() {
        return name().toLowerCase(Locale.ROOT);
    }

    boolean includes(Right other) {
        return compareTo(other) >= 0;
    }
}
