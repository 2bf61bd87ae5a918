package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.terminal.Printable;
import dev.dunlin.internal.cli.terminal.Terminal;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(header = "Print the names of the indexes, one a line.")
final class ListCommand implements Job {
    @Mixin
    Where where = new Where();

    @Override
    public int run(Terminal terminal) throws IOException {
        try (Backend backend = where.openForReading()) {
            backend.indexNames().forEach(name -> terminal.println(Printable.of(name)));
        }
        return Status.SUCCESS;
    }
}
