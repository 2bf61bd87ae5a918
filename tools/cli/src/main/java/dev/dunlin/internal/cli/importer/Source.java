package dev.dunlin.internal.cli.importer;

/**
 * A file to read.
 *
 * @param name what messages call it
 * @param id its id, should it be one document
 * @param origin how the import came to it
 */
record Source(String name, String id, Origin origin) {
    enum Origin {
        /** A file that the user named. */
        NAMED,
        /** A file in a folder that the user named. */
        FOUND,
        /** Standard input, or a pipe with a name. */
        STREAM
    }

    String fileName() {
        return id.substring(id.lastIndexOf('/') + 1);
    }
}
