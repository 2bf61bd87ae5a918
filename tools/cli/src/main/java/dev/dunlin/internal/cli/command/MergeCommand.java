package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.output.StatsReport;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.cli.terminal.Units;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(header = "Rewrite the index as one segment, without its deleted documents.")
final class MergeCommand implements Job {
    private static final String FAST = "fast";

    @Mixin
    Where where = new Where();

    @Mixin
    IndexChoice index = new IndexChoice();

    @Option(
            names = "--tier",
            paramLabel = "TIER",
            description = "The kind of segment to write. There is one so far: fast.")
    String tier = FAST;

    @Override
    public int run(Terminal terminal) throws IOException {
        if (!tier.equals(FAST)) {
            throw new WrongCall((tier.equals("compact")
                            ? "the compact tier is not supported yet"
                            : "no tier is named '" + tier + "'")
                    + "; the only tier is fast");
        }
        where.prepareForLongWork(terminal);
        long startNs = System.nanoTime();
        try (Backend backend = where.openForWriting()) {
            backend.merge(index.name);
            String took = Units.duration(System.nanoTime() - startNs);
            terminal.message("merged in " + took + ": " + new StatsReport(backend.stats(index.name)).brief());
        }
        return Status.SUCCESS;
    }
}
