package dev.dunlin.internal.compare;

import java.io.Closeable;
import java.io.IOException;

/** An engine's ordinary way to write, with its default merge policy. Closing it commits. One thread owns it. */
interface WritePath extends Closeable {
    /** Adds a document, or replaces the one with its id. */
    void put(String id, String text) throws IOException;

    void delete(String id) throws IOException;

    /** Applies the writes so far, and waits for the merges that the engine starts by itself. */
    void settle() throws IOException;

    /** Returns a view of all the writes so far, committed or not, which outlives this. */
    Contender search() throws IOException;
}
