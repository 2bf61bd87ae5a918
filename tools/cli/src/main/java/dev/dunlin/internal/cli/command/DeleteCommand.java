package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.cli.terminal.Units;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        header = "Delete documents by id, or all that match a query.",
        description = "An id that names no document is noted, and is no error, so a delete can safely be repeated.",
        showEndOfOptionsDelimiterInUsageHelp = true)
final class DeleteCommand implements Job {
    /** Keeps a batch of the longest ids within what a server takes. */
    private static final int BATCH_IDS = 10_000;

    @Mixin
    Where where = new Where();

    @Mixin
    IndexChoice index = new IndexChoice();

    @Option(names = "--query", paramLabel = "QUERY", description = "Delete every document that matches.")
    @Nullable
    String query;

    @Parameters(paramLabel = "ID", description = "The ids to delete.")
    List<String> ids = new ArrayList<>();

    @Override
    public int run(Terminal terminal) throws IOException {
        if ((query == null) == ids.isEmpty()) {
            throw new WrongCall("say what to delete, with either ids or --query");
        }
        try (Backend backend = where.openForWriting()) {
            long deleted = query == null ? deleteIds(backend, terminal) : backend.deleteByQuery(index.name, query);
            terminal.message("deleted " + Units.count(deleted, "document"));
        }
        return Status.SUCCESS;
    }

    private long deleteIds(Backend backend, Terminal terminal) {
        List<String> distinct = ids.stream().distinct().toList();
        long deleted = distinct.size();
        for (int first = 0; first < distinct.size(); first += BATCH_IDS) {
            List<String> batch = distinct.subList(first, Math.min(distinct.size(), first + BATCH_IDS));
            for (String missing : backend.delete(index.name, batch)) {
                terminal.message("no document has the id \"" + missing + "\"");
                deleted--;
            }
        }
        return deleted;
    }
}
