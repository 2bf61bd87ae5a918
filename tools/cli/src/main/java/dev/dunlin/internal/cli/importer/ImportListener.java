package dev.dunlin.internal.cli.importer;

/** Hears what becomes of an import's input. The import's thread makes every call. */
public interface ImportListener {
    /** Stands for the line of a record that is a whole file. */
    long WHOLE_FILE = 0;

    /** One record was left out. */
    void rejected(String file, long line, String reason);

    /** A file was not read, or not to its end. */
    void failed(String file, String reason);

    /** Something in a folder is not a document, which is no error. */
    void skipped(String file, String reason);

    /** The input was read in one of several possible ways, which is no error. */
    void noted(String file, long line, String note);

    /** More bytes of input, as they lie on the disk, have been read. */
    void advanced(long bytes);
}
