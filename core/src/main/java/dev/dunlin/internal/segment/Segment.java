package dev.dunlin.internal.segment;

import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.internal.util.Scratch;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An immutable view of one segment of any tier, shared by any number of threads. */
public interface Segment {
    /** Returns the number of documents, deleted ones included. */
    int documentCount();

    /** Returns the fields that have at least one term. */
    List<SegmentField> fields();

    @Nullable
    SegmentField field(String name);

    /** Returns the newest document with this id, deleted or not, or -1. */
    int find(byte[] id, int offset, int length);

    void readId(int document, ByteRun out);

    /** Returns whether the documents' JSON is kept. */
    boolean storesSource();

    /** Reads a document's JSON, or returns false if it is not kept. */
    boolean readSource(int document, ByteRun out, Scratch scratch);

    /** Returns every document's {@link IdKey}, ascending. */
    IdKey.Cursor idKeys();
}
