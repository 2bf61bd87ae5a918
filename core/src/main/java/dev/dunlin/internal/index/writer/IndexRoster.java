package dev.dunlin.internal.index.writer;

import dev.dunlin.internal.base.agent.Doorbell;
import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.index.Catalog;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.LiveMemory;
import dev.dunlin.internal.index.alias.AliasFile;
import dev.dunlin.internal.index.alias.Aliases;
import dev.dunlin.internal.index.commit.Commit;
import dev.dunlin.internal.index.commit.CommitFile;
import dev.dunlin.internal.index.commit.IndexDirectories;
import dev.dunlin.internal.index.recovery.Recovery;
import dev.dunlin.internal.index.writer.OpenIndex.Agenda;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.agrona.concurrent.NanoClock;
import org.jspecify.annotations.Nullable;

/** Opens, recovers, creates, replaces and drops the indexes of a folder. The writer thread owns it. */
final class IndexRoster {
    private static final long RETRY_NS = 1_000_000_000;

    private final Map<IndexHandle, OpenIndex> indexes = new LinkedHashMap<>();

    /** The indexes that did not open for a reason that may pass. */
    private final Set<String> unopened = new TreeSet<>();

    private final Agenda agenda;
    private final IndexDirectories directories;
    private final Catalog catalog;
    private final AliasFile aliases;
    private final LiveMemory memory;
    private final NanoClock clock;
    private boolean retrying;
    private long pausedAtNs;
    private long pauseNs = RETRY_NS;

    IndexRoster(IndexDirectories directories, Catalog catalog, LiveMemory memory, Agenda agenda, NanoClock clock) {
        this.agenda = agenda;
        this.directories = directories;
        this.catalog = catalog;
        this.aliases = catalog.aliases();
        this.memory = memory;
        this.clock = clock;
    }

    /** Opens every index. One that fails is noted in the catalog, and does not stop the others. */
    void recover() throws IOException {
        directories.recover(true);
        aliases.get();
        directories.all().forEach(this::tryToOpen);
        // Opening may write nothing, and so not notice a full disk. One index that finds room speaks for the rest.
        for (OpenIndex index : all()) {
            if (index.attempt("writing a file", () -> Recovery.probe(index.handle.directory()))) {
                break;
            }
        }
    }

    private void tryToOpen(String name, Directory directory) {
        try {
            open(name, directory);
        } catch (RuntimeException | VirtualMachineError e) {
            noteFailure(name, Failures.of("opening " + directory.describe(""), e));
        }
    }

    private IndexHandle open(String name, Directory directory) {
        IndexHandle handle = add(Recovery.forWriting(name, directory, memory)).handle;
        catalog.add(handle);
        unopened.remove(name);
        return handle;
    }

    private OpenIndex add(Recovery.Result recovered) {
        OpenIndex index = new OpenIndex(recovered, agenda, clock.nanoTime());
        indexes.put(index.handle, index);
        return index;
    }

    private void noteFailure(String name, DunlinException failure) {
        catalog.addFailure(name, failure);
        if (failure.kind() == DunlinException.Kind.STORAGE) {
            unopened.add(name);
        } else {
            unopened.remove(name);
        }
    }

    /** Tries to recover the indexes that have stopped or did not open, if it is time, and returns when it next will be. */
    long retryIfDue() {
        if (agenda.stopped.isEmpty() && unopened.isEmpty()) {
            retrying = false;
            return Doorbell.FOREVER;
        }
        long nowNs = clock.nanoTime();
        if (!retrying) {
            retrying = true;
            pausedAtNs = nowNs;
        } else if (nowNs - pausedAtNs >= pauseNs) {
            List.copyOf(agenda.stopped).forEach(this::reopen);
            List.copyOf(unopened).forEach(this::openLate);
            pausedAtNs = clock.nanoTime();
            // The other indexes keep most of the writer's time.
            pauseNs = Math.clamp(2 * (pausedAtNs - nowNs), RETRY_NS, 5 * RETRY_NS);
        }
        return pauseNs - (clock.nanoTime() - pausedAtNs);
    }

    private void reopen(OpenIndex stopped) {
        if (stopped.seal != null || !stopped.merges.isEmpty() || stopped.rebuild.step != null) {
            return;
        }
        try {
            OpenIndex index = add(Recovery.again(stopped.handle, memory));
            agenda.stopped.remove(stopped);
            index.mergeFailures.putAll(stopped.mergeFailures);
            index.sealFailed = stopped.sealFailed;
            if (!index.sealFailed) {
                index.handle.resumeWrites();
            }
        } catch (IOException | RuntimeException | VirtualMachineError e) {
            stopped.explain("recovering", e);
        }
    }

    private void openLate(String name) {
        try {
            directories.recover(false);
            tryToOpen(name, directories.directory(name));
        } catch (IOException | RuntimeException e) {
            noteFailure(name, Failures.of("opening index \"" + name + "\"", e));
        }
    }

    /** Returns the open indexes, in a stable order. */
    Collection<OpenIndex> all() {
        return indexes.values();
    }

    /** Returns null once the index has been dropped. */
    @Nullable
    OpenIndex find(IndexHandle handle) {
        return indexes.get(handle);
    }

    IndexHandle create(String name, IndexOptions options) {
        try {
            reserve(name);
            Commit first = Commit.empty(clock.nanoTime(), new Fields(options).options());
            return open(name, directories.create(name, false, directory -> CommitFile.write(directory, first)));
        } catch (IOException e) {
            throw inDoubt(name, Failures.of("creating index \"" + name + "\"", e));
        }
    }

    /**
     * Opens a prepared directory as an index. One that it replaces takes no write once the disk may show either of them,
     * but is searched until its successor is open.
     */
    IndexHandle install(String prepared, String name, boolean replacing) {
        try {
            reserve(name);
            directories.checkPlace(name, replacing);
        } catch (IOException e) {
            throw Failures.of("restoring index \"" + name + "\"", e);
        }
        DunlinException replaced = new DunlinException(
                DunlinException.Kind.CLOSED, "the index \"" + name + "\" has been replaced by a restore");
        OpenIndex old = indexes.remove(catalog.find(name));
        try {
            if (old != null) {
                old.freeze(replaced);
            }
            directories.install(prepared, name);
            return open(name, directories.directory(name));
        } catch (IOException | RuntimeException | VirtualMachineError e) {
            catalog.remove(name);
            throw inDoubt(name, Failures.of("restoring index \"" + name + "\"", e));
        } finally {
            if (old != null) {
                old.handle.close(replaced);
            }
        }
    }

    /** A new index must take neither an alias's name, nor the aliases of a dropped index that had its name. */
    private void reserve(String name) {
        aliases.get().refuse(name);
        aliases.settle();
    }

    void changeAliases(UnaryOperator<Aliases> change) {
        aliases.replace(change.apply(aliases.get()));
    }

    void drop(String name) {
        IndexHandle handle = catalog.find(name);
        if (!catalog.has(name)) {
            aliases.get().refuse(name);
            throw IndexDirectories.noSuchIndex(name);
        }
        catalog.remove(name);
        unopened.remove(name);
        OpenIndex index = indexes.remove(handle);
        if (index != null) {
            index.close(IndexDirectories.noSuchIndex(name));
        }
        try {
            directories.drop(name);
        } catch (IOException e) {
            throw inDoubt(name, Failures.of("dropping index \"" + name + "\"", e));
        } finally {
            if (!catalog.has(name)) {
                aliases.forget(name);
            }
        }
    }

    /** Keeps an index that a failed create, restore or drop has left on disk in the catalog, until it opens or is dropped. */
    private DunlinException inDoubt(String name, DunlinException failure) {
        if (catalog.find(name) == null && directories.all().containsKey(name)) {
            noteFailure(name, failure);
        }
        return failure;
    }

    /** Syncs and closes every index, and returns the first failure to sync. */
    @Nullable
    DunlinException close() {
        DunlinException failure = null;
        for (OpenIndex index : all()) {
            if (index.isWritable() && !index.attempt("syncing the log", index.log::sync) && failure == null) {
                failure = index.handle.refusal();
            }
            index.close(LiveMemory.closedError());
        }
        indexes.clear();
        return failure;
    }
}
