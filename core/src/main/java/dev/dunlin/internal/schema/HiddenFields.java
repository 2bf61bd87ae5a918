package dev.dunlin.internal.schema;

import org.jspecify.annotations.Nullable;

/** The fields that the engine derives, and those that hold sparse fields. No document's own field may have a name like theirs. */
public final class HiddenFields {
    /** Starts the name of each. */
    public static final char MARK = '\0';

    private static final String STRINGS = MARK + "strings of ";

    private HiddenFields() {}

    /** Names the column of an undeclared field's whole strings. */
    public static String stringsOf(String field) {
        return STRINGS + field;
    }

    /** Reverses {@link #stringsOf}, or returns null for any other name. */
    public static @Nullable String fieldOfStrings(String column) {
        return column.startsWith(STRINGS) ? column.substring(STRINGS.length()) : null;
    }

    public static boolean isHidden(String name) {
        return !name.isEmpty() && name.charAt(0) == MARK;
    }
}
