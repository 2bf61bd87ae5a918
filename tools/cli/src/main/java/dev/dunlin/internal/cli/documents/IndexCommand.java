package dev.dunlin.internal.cli.documents;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.backend.Loader;
import dev.dunlin.internal.cli.command.IndexJob;
import dev.dunlin.internal.cli.command.WrongCall;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.importer.ImportOptions;
import dev.dunlin.internal.importer.Inputs;
import dev.dunlin.internal.importer.options.BuildOptions;
import dev.dunlin.internal.importer.write.Edits;
import dev.dunlin.internal.model.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        header = "Add or replace documents, creating the index if need be.",
        description =
                "Reads JSON Lines, JSON arrays, Elasticsearch bulk files and dumps, CSV, TSV, TREC markup, CIFF, and files"
                        + " and folders of text, Markdown and HTML, plain or compressed with gzip, zstd, xz, bzip2 or compress."
                        + " A folder that is indexed again loses the documents of its deleted files."
                        + " Status 0 means that every document is durable. A bad record is named by file and"
                        + " line, the rest go in, and the status is 1.")
public final class IndexCommand extends IndexJob {
    @Mixin
    BuildOptions build = new BuildOptions();

    @Option(
            names = "--update",
            description = "Merge each record's fields into the document with its id, and keep the others.")
    private boolean update;

    @Option(names = "--upsert", description = "Do the same, and add the records whose ids are new.")
    private boolean upsert;

    @Parameters(arity = "1..*", paramLabel = "FILE", description = "Files and folders. - is standard input.")
    private List<Path> paths = new ArrayList<>();

    @Override
    public int run(Terminal terminal) throws IOException {
        Settings stated = build.settings.settings();
        ImportOptions options = build.importOptions(stated.schema(), folder());
        if (folder() == null && build.memory.mebibytes != null) {
            throw new WrongCall("--memory goes with --data; a server has its own");
        }
        Inputs inputs = Inputs.of(paths);
        prepareForLongWork(terminal);
        LoadReport report = new LoadReport(terminal, inputs.totalBytes(options));
        report.setMode(upsert ? Edits.Mode.UPSERT : update ? Edits.Mode.UPDATE : Edits.Mode.REPLACE);
        try (report;
                Backend backend = openOrCreate(build.memory.folderOptions())) {
            // What is noted about the sources belongs to an index, and must not follow an alias to the next.
            String target = backend.writeIndex(index);
            try (Loader loader = backend.load(target, stated, report)) {
                report.load(inputs, build.importOptions(backend.schema(target), folder()), loader, backend, target);
            }
        }
        if (report.isNothing() && report.isComplete()) {
            terminal.message("the input holds no document");
        }
        terminal.message(report.summary());
        return report.isComplete() && !report.isNothing() ? SUCCESS : FAILED;
    }
}
