package dev.dunlin.internal.writer;

import dev.dunlin.internal.analysis.Analyzers;
import dev.dunlin.internal.commit.Commit;
import dev.dunlin.internal.commit.CommitFile;
import dev.dunlin.internal.commit.IndexDirectories;
import dev.dunlin.internal.index.Catalog;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.LiveMemory;
import dev.dunlin.internal.io.Directory;
import dev.dunlin.internal.io.Failures;
import dev.dunlin.internal.recovery.Recovery;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** Opens, creates and drops the indexes of a folder. The writer thread owns it. */
final class IndexRoster {
    /** The open indexes, in a stable order. */
    final List<OpenIndex> indexes = new ArrayList<>();

    private final IdentityHashMap<IndexHandle, OpenIndex> byHandle = new IdentityHashMap<>();
    private final IndexDirectories directories;
    private final Catalog catalog;
    private final LiveMemory memory;
    private final NanoClock clock;

    IndexRoster(IndexDirectories directories, Catalog catalog, LiveMemory memory, NanoClock clock) {
        this.directories = directories;
        this.catalog = catalog;
        this.memory = memory;
        this.clock = clock;
    }

    /** Opens every index. One that fails is noted in the catalog, and does not stop the others. */
    void recover() throws IOException {
        directories.recover();
        directories.all().forEach((name, directory) -> {
            try {
                open(name, directory);
            } catch (RuntimeException | InternalError e) {
                catalog.addFailure(name, Failures.of("opening " + directory.describe(""), e));
            }
        });
    }

    private IndexHandle open(String name, Directory directory) {
        OpenIndex index = new OpenIndex(Recovery.forWriting(name, directory, memory), clock.nanoTime());
        indexes.add(index);
        byHandle.put(index.handle, index);
        catalog.add(index.handle);
        return index.handle;
    }

    /** Returns null once the index has been dropped. */
    @Nullable
    OpenIndex find(IndexHandle handle) {
        return byHandle.get(handle);
    }

    IndexHandle create(String name, IndexOptions options) {
        Analyzers.create(options.analyzer());
        try {
            Commit first = Commit.empty(clock.nanoTime(), new Fields(options).options());
            return open(name, directories.create(name, directory -> CommitFile.write(directory, first)));
        } catch (IOException e) {
            throw inDoubt(name, Failures.of("creating index \"" + name + "\"", e));
        }
    }

    void drop(String name) {
        IndexHandle handle = catalog.find(name);
        if (handle == null && !catalog.failures().containsKey(name)) {
            throw IndexDirectories.noSuchIndex(name);
        }
        catalog.remove(name);
        OpenIndex index = byHandle.remove(handle);
        if (index != null) {
            indexes.remove(index);
            index.close(IndexDirectories.noSuchIndex(name));
        }
        try {
            directories.drop(name);
        } catch (IOException e) {
            throw inDoubt(name, Failures.of("dropping index \"" + name + "\"", e));
        }
    }

    /** Keeps an index that a failed create or drop has left on disk in the catalog, so that it can be dropped. */
    private DunlinException inDoubt(String name, DunlinException failure) {
        if (catalog.find(name) == null && directories.all().containsKey(name)) {
            catalog.addFailure(name, failure);
        }
        return failure;
    }

    /** Syncs and closes every index, and returns the first failure to sync. */
    @Nullable
    DunlinException close() {
        DunlinException failure = null;
        for (OpenIndex index : indexes) {
            if (index.isWritable() && !index.attempt("syncing the log", index.log::sync) && failure == null) {
                failure = index.handle.refusal();
            }
            index.close(Writer.closedError());
        }
        indexes.clear();
        byHandle.clear();
        return failure;
    }
}
