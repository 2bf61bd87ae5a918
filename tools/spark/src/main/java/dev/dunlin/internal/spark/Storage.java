package dev.dunlin.internal.spark;

import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.util.SerializableConfiguration;

/** The file systems that Spark is set up for, as the driver and the tasks both reach them. */
record Storage(SerializableConfiguration configuration) implements Serializable {
    Storage(JavaSparkContext spark) {
        this(new SerializableConfiguration(spark.hadoopConfiguration()));
    }

    /** Returns a path's file system. The local one comes without Hadoop's checksum files: Dunlin's have their own. */
    FileSystem of(Path path) throws IOException {
        FileSystem files = path.getFileSystem(configuration.value());
        return files instanceof LocalFileSystem local ? local.getRaw() : files;
    }

    /** Returns a path that means the same in every process. */
    Path qualified(String name) throws IOException {
        Path path = new Path(name);
        return of(path).makeQualified(path);
    }

    static boolean isLocal(Path path) {
        return "file".equals(path.toUri().getScheme());
    }

    /** Returns what messages call a path. */
    static String describe(Path path) {
        return isLocal(path) ? path.toUri().getPath() : path.toString();
    }

    void upload(java.nio.file.Path folder, Path target) throws IOException {
        List<java.nio.file.Path> files;
        try (Stream<java.nio.file.Path> all = Files.walk(folder)) {
            files = all.filter(Files::isRegularFile).toList();
        }
        for (java.nio.file.Path file : files) {
            try (FSDataOutputStream output =
                    of(target).create(new Path(target, folder.relativize(file).toString()))) {
                Files.copy(file, output);
                if (output.hasCapability("hsync")) {
                    output.hsync();
                }
            }
        }
    }

    void download(Path folder, java.nio.file.Path target) throws IOException {
        Files.createDirectories(target);
        for (FileStatus entry : of(folder).listStatus(folder)) {
            java.nio.file.Path copy = target.resolve(entry.getPath().getName());
            if (entry.isDirectory()) {
                download(entry.getPath(), copy);
            } else {
                try (InputStream input = of(folder).open(entry.getPath())) {
                    Files.copy(input, copy);
                }
            }
        }
    }
}
