package dev.dunlin.internal.segment;

import dev.dunlin.internal.base.util.ByteRun;
import dev.dunlin.internal.base.util.Scratch;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An immutable view of one segment of any tier, shared by any number of threads. */
public interface Segment {
    /** Returns the number of documents, deleted ones included. */
    int documentCount();

    /** Returns a key for caches. The views of a segment that grows share it, as their first documents are the same. */
    default Object identity() {
        return this;
    }

    /** Returns the fields that have at least one term. */
    List<SegmentField> fields();

    @Nullable
    SegmentField field(String name);

    /** Returns the columns. A field that is not declared may have one of numbers and one of booleans. */
    List<Column> columns();

    /** Returns a field's integers, floats or dates, or null if it has none here. */
    @Nullable
    Column numbers(String name);

    /** Returns a field's keywords or booleans, or null if it has none here. */
    @Nullable
    KeywordColumn keywords(String name);

    /** Returns the fields whose columns of exact strings are absent or incomplete. */
    MissingStrings missingStrings();

    /** Returns the objects of the outermost nested fields, by their names, where it has any. */
    Map<String, NestedObjects> nested();

    /** Returns the newest document with this id, deleted or not, or -1. */
    int find(byte[] id, int offset, int length);

    /** Returns a document's number plus the serials before it that merges have dropped, or stamps have skipped. */
    default long serialOffset(int document) {
        return document;
    }

    void readId(int document, ByteRun out);

    /** Starts a document's id on its way from memory. Keep the result. */
    default int touchId(int document) {
        return 0;
    }

    /** Returns whether the documents' JSON is kept. */
    boolean storesSource();

    /** Reads a document's JSON, or returns false if it is not kept. */
    boolean readSource(int document, ByteRun out, Scratch scratch);

    /** Returns every document's {@link IdKey}, ascending. */
    IdKey.Cursor idKeys();
}
