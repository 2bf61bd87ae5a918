package dev.dunlin.internal.cli.command;

import dev.dunlin.Dunlin;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.backend.LocalBackend;
import dev.dunlin.internal.cli.backend.VectorModule;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.model.CheckReport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        header = "Verify a backup, and copy it into a data folder.",
        description = "No server may be running on the folder, and the index must not exist there: drop it first.")
final class RestoreCommand implements Job {
    @Option(names = "--data", paramLabel = "DIR", required = true, description = "The data folder to restore into.")
    Path data = Path.of("");

    @Mixin
    IndexChoice index = new IndexChoice();

    @Parameters(paramLabel = "BACKUP", description = "The folder that 'dunlin backup' wrote.")
    Path backup = Path.of("");

    @Override
    public int run(Terminal terminal) throws IOException {
        VectorModule.load(terminal);
        List<CheckReport.Problem> problems =
                Dunlin.check(Where.existing(backup), index.name).problems();
        if (!problems.isEmpty()) {
            problems.forEach(problem -> terminal.message(problem.description()));
            terminal.message("dunlin: the backup is damaged, so nothing was restored");
            return Status.FAILED;
        }
        try (Backend source = LocalBackend.forReading(backup)) {
            terminal.message(
                    "restored the index \"" + index.name + "\" to " + source.backup(index.name, data.toString()));
        }
        return Status.SUCCESS;
    }
}
