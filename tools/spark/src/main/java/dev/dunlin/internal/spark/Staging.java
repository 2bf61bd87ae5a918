package dev.dunlin.internal.spark;

import java.io.Closeable;
import java.io.IOException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * A job's output folder. Tasks write under a hidden name in it, and the driver renames their results once all have
 * succeeded. So a failed job, or a task that ran twice, leaves nothing that looks finished.
 */
final class Staging implements Closeable {
    private final FileSystem files;
    private final Path output;
    private final Path drafts;

    Staging(Storage storage, String name) throws IOException {
        output = storage.qualified(name);
        files = storage.of(output);
        drafts = new Path(output, "_unfinished");
        if (files.exists(output) && files.listStatus(output).length > 0) {
            throw new IOException(Storage.describe(output) + " is not empty; name a new folder for the output");
        }
        if (!files.mkdirs(drafts)) {
            throw new IOException("cannot create " + Storage.describe(drafts));
        }
    }

    /** Returns the path at which to write a draft. */
    String draft(String name) {
        return new Path(drafts, name).toString();
    }

    void publish(String draft, String name) throws IOException {
        Path target = new Path(output, name);
        if (!files.rename(new Path(draft), target)) {
            throw new IOException("cannot rename " + draft + " to " + target);
        }
    }

    @Override
    public void close() throws IOException {
        files.delete(drafts, true);
    }
}
