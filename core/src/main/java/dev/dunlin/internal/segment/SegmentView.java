package dev.dunlin.internal.segment;

/** A segment with the documents that were deleted from it at one moment. */
public record SegmentView(Segment segment, Deletions deletions) {
    public int liveCount() {
        return segment.documentCount() - deletions.count();
    }

    /** Returns the document with this id if it is not deleted, or -1. */
    public int findLive(byte[] id, int offset, int length) {
        int document = segment.find(id, offset, length);
        return document < 0 || deletions.contains(document) ? -1 : document;
    }
}
