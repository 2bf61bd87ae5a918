package dev.dunlin.internal.cli.admin;

import dev.dunlin.internal.base.util.Units;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.command.IndexJob;
import dev.dunlin.internal.cli.command.WrongCall;
import dev.dunlin.internal.cli.output.IndexInfo;
import dev.dunlin.internal.cli.terminal.Progress;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.importer.options.SchemaFile;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.model.RebuildStatus;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.agrona.concurrent.SystemNanoClock;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Begins a rebuild, and follows it to its end. */
@Command(
        header = "Change the schema or the analyzer, by indexing the stored documents again.",
        description = {
            "What is not given stays as it is. Searches and writes go on meanwhile, and the change takes effect in one step."
                    + " A rebuild that was interrupted goes on from where it was."
        })
public final class RebuildCommand extends IndexJob {
    private static final long POLL_NS = 100_000_000;

    @Option(names = "--analyzer", paramLabel = "NAME", description = "How text is split into words.")
    private @Nullable String analyzer;

    @Option(names = "--k1", paramLabel = "X", description = "How slowly BM25 saturates as a word repeats.")
    private @Nullable Float k1;

    @Option(names = "--b", paramLabel = "X", description = "How strongly BM25 favours short fields.")
    private @Nullable Float b;

    @Option(names = "--schema", paramLabel = "FILE", description = "Declare these fields, whatever they were before.")
    private @Nullable Path schema;

    @Option(names = "--replace-schema", description = "Also drop the declarations that the file lacks.")
    private boolean replacesSchema;

    @Option(names = "--no-wait", description = "With --server: return once the rebuild has begun.")
    private boolean noWait;

    @Option(names = "--cancel", description = "Stop the rebuild that is under way, and change nothing.")
    private boolean cancel;

    @Override
    public int run(Terminal terminal) throws IOException {
        if (cancel && Stream.of(analyzer, k1, b, schema).anyMatch(given -> given != null)) {
            throw new WrongCall("--cancel takes no settings");
        }
        if (replacesSchema && schema == null) {
            throw new WrongCall("--replace-schema needs --schema");
        }
        if (noWait && folder() != null) {
            throw new WrongCall("--no-wait needs --server, since only this command would do the work");
        }
        Settings settings =
                new Settings(analyzer, k1, b, null, schema == null ? Schema.empty() : SchemaFile.read(schema));
        prepareForLongWork(terminal);
        try (Backend backend = openForWriting()) {
            if (cancel) {
                boolean wasRunning = backend.rebuildStatus(index).running();
                backend.cancelRebuild(index);
                terminal.message(wasRunning ? "cancelled the rebuild" : "no rebuild is under way");
                return SUCCESS;
            }
            backend.rebuild(index, settings, replacesSchema);
            if (noWait) {
                terminal.message("the rebuild has begun; 'dunlin stats' shows its progress");
                return SUCCESS;
            }
            return follow(backend, terminal);
        }
    }

    private int follow(Backend backend, Terminal terminal) {
        long startNs = System.nanoTime();
        RebuildStatus status = backend.rebuildStatus(index);
        try (Progress progress = Progress.ofDocuments(terminal, "rebuilding", SystemNanoClock.INSTANCE)) {
            for (; status.running(); status = backend.rebuildStatus(index)) {
                progress.updateDocuments(status.documents(), status.total());
                if (status.documents() == status.total()) {
                    progress.finishing();
                }
                LockSupport.parkNanos(POLL_NS);
            }
        }
        if (status.failure().isPresent()) {
            terminal.message("dunlin: the rebuild was stopped, and the index is as it was: "
                    + status.failure().get());
            return FAILED;
        }
        String took = Units.duration(System.nanoTime() - startNs);
        terminal.message(
                "rebuilt in " + took + ": " + IndexInfo.of(backend, index).brief());
        return SUCCESS;
    }
}
