package dev.dunlin.internal.cli.importer;

import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about the input. Each part may be left unsaid.
 *
 * @param idField the member that holds a record's key, instead of {@code id} or {@code _id}
 * @param encoding the encoding of files that have no byte-order mark, instead of UTF-8
 * @param format the format of the files that are named, instead of what their names and first bytes suggest
 * @param excluded a folder to stay out of: closing any descriptor of a lock file would release this process's lock
 */
public record ImportOptions(
        @Nullable String idField,
        @Nullable Charset encoding,
        @Nullable Format format,
        @Nullable Path excluded) {
    public static final ImportOptions DEFAULTS = new ImportOptions(null, null, null, null);
}
