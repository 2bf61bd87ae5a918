package dev.dunlin.internal.spark;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.SparkEnv;
import org.apache.spark.util.Utils;

/** A temporary folder on the disk that Spark uses for its own spills. */
record TaskFolder(Path path) implements Closeable {
    static TaskFolder create() throws IOException {
        return new TaskFolder(Files.createTempDirectory(
                Path.of(Utils.getLocalDir(SparkEnv.get().conf())), "dunlin"));
    }

    @Override
    public void close() {
        FileUtil.fullyDelete(path.toFile());
    }
}
