package dev.dunlin.internal.cli.admin;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.command.IndexJob;
import dev.dunlin.internal.cli.terminal.Terminal;
import dev.dunlin.internal.importer.options.SchemaFile;
import dev.dunlin.model.Schema;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        header = "Print an index's synonyms, or replace them.",
        description = "Each line is a rule, such as 'sofa, couch' or 'telly => tv'. The next search uses them.")
public final class SynonymsCommand extends IndexJob {
    @Option(
            names = "--set",
            paramLabel = "FILE",
            description = "Replace all the rules with these. - is standard input.")
    private @Nullable String file;

    @Override
    public int run(Terminal terminal) throws IOException {
        if (file == null) {
            try (Backend backend = openForReading()) {
                backend.schema(index).synonyms().forEach(rule -> terminal.println(Terminal.printable(rule)));
            }
            return SUCCESS;
        }
        InputStream input = file.equals("-") ? terminal.input() : new FileInputStream(file);
        List<String> rules = SchemaFile.readText(input, file)
                .lines()
                .filter(line -> !line.isBlank())
                .toList();
        try (Backend backend = openForWriting()) {
            backend.declare(index, Schema.empty().withSynonyms(rules));
        }
        terminal.message(rules.isEmpty() ? "removed the synonyms" : "replaced the synonyms");
        return SUCCESS;
    }
}
