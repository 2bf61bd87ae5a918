package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.importer.CiffOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the terms of a CIFF file go, and what its numbers are. */
final class CiffReading {
    @Option(
            names = "--field",
            paramLabel = "NAME",
            description = "The sparse field that takes a CIFF file (default: vector).")
    String field = CiffOptions.USUAL_FIELD;

    @Option(
            names = "--scoring",
            paramLabel = "NAME",
            description =
                    "inner_product if a CIFF file holds weights, bm25 if it holds term frequencies (default: inner_product).")
    @Nullable
    String scoring;

    CiffOptions options(@Nullable String analyzer) {
        if (scoring != null && !scoring.matches("(?i)bm25|inner[-_]product")) {
            throw new WrongCall("--scoring takes inner_product or bm25, not '" + scoring + "'");
        } else if (field.isEmpty()) {
            throw new WrongCall("--field needs a name");
        }
        return new CiffOptions(field, scoring == null ? null : scoring.equalsIgnoreCase("bm25"), analyzer);
    }
}
