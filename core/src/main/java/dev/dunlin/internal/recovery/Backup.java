package dev.dunlin.internal.recovery;

import dev.dunlin.internal.commit.Commit;
import dev.dunlin.internal.commit.FileNames;
import dev.dunlin.internal.commit.IndexDirectories;
import dev.dunlin.internal.io.DataFolder;
import dev.dunlin.internal.io.Directory;
import dev.dunlin.internal.io.FileCopy;
import dev.dunlin.internal.io.PinnedFile;
import dev.dunlin.internal.io.WritableFile;
import dev.dunlin.model.CheckReport;
import dev.dunlin.model.DunlinException;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Copies an index to another data folder while it may be written. The copy is what a kill of the writer would have
 * left at one moment, so it has every write that was acknowledged before the backup began.
 */
public final class Backup {
    private Backup() {}

    /** Creates the index in the target, which must not have one of its name, once the copy has passed a check. */
    public static void copy(String name, Directory source, DataFolder target) throws IOException {
        Closeable lock = target.lock();
        try (lock) {
            List<PinnedFile> files = StableRead.open(source, commit -> pin(source, commit), Backup::close);
            try {
                new IndexDirectories(target).create(name, directory -> fill(name, directory, files));
            } finally {
                close(files);
            }
        }
    }

    private static List<PinnedFile> pin(Directory source, Commit commit) {
        List<String> names = new ArrayList<>(StableRead.logNames(source, commit));
        names.addAll(commit.fileNames());
        names.add(FileNames.COMMIT);
        return PinnedFile.openAll(source, names);
    }

    private static void fill(String name, Directory directory, List<PinnedFile> files) throws IOException {
        for (PinnedFile file : files) {
            try (WritableFile copy = directory.create(file.name())) {
                FileCopy.copyAndSync(file.file(), file.size(), copy);
            }
        }
        List<CheckReport.Problem> problems = Checker.check(name, directory).problems();
        if (!problems.isEmpty()) {
            throw new DunlinException(
                    DunlinException.Kind.CORRUPT,
                    "the copy of index \"" + name + "\" failed its check and was removed; check the original: "
                            + problems.getFirst().description());
        }
    }

    private static void close(List<PinnedFile> files) {
        files.forEach(PinnedFile::close);
    }
}
