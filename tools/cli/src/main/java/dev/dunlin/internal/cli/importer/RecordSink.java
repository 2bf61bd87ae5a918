package dev.dunlin.internal.cli.importer;

import dev.dunlin.internal.util.ByteRun;

/** Takes the documents that an import reads. The import's thread makes every call. */
public interface RecordSink {
    /**
     * Takes a document, whose bytes are valid only during the call. If the index refuses it, the sink reports that with
     * the same file and line.
     */
    void put(ByteRun id, byte[] json, int offset, int length, String file, long line);

    /** Says that the input has paused, so that nothing should be held back to fill a batch. */
    void pause();
}
