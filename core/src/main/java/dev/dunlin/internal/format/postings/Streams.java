package dev.dunlin.internal.format.postings;

import dev.dunlin.internal.segment.PositionRuns;
import java.lang.foreign.MemorySegment;

/** Finds the documents, counts and positions of a long list's blocks. A posting is named by its ordinal. */
sealed interface Streams permits PartStreams, Version1Streams {
    /** Opens a list, given where its part bounds start, and returns where its last documents do. */
    long open(MemorySegment memory, long start, long trailer, long partBounds, int blockCount);

    /** Returns where the bytes that describe the documents end: a bitmap's ranks, or the widths of blocks. */
    long documentsEnd();

    /** Writes the counts of each of some parts, one part after another. */
    void decodeCounts(int[] parts, int count, int[] counts);

    void counts(int[] ordinals, int count, int[] counts);

    void locate(int[] ordinals, int count, PositionRuns runs);
}
