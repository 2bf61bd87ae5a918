package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.output.StatsReport;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.node.json.JsonOutput;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(header = "Print an index's settings, sizes, counts and vocabulary.")
final class StatsCommand implements Job {
    @Mixin
    Where where = new Where();

    @Mixin
    IndexChoice index = new IndexChoice();

    @Option(names = "--json", description = "Print one JSON object.")
    boolean json;

    @Option(names = "--brief", description = "Leave out the vocabulary, which takes a pass over every word and pair.")
    boolean brief;

    @Override
    public int run(Terminal terminal) throws IOException {
        try (Backend backend = where.openForReading()) {
            String stats = backend.stats(index.name);
            if (!brief) {
                stats = stats.substring(0, stats.lastIndexOf('}')) + ",\"vocabulary\":" + backend.vocabulary(index.name)
                        + "}";
            }
            if (json) {
                terminal.println(JsonOutput.safe(stats));
            } else {
                new StatsReport(stats).print(terminal);
            }
        }
        return Status.SUCCESS;
    }
}
