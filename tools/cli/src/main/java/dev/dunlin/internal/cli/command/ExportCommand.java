package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.cli.terminal.Units;
import dev.dunlin.internal.node.json.JsonOutput;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        header = "Write every document as JSON Lines, which index reads back the same.",
        description =
                "The documents are those of one moment, in the order in which they were written. Writes may go on.")
final class ExportCommand implements Job {
    private static final int CHARACTERS_A_WRITE = 1 << 16;

    @Mixin
    Where where = new Where();

    @Mixin
    IndexChoice index = new IndexChoice();

    private final StringBuilder lines = new StringBuilder();
    private long documents;

    @Override
    public int run(Terminal terminal) throws IOException {
        try (Backend backend = where.openForReading()) {
            if (!Description.of(backend, index.name).storesText()) {
                throw new IOException(
                        "the index \"" + index.name + "\" stores no text, so its documents cannot be written out."
                                + " 'dunlin backup' copies it as it is");
            }
            backend.scan(index.name, (id, fields) -> write(JsonOutput.record(id, fields), terminal));
        }
        terminal.print(lines.toString());
        terminal.message("exported " + Units.count(documents, "document"));
        return Status.SUCCESS;
    }

    private void write(String record, Terminal terminal) {
        documents++;
        if (lines.append(record).append('\n').length() >= CHARACTERS_A_WRITE) {
            terminal.print(lines.toString());
            lines.setLength(0);
        }
    }
}
