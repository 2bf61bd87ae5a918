package dev.dunlin.internal.schema;

/** The text fields that the engine derives, and those that hold sparse fields. No document's own field may have a name like theirs. */
public final class HiddenFields {
    /** Starts the name of each. */
    public static final char MARK = '\0';

    private HiddenFields() {}

    public static boolean isHidden(String name) {
        return !name.isEmpty() && name.charAt(0) == MARK;
    }
}
