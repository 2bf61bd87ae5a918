package dev.dunlin.internal.index.alias;

import dev.dunlin.internal.base.io.DataFolder;
import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.io.FileKind;
import dev.dunlin.internal.base.io.FileOutput;
import dev.dunlin.internal.base.io.MappedFile;
import dev.dunlin.internal.index.commit.IndexDirectories;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A folder's aliases, in one file that a rename replaces. Any thread may read them, and only the writer changes them.
 *
 * <p>A drop must work on a full disk, so it does not rewrite the file. A reader passes over the indexes that are gone, and
 * the writer {@linkplain #settle settles} the file before another index can take such a name.
 */
public final class AliasFile {
    /** No index can have this name. */
    private static final String DIRECTORY = "_aliases";

    private static final String FILE = "aliases";
    private static final String TEMPORARY = FILE + ".tmp";
    private static final FileKind KIND = new FileKind("ALIS", 1);

    private final DataFolder folder;

    /** Null until the first read. */
    private volatile @Nullable Aliases current;

    /** Whether the file may say something else than {@link #current}, now or after a power cut. */
    private boolean unsettled;

    public AliasFile(DataFolder folder) {
        this.folder = folder;
    }

    public Aliases get() {
        Aliases known = current;
        return known != null ? known : load();
    }

    private synchronized Aliases load() {
        Aliases known = current;
        if (known == null) {
            Aliases stored = read();
            // The last writer may have died before it synced its rename.
            unsettled = folder.has(DIRECTORY);
            known = unsettled ? stored.among(new IndexDirectories(folder).all().keySet()) : stored;
            current = known;
        }
        return known;
    }

    private Aliases read() {
        Directory directory = folder.directory(DIRECTORY);
        try {
            if (!folder.has(DIRECTORY) || !directory.list().contains(FILE)) {
                return Aliases.NONE;
            }
            try (MappedFile file = MappedFile.open(directory, FILE, KIND)) {
                return Aliases.decode(file.readAll().readString());
            }
        } catch (IOException e) {
            throw Failures.ofReading(directory.describe(FILE), e);
        } catch (DunlinException e) {
            throw e.kind() != DunlinException.Kind.CORRUPT
                    ? e
                    : new DunlinException(e.kind(), e.getMessage() + ". Delete it, and set the aliases again", e);
        }
    }

    /** Makes these the aliases, durably, and then shows them. */
    public void replace(Aliases next) {
        if (next.equals(get()) && !unsettled) {
            return;
        }
        unsettled = true;
        Directory directory = folder.directory(DIRECTORY);
        try {
            if (!folder.has(DIRECTORY)) {
                folder.create(DIRECTORY);
            }
            folder.sync();
            directory.delete(TEMPORARY);
            try (FileOutput output = FileOutput.create(directory, TEMPORARY, KIND)) {
                output.writeString(next.encode());
                output.finish();
            }
            directory.rename(TEMPORARY, FILE);
            directory.sync();
        } catch (IOException e) {
            throw Failures.of("writing " + directory.describe(FILE), e);
        }
        unsettled = false;
        current = next;
    }

    /** Takes an index that has been dropped out of its aliases. */
    public void forget(String index) {
        Aliases before = get();
        Aliases after = before.without(index);
        unsettled |= !after.equals(before);
        current = after;
    }

    /** Makes sure that the file says what {@link #get} does. */
    public void settle() {
        replace(get());
    }
}
