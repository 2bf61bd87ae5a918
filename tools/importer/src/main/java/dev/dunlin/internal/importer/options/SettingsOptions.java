package dev.dunlin.internal.importer.options;

import static dev.dunlin.model.DunlinException.Kind.BAD_REQUEST;

import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The settings of an index, which are fixed when it is created, except that its schema can grow. */
public final class SettingsOptions {
    @Option(
            names = "--analyzer",
            paramLabel = "NAME",
            description = "How text is split into words (default: universal).")
    @Nullable
    String analyzer;

    @Option(
            names = "--k1",
            paramLabel = "X",
            description = "How slowly BM25 saturates as a word repeats (default: 1.2).")
    @Nullable
    Float k1;

    @Option(names = "--b", paramLabel = "X", description = "How strongly BM25 favours short fields (default: 0.75).")
    @Nullable
    Float b;

    @Option(names = "--no-store", description = "Keep ids but no text.")
    boolean noStore;

    @Option(
            names = "--schema",
            paramLabel = "FILE",
            description = "Declare the types of fields. An index that exists gains them.")
    @Nullable
    Path schema;

    /** Checks the settings, so that a wrong one creates nothing. */
    public Settings settings() throws IOException {
        if (analyzer != null && !Analyzers.names().contains(analyzer)) {
            throw new DunlinException(
                    BAD_REQUEST,
                    "no analyzer is named \"" + analyzer + "\"; the analyzers are: "
                            + String.join(", ", Analyzers.names()));
        }
        Settings settings = with(schema == null ? Schema.empty() : SchemaFile.read(schema));
        settings.over(IndexOptions.defaults());
        return settings;
    }

    /** Returns the options of a new index, whose schema has been read already. */
    public IndexOptions indexOptions(Schema fields) {
        return with(fields).over(IndexOptions.defaults()).withSchema(fields);
    }

    private Settings with(Schema fields) {
        return new Settings(analyzer, k1, b, noStore ? Boolean.FALSE : null, fields);
    }
}
