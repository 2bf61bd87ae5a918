package dev.dunlin.model;

import java.util.Map;

/** What became of a batch of writes. Only Dunlin implements it, so later versions may add methods. */
public interface WriteResult {
    /** Returns the index's sequence number after the batch. Each batch that changes an index raises it by one. */
    long sequence();

    /** Returns how many documents the write at a position in the batch replaced or deleted. */
    long removed(int position);

    /** Returns the version of the document that the write at a position put, or 0 if it put none. */
    long version(int position);

    /** Returns whether the write at a position was an update that changed nothing. It gives the old version. */
    boolean unchanged(int position);

    /** Returns the rejected writes by their positions in the batch, in order. All the others took effect. */
    Map<Integer, DunlinException> rejected();
}
