package dev.dunlin.internal.index.commit;

import dev.dunlin.internal.base.io.DataFolder;
import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * The indexes of a data folder, each a directory of its name. One is built, and taken apart, under a hidden name, so
 * that a single rename creates or drops it. Whatever else is in the folder is left alone. Only the holder of the
 * folder's lock may change anything.
 */
public record IndexDirectories(DataFolder folder) {
    /**
     * With no slash and no dot at its start, no name leads out of the folder. No two are one to a file system that ignores
     * case, and none is that of a file of the folder's own, such as {@code dunlin.lock}.
     */
    private static final Pattern NAME =
            Pattern.compile("(?!dunlin\\.)[a-z0-9][a-z0-9._-]{0," + (Limits.MAX_INDEX_NAME_LENGTH - 1) + "}");

    private static final String STAGING = ".dunlin-staging-";

    /** Built by another thread than the writer, under a name that no index can have. */
    private static final String PREPARING = STAGING + ".";

    /** A whole directory that has taken an index's place, and lacks only its name. */
    private static final String REPLACEMENT = ".dunlin-replacement-";

    /** Fills the directory of a new index, and syncs the files. */
    @FunctionalInterface
    public interface Contents {
        void writeTo(Directory directory) throws IOException;
    }

    public static void checkName(String name) {
        checkName(name, "an index");
    }

    /** Aliases and indexes share their names' rules. */
    public static void checkName(String name, String thing) {
        if (!NAME.matcher(name).matches()) {
            String start = name.substring(0, Math.min(name.length(), 2 * Limits.MAX_INDEX_NAME_LENGTH));
            throw new DunlinException(
                    Kind.BAD_REQUEST,
                    "\"" + start.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "?") + "\" cannot name " + thing + ": use 1 to "
                            + Limits.MAX_INDEX_NAME_LENGTH
                            + " lower-case letters a-z, digits, '.', '_' and '-', starting with a letter or digit, but not with 'dunlin.'");
        }
    }

    /** Returns the directory of each index, sorted by name. */
    public Map<String, Directory> all() {
        try {
            Map<String, Directory> all = new TreeMap<>();
            for (String entry : folder.list()) {
                String name = entry.startsWith(REPLACEMENT) ? entry.substring(REPLACEMENT.length()) : entry;
                if (NAME.matcher(name).matches() && holdsIndex(entry)) {
                    // A replacement is listed first.
                    all.putIfAbsent(name, folder.directory(entry));
                }
            }
            return all;
        } catch (IOException e) {
            throw Failures.of("listing " + folder.describe(), e);
        }
    }

    /** An index that has lost its commit still counts, so that it is reported and not overlooked. */
    private boolean holdsIndex(String name) {
        try {
            return folder.directory(name).list().stream()
                    .anyMatch(file ->
                            FileNames.isOurs(file) && (file.equals(FileNames.COMMIT) || !file.endsWith(".log")));
        } catch (NoSuchFileException e) {
            return false;
        } catch (IOException e) {
            // It may be an index. Opening it will say what is wrong.
            return true;
        }
    }

    /** Returns the directory of an index that exists. */
    public Directory directory(String name) {
        checkName(name);
        String entry = folder.has(REPLACEMENT + name) ? REPLACEMENT + name : name;
        if (!folder.has(entry) || !holdsIndex(entry)) {
            throw noSuchIndex(name);
        }
        return folder.directory(entry);
    }

    public static DunlinException noSuchIndex(String name) {
        return new DunlinException(Kind.NO_SUCH_INDEX, "no index is named \"" + name + "\"");
    }

    /** Creates an index, durably and in one step, perhaps in the place of one that has its name. */
    public Directory create(String name, boolean replacing, Contents contents) throws IOException {
        checkPlace(name, replacing);
        install(build(STAGING + name, contents), name);
        return folder.directory(name);
    }

    /** Throws unless an index may get this name. */
    public void checkPlace(String name, boolean replacing) throws IOException {
        checkName(name);
        finishReplacing(name);
        if (folder.has(name) && !holdsIndex(name)) {
            throw new DunlinException(
                    Kind.BAD_REQUEST, folder.describe() + " has a folder \"" + name + "\" that is not an index");
        } else if (folder.has(name) && !replacing) {
            throw exists(name);
        }
    }

    public static DunlinException exists(String name) {
        return new DunlinException(Kind.INDEX_EXISTS, "an index named \"" + name + "\" exists already");
    }

    /** Builds an index under a hidden name, which it returns. Any thread may do this while the writer works. */
    public String prepare(Contents contents) throws IOException {
        return build(PREPARING + UUID.randomUUID(), contents);
    }

    private String build(String hidden, Contents contents) throws IOException {
        clear(hidden);
        folder.create(hidden);
        try {
            contents.writeTo(folder.directory(hidden));
            folder.directory(hidden).sync();
            return hidden;
        } catch (IOException | RuntimeException | Error e) {
            folder.delete(hidden);
            throw e;
        }
    }

    /** Gives a hidden directory its name, which has passed {@link #checkPlace}, in the place of any index that has it. */
    public void install(String hidden, String name) throws IOException {
        try {
            folder.rename(hidden, folder.has(name) ? REPLACEMENT + name : name);
        } catch (IOException | RuntimeException | Error e) {
            folder.delete(hidden);
            throw e;
        }
        folder.sync();
        finishReplacing(name);
    }

    private void finishReplacing(String name) throws IOException {
        if (folder.has(REPLACEMENT + name)) {
            // The sync after the replacement got this name may have failed.
            folder.sync();
            if (folder.has(name)) {
                remove(name);
            }
            folder.rename(REPLACEMENT + name, name);
            folder.sync();
        }
    }

    /** Removes an index, durably and in one step. */
    public void drop(String name) throws IOException {
        finishReplacing(name);
        remove(name);
    }

    /** Deletes what a failed drop left. Its rename may not be synced, and a power cut must not bring back half an index. */
    private void clear(String hidden) throws IOException {
        if (folder.has(hidden)) {
            folder.sync();
            folder.delete(hidden);
        }
    }

    private void remove(String name) throws IOException {
        String staging = STAGING + name;
        clear(staging);
        folder.rename(name, staging);
        folder.sync();
        folder.delete(staging);
    }

    /**
     * Settles the creates, replacements and drops that a crash or a failure interrupted.
     *
     * @param alone false in a running engine, where another thread may be preparing an index
     */
    public void recover(boolean alone) throws IOException {
        folder.sync();
        for (String name : folder.list()) {
            if (name.startsWith(STAGING) && (alone || !name.startsWith(PREPARING))) {
                folder.delete(name);
            } else if (name.startsWith(REPLACEMENT)) {
                finishReplacing(name.substring(REPLACEMENT.length()));
            }
        }
    }
}
