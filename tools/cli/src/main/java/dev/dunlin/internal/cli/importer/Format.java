package dev.dunlin.internal.cli.importer;

/** The formats that are read. {@link Formats} recognises them, and names the ones that are not read. */
public enum Format {
    /** One JSON object a line. */
    JSONL,
    /** An id, a tab and a text on each line. */
    TSV,
    /** The whole file is one document. */
    TEXT;

    RecordReader reader(ImportOptions options, RecordSink sink, ImportListener listener) {
        return switch (this) {
            case JSONL -> new JsonLinesReader(options.idField(), sink, listener);
            case TSV -> new TsvReader(options.idField(), sink, listener);
            case TEXT -> new TextFileReader(sink, listener);
        };
    }
}
