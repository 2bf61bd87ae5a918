package dev.dunlin.internal.cli.backend;

import dev.dunlin.internal.cli.importer.RecordSink;

/** One load of documents into an index. Closing it before the commit may keep none of them, or some. */
public interface Loader extends RecordSink, AutoCloseable {
    /** Returns once every document that was not rejected is durable. */
    void commit();

    /** Returns how many documents the index has taken so far. */
    long accepted();

    @Override
    void close();
}
