package dev.dunlin.internal.segment;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.FieldKind;
import dev.dunlin.internal.segment.scoring.LengthCode;
import dev.dunlin.internal.segment.scoring.Norms;
import org.jspecify.annotations.Nullable;

/** One text or sparse field of a {@link Segment}. Its counts include deleted documents. */
public interface SegmentField {
    String name();

    /** Returns what its lists hold. */
    default FieldKind kind() {
        return FieldKind.of(name());
    }

    /** Returns whether its lists may be asked to locate positions. */
    default boolean hasPositions() {
        return !kind().isSparse();
    }

    /** Returns how many documents have a term in this field. */
    int documentCount();

    /** Returns the sum of those documents' exact lengths. */
    long tokenCount();

    /** Looks a term up. If it occurs, fills the entry and returns true. */
    boolean find(byte[] term, int offset, int length, TermEntry entry, Scratch scratch);

    /**
     * Looks a term up by the time that the look-ups finish, until when its bytes must not change. If it does not occur,
     * the entry gets a size of 0.
     */
    default void findLater(byte[] term, int offset, int length, TermEntry entry, Lookups lookups) {
        if (!find(term, offset, length, entry, lookups.scratch())) {
            entry.set(0, 0, 0);
        }
    }

    /** Returns a size that both words' lists reach wherever a pair has a list, to save looking for others. */
    default int pairWordSize() {
        return Integer.MAX_VALUE;
    }

    /** Looks up a {@link BigramKey}. Only some pairs have a list, so false does not mean that it never occurs. */
    default boolean findPair(ByteRun key, TermEntry entry, Scratch scratch) {
        return false;
    }

    /** Does the same as {@link #findLater} does. */
    default void findPairLater(ByteRun key, TermEntry entry, Lookups lookups) {
        entry.set(0, 0, 0);
    }

    /** Starts the first bytes that an entry's list will need on their way from memory. Keep the result. */
    default int touch(TermEntry entry) {
        return 0;
    }

    /** Opens the list of an entry that this field filled. The list is on loan from the scratch. */
    Postings postings(TermEntry entry, Norms norms, Scratch scratch);

    /** Opens a list for a query, whose demand a cache may serve. It can locate positions only if they are asked for. */
    default Postings queryPostings(TermEntry entry, Norms norms, boolean positions, Scratch scratch) {
        return postings(entry, norms, scratch);
    }

    /**
     * Returns an upper bound on the weights in a list of {@link FieldKind#WEIGHTS}. There, the saturation of a posting
     * is its weight's share of this bound, whatever the norms.
     */
    default int highestWeight(TermEntry entry) {
        return Limits.MAX_STORED_WEIGHT;
    }

    /** Writes the documents of a list of at most a block from an index on, or returns false if it must be opened for that. */
    default boolean readShortList(TermEntry entry, int[] documents, int at) {
        return false;
    }

    /** Returns the documents of all terms with a prefix, if they are at hand without reading lists. */
    default @Nullable DocumentBits withPrefix(String prefix) {
        return null;
    }

    /** Returns the terms in byte order. */
    TermCursor terms();

    /** Reads the {@link LengthCode} of each document. */
    void lengthCodes(int[] documents, int count, int[] codes);
}
