package dev.dunlin.internal.match;

/** The clauses of a boolean query, before it is decided how to evaluate them. */
public final class Group {
    /** A match satisfies all of these. */
    public final Matchers required = new Matchers();

    /** These add to the score. Without required clauses, a match satisfies one of them. */
    public final Matchers optional = new Matchers();

    /** A match satisfies none of these. */
    public final Matchers excluded = new Matchers();

    void clear() {
        required.clear();
        optional.clear();
        excluded.clear();
    }

    public boolean matchesNothing() {
        return required.size() == 0 && optional.size() == 0;
    }
}
