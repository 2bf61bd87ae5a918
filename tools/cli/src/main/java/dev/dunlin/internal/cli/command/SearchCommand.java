package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.output.HitList;
import dev.dunlin.internal.cli.output.JsonOutput;
import dev.dunlin.internal.cli.terminal.Terminal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        header = "Show the best hits for a query.",
        description = "Queries: tea milk (either), +tea +milk (both), tea -milk, \"green tea\", \"green tea\"~2,"
                + " title:tea, tea^2, AND, OR, NOT, brackets, and * for everything. Quote them for the shell.",
        showEndOfOptionsDelimiterInUsageHelp = true)
final class SearchCommand implements Job {
    @Mixin
    Where where = new Where();

    @Mixin
    IndexChoice index = new IndexChoice();

    @Option(names = "--limit", paramLabel = "K", description = "Show at most this many hits (default: 10).")
    int limit = 10;

    @Option(names = "--offset", paramLabel = "N", description = "Pass over this many hits first.")
    int offset;

    @Option(names = "--json", description = "Print one JSON object, with the total and the hits.")
    boolean json;

    @Parameters(
            arity = "1..*",
            paramLabel = "QUERY",
            description = "The query. Several arguments are joined by spaces.")
    List<String> words = new ArrayList<>();

    @Override
    public int run(Terminal terminal) throws IOException {
        if (limit < 0 || offset < 0) {
            throw new WrongCall("--limit and --offset may not be negative");
        }
        String query = String.join(" ", words);
        try (Backend backend = where.openForReading()) {
            long startNs = System.nanoTime();
            Backend.Page page = backend.search(index.name, query, offset, limit);
            long durationNs = System.nanoTime() - startNs;
            if (json) {
                JsonOutput.page(page, terminal);
            } else {
                new HitList(terminal, query).print(page.hits(), offset);
                terminal.println(terminal.dim(HitList.summary(page, offset, durationNs)));
            }
        }
        return Status.SUCCESS;
    }
}
