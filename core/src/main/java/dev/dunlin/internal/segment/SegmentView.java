package dev.dunlin.internal.segment;

/** A segment with the documents that were deleted from it at one moment, and the base of its {@link #serial}s. */
public record SegmentView(Segment segment, Deletions deletions, long firstSerial) {
    /** Views a segment that belongs to no index. */
    public SegmentView(Segment segment, Deletions deletions) {
        this(segment, deletions, 0);
    }

    /** Returns a number that ascends through the index in the order of writing, and that no merge or restart changes. */
    public long serial(int document) {
        return firstSerial + segment.serialOffset(document);
    }

    /** Returns the first document, deleted or not, with this serial or a higher one, or else the number of documents. */
    public int firstFrom(long serial) {
        int low = 0;
        for (int high = segment.documentCount(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (serial(middle) < serial) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    public int liveCount() {
        return segment.documentCount() - deletions.count();
    }

    /** Returns the document with this id if it is not deleted, or -1. */
    public int findLive(byte[] id, int offset, int length) {
        int document = segment.find(id, offset, length);
        return document < 0 || deletions.contains(document) ? -1 : document;
    }
}
