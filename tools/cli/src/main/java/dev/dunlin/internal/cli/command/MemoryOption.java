package dev.dunlin.internal.cli.command;

import dev.dunlin.model.DunlinException;
import dev.dunlin.model.FolderOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The budget for documents that are not yet in a segment file. */
final class MemoryOption {
    @Option(
            names = "--memory",
            paramLabel = "MIB",
            description = "Mebibytes for documents that are not yet in a segment file"
                    + " (default: a quarter of the heap, from 32 to 256).")
    @Nullable
    Integer mebibytes;

    FolderOptions folderOptions() {
        FolderOptions defaults = FolderOptions.defaults();
        try {
            return mebibytes == null ? defaults : defaults.withMemoryBytes(mebibytes.longValue() << 20);
        } catch (DunlinException refused) {
            throw new WrongCall("--memory " + mebibytes + ": " + refused.getMessage());
        }
    }
}
