package dev.dunlin.internal.segment;

import dev.dunlin.internal.base.util.ByteRun;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Walks a field's terms in byte order, starting before the first. One thread owns it. */
public interface TermCursor {
    /** Moves on, or returns false at the end. */
    boolean next();

    /**
     * Moves on from a term that starts with a prefix, and returns whether the next one does too. It may set only the
     * {@link #entry}, so after it the cursor takes nothing but this call again or a {@link #seek}.
     */
    default boolean nextEntry(byte[] prefix, int offset, int length) {
        return next() && term().startsWith(prefix, offset, length);
    }

    /** Moves, in either direction, to the first term that is not below this one, or returns false if there is none. */
    boolean seek(byte[] target, int offset, int length);

    /**
     * Offers a quick way through the terms that may be within one or two edits of a word, or returns null if there is none.
     * Given the edits that are still wanted, it moves this cursor to the next such term, or is false at the end.
     */
    default @Nullable IntPredicate near(int[] word, int edits) {
        return null;
    }

    /** After {@link #next}, returns a number of first bytes that the term has in common with the one before. */
    default int sharedLength() {
        return 0;
    }

    ByteRun term();

    TermEntry entry();
}
