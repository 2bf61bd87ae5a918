package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.importer.Format;
import dev.dunlin.internal.cli.importer.ImportOptions;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the input files are to be read. */
final class InputOptions {
    @Option(
            names = "--id-field",
            paramLabel = "NAME",
            description = "The field that holds the key (default: id, or _id).")
    @Nullable
    String idField;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "The encoding of files with no byte-order mark, such as windows-1252 (default: UTF-8).")
    @Nullable
    String encoding;

    @Option(
            names = "--format",
            paramLabel = "jsonl|tsv|text",
            description = "The format of the named files (default: told from their names and first bytes).")
    @Nullable
    Format format;

    ImportOptions importOptions(@Nullable Path dataFolder) {
        return new ImportOptions(idField, encoding == null ? null : charset(encoding), format, dataFolder);
    }

    private static Charset charset(String name) {
        try {
            return Charset.forName(name);
        } catch (IllegalArgumentException _) {
            throw new WrongCall(
                    "no encoding is named '" + name + "'; some are UTF-8, UTF-16, windows-1252 and Shift_JIS");
        }
    }
}
