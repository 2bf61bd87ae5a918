package dev.dunlin.internal.spark;

import java.io.Serializable;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * A file to import.
 *
 * @param id its id, should it be one document
 * @param named whether the user named it, rather than a folder that holds it
 * @param namesake an earlier path of the call that would give its files the same ids
 */
record InputFile(
        Path path,
        long bytes,
        String id,
        boolean named,
        @Nullable String namesake) implements Serializable {}
