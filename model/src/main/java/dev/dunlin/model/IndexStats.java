package dev.dunlin.model;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The sizes and counts of an index at one moment. Only Dunlin implements it, so later versions may add methods. */
public interface IndexStats {
    String name();

    IndexOptions options();

    /** Returns the number of documents that a search can find. */
    long documents();

    /** Returns the number of deleted or replaced documents that no merge has dropped yet. */
    long deletedDocuments();

    /** Returns the sequence number of the last batch. */
    long sequence();

    /** Returns the size of the log, which a restart would replay. */
    long logBytes();

    /** Returns the names of the text fields, sorted. */
    List<String> fields();

    /**
     * Returns every field, sorted, with its declared type or else the types of its values. Those of deleted documents
     * count until a merge drops them.
     */
    Map<String, Set<FieldType>> fieldTypes();

    /** Returns the segments, oldest first. */
    List<SegmentStats> segments();

    /** Returns why the index takes no more writes, if a failure has stopped them. */
    Optional<String> writeFailure();

    /** Returns why the last background merge failed, if it did. Writes go on, and the merge is tried again. */
    Optional<String> mergeFailure();

    /** Returns the progress of a change of schema or analyzer, or why the last one was stopped. */
    RebuildStatus rebuild();
}
