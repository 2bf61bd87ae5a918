package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.importer.ImportOptions;
import dev.dunlin.model.FolderOptions;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.io.IOException;
import picocli.CommandLine.Mixin;

/** The options of {@code index} that suit a new index, for builders outside this module. Only {@link #check} reads a file. */
public final class BuildOptions {
    @Mixin
    IndexChoice index = new IndexChoice();

    @Mixin
    InputOptions input = new InputOptions();

    @Mixin
    CellReading cells = new CellReading();

    @Mixin
    CiffReading ciff = new CiffReading();

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    @Mixin
    MemoryOption memory = new MemoryOption();

    /** Throws if an option is wrong, and else returns the schema that they name. */
    public Schema check() throws IOException {
        Schema schema = settings.settings().schema();
        importOptions(schema);
        folderOptions();
        return schema;
    }

    public String index() {
        return index.name;
    }

    public ImportOptions importOptions(Schema schema) {
        ImportOptions options = input.importOptions(null).withCiff(ciff.options(settings.analyzer));
        return options.withTable(options.table().with(cells.options(schema)));
    }

    public IndexOptions indexOptions(Schema schema) {
        return settings.with(schema).over(IndexOptions.defaults()).withSchema(schema);
    }

    public FolderOptions folderOptions() {
        return memory.folderOptions();
    }
}
