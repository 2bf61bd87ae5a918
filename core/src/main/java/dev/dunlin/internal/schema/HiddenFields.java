package dev.dunlin.internal.schema;

/** The fields that the engine derives, and those that hold sparse fields. No document's own field may have a name like theirs. */
public final class HiddenFields {
    /** Starts the name of each. */
    public static final char MARK = '\0';

    private HiddenFields() {}

    /** Names the column of an undeclared field's strings that spell numbers, which only a range of numbers reads. */
    public static String spelledNumbersOf(String field) {
        return MARK + "numbers spelled in " + field;
    }

    public static boolean isHidden(String name) {
        return !name.isEmpty() && name.charAt(0) == MARK;
    }
}
