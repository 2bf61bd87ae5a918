package dev.dunlin.client;

/** What a delete by query did. Immutable. */
public final class DeleteResult {
    private final long sequence;
    private final long deleted;

    DeleteResult(long sequence, long deleted) {
        this.sequence = sequence;
        this.deleted = deleted;
    }

    /** Returns the index's sequence number once the documents were deleted. */
    public long sequence() {
        return sequence;
    }

    /** Returns the number of documents that were deleted. */
    public long deleted() {
        return deleted;
    }

    @Override
    public String toString() {
        return deleted + " deleted up to sequence " + sequence;
    }
}
