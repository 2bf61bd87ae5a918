package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.terminal.Terminal;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        header = "Copy an index as it is now, while it is in use.",
        description = "A backup is a data folder itself: search it or serve it where it is, or see 'dunlin restore'.")
final class BackupCommand implements Job {
    @Mixin
    Where where = new Where();

    @Mixin
    IndexChoice index = new IndexChoice();

    @Parameters(
            paramLabel = "TARGET",
            description =
                    "With --data, a folder. With --server, a name: the server writes _backups/TARGET in its data folder.")
    String target = "";

    @Override
    public int run(Terminal terminal) throws IOException {
        try (Backend backend = where.openForReading()) {
            terminal.message("backed up the index \"" + index.name + "\" to " + backend.backup(index.name, target));
        }
        return Status.SUCCESS;
    }
}
