package dev.dunlin;

import dev.dunlin.internal.base.agent.Futures;
import dev.dunlin.internal.base.io.DataFolder;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.io.FileDataFolder;
import dev.dunlin.internal.index.alias.AliasFile;
import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.index.commit.IndexDirectories;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.index.recovery.Checker;
import dev.dunlin.model.Alias;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.CheckReport;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.IndexOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A data folder of named indexes, opened in this process. Any thread may use it. Every failure is a
 * {@link DunlinException}.
 */
public final class Dunlin implements AutoCloseable {
    private final Engine engine;
    private final Searchers searchers = new Searchers();

    private Dunlin(Engine engine) {
        this.engine = engine;
    }

    /** Opens a folder for writing, with the default options. */
    public static Dunlin open(Path folder) {
        return open(folder, FolderOptions.defaults());
    }

    /**
     * Opens a folder for writing, creating it if need be, and recovers from any crash. A second writer gets
     * {@code LOCKED}. A damaged index does not stop this: asking for that index gives the error.
     */
    public static Dunlin open(Path folder, FolderOptions options) {
        return new Dunlin(Engine.open(folder, options));
    }

    /**
     * Opens a folder for reading, even beside a running writer. It takes no lock and changes nothing on disk. Each
     * index stays as it was when it was first asked for, with every write acknowledged until then.
     */
    public static Dunlin openReadOnly(Path folder) {
        return new Dunlin(Engine.openReadOnly(folder));
    }

    /** Verifies every file of every index, and says what a repair would lose. It may run beside a writer. */
    public static List<CheckReport> check(Path folder) {
        DataFolder data = FileDataFolder.existing(folder);
        // It throws if the aliases' file is damaged.
        new AliasFile(data).get();
        return new IndexDirectories(data)
                .all().entrySet().stream()
                        .map(index -> Checker.check(index.getKey(), index.getValue()))
                        .toList();
    }

    /** Verifies every file of one index, which an alias may name, as {@link #check(Path)} does. */
    public static CheckReport check(Path folder, String index) {
        DataFolder data = FileDataFolder.existing(folder);
        String name = new IndexDirectories(data).all().containsKey(index)
                ? index
                : new IndexSelection(index, new AliasFile(data)::get, IndexSelection.Permission.ALL).only();
        return Checker.check(name, new IndexDirectories(data).directory(name));
    }

    /**
     * Makes a damaged index usable, at the loss that a check reports, and returns that report. The folder must not be
     * open for writing. Damage that is not repairable is {@code CORRUPT}, and then nothing is changed.
     */
    public static CheckReport repair(Path folder, String index) {
        DataFolder data = FileDataFolder.existing(folder);
        try (var _ = data.lock()) {
            return Checker.repair(index, new IndexDirectories(data).directory(index));
        } catch (IOException e) {
            throw Failures.of("repairing index \"" + index + "\"", e);
        }
    }

    /**
     * Creates an index, durably. Its name has 1 to 64 of the characters {@code a-z 0-9 . _ -}, and starts with a letter
     * or a digit. A name that is taken is {@code INDEX_EXISTS}.
     */
    public Index createIndex(String name, IndexOptions options) {
        return new Index(engine, Futures.await(engine.create(name, options)), searchers);
    }

    /**
     * Returns an index, or throws {@code NO_SUCH_INDEX} or the reason why it did not open. The name may be an alias, or a
     * list such as {@code books,logs-*}, whose indexes are searched as one. Each call then finds out what it stands for.
     */
    public Index index(String name) {
        IndexSelection selection = new IndexSelection(name, engine::aliases, IndexSelection.Permission.ALL);
        return selection.plainName() == null
                ? new Index(engine, selection, null, searchers)
                : new Index(engine, engine.index(name), searchers);
    }

    /** Returns the aliases, sorted by name. */
    public List<Alias> aliases() {
        return engine.aliases().all();
    }

    /** Changes aliases durably, and at one moment: a search sees all of the changes or none. */
    public void changeAliases(AliasChange... changes) {
        Futures.<@Nullable Void>await(engine.changeAliases(List.of(changes)));
    }

    /** Returns the names of the indexes, sorted. */
    public List<String> indexNames() {
        return engine.indexNames();
    }

    /**
     * Verifies the index {@code source} of a backup, and copies it into this folder under a name. A name that is taken is
     * {@code INDEX_EXISTS}, unless {@code replace} is true. Then the copy takes the index's place in one step, and an
     * {@link Index} from before is {@code CLOSED}.
     */
    public Index restore(Path backup, String source, String name, boolean replace) {
        return new Index(engine, engine.restore(FileDataFolder.existing(backup), source, name, replace), searchers);
    }

    /** Deletes an index and its files, durably, and takes it out of its aliases. Searches under way finish. */
    public void dropIndex(String name) {
        Futures.<@Nullable Void>await(engine.drop(name));
    }

    /** Finishes the writes under way, syncs them and unlocks the folder. Searches under way finish. */
    @Override
    public void close() {
        engine.close();
    }
}
