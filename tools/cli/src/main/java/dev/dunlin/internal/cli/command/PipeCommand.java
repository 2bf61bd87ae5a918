package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.backend.Ranker;
import dev.dunlin.internal.cli.terminal.Terminal;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        header = "Answer COMMAND<TAB>query lines, as search-benchmark-game expects.",
        description = "The commands are COUNT, TOP_10, TOP_100, TOP_1000, TOP_10_COUNT, TOP_100_COUNT, TOP_1000_COUNT"
                + " and HITS. Every line gets one line in reply, and no result is remembered.")
final class PipeCommand implements Job {
    @Mixin
    Where where = new Where();

    @Mixin
    IndexChoice index = new IndexChoice();

    @Override
    public int run(Terminal terminal) throws IOException {
        where.prepareForLongWork(terminal);
        try (Backend backend = where.openForReading();
                Ranker ranker = backend.ranker(index.name)) {
            new Pipe(ranker, terminal).run();
        }
        return Status.SUCCESS;
    }
}
