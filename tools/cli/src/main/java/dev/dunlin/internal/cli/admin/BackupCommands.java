package dev.dunlin.internal.cli.admin;

import dev.dunlin.Dunlin;
import dev.dunlin.client.ClientException;
import dev.dunlin.internal.base.io.Directory;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.base.io.FileDataFolder;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.command.BackendJob;
import dev.dunlin.internal.cli.command.IndexJob;
import dev.dunlin.internal.cli.command.VectorModule;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.index.commit.IndexDirectories;
import dev.dunlin.internal.index.recovery.Backup;
import dev.dunlin.model.CheckReport;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that make a backup and restore one. */
public final class BackupCommands {
    private BackupCommands() {}

    @Command(
            header = "Copy an index as it is now, while it is in use.",
            description =
                    "A backup is a data folder itself: search it or serve it where it is, or see 'dunlin restore'.")
    public static final class BackupCommand extends IndexJob {
        @Parameters(
                paramLabel = "TARGET",
                description =
                        "With --data, a folder. With --server, a name: the server writes _backups/TARGET in its data folder.")
        private String target = "";

        @Override
        public int run(Terminal terminal) throws IOException {
            try (Backend backend = openForReading()) {
                String place = backend.backup(index, target);
                // A restore needs the index's own name, and not an alias.
                terminal.message(
                        "backed up the index \"" + String.join(",", backend.indexesOf(index)) + "\" to " + place);
            }
            return SUCCESS;
        }
    }

    @Command(
            header = "Verify a backup, and copy it into a data folder.",
            description =
                    "With --data, no server may be running on the folder. A restore that fails leaves the folder as it was.")
    public static final class RestoreCommand extends BackendJob {
        @Option(
                names = "--replace",
                description = "Put the copy, once it is verified, in the place of the existing index.")
        private boolean replace;

        @Option(names = "--index", paramLabel = "NAME", description = IndexJob.DESCRIPTION)
        private String index = IndexJob.DEFAULT;

        @Option(
                names = "--from",
                paramLabel = "NAME",
                description = "The index's name in the backup (default: that of --index).")
        private @Nullable String from;

        @Parameters(
                paramLabel = "BACKUP",
                description =
                        "With --data, the folder that 'dunlin backup' wrote. With --server, the name that it was given.")
        private String backup = "";

        @Override
        public int run(Terminal terminal) throws IOException {
            String source = from == null ? index : from;
            Path data = folder();
            try {
                return data == null
                        ? restoreOnServer(source, terminal)
                        : restore(Path.of(backup), source, data, terminal);
            } catch (DunlinException | ClientException failure) {
                if (Backend.isOfKind(failure, DunlinException.Kind.INDEX_EXISTS)) {
                    throw new IOException(failure.getMessage() + ": --replace puts the backup in its place", failure);
                }
                throw failure;
            }
        }

        private int restoreOnServer(String source, Terminal terminal) throws IOException {
            try (Backend backend = connect()) {
                backend.client().restore(backup, source, index, replace);
            }
            terminal.message("restored the index \"" + index + "\" on " + server);
            return SUCCESS;
        }

        private int restore(Path folder, String source, Path data, Terminal terminal) throws IOException {
            VectorModule.load(terminal);
            List<CheckReport.Problem> problems =
                    Dunlin.check(existing(folder), source).problems();
            if (!problems.isEmpty()) {
                problems.forEach(problem -> terminal.message(problem.description()));
                terminal.message("dunlin: the backup is damaged, so nothing was restored");
                return FAILED;
            }
            Directory original = new IndexDirectories(FileDataFolder.existing(folder)).directory(source);
            try {
                Backup.copy(index, original, FileDataFolder.creating(data), replace);
            } catch (IOException e) {
                throw Failures.of("restoring index \"" + index + "\" to " + data, e);
            }
            terminal.message("restored the index \"" + index + "\" to " + data);
            return SUCCESS;
        }
    }
}
