package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.cell.CellOptions;
import dev.dunlin.model.Schema;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the numbers and dates of a table are spelled, where its cells do not show it. */
final class CellReading {
    @Option(
            names = "--decimal",
            paramLabel = "MARK",
            description = "point or comma: what a table's 1.234 and 1,234 mean (default: told from its other numbers).")
    CellOptions.@Nullable DecimalMark decimal;

    @Option(
            names = "--date-order",
            paramLabel = "ORDER",
            description = "dmy or mdy: what a table's 01/02/2024 means (default: told from its other dates).")
    CellOptions.@Nullable DateOrder dateOrder;

    @Option(names = "--strings", description = "Keep every undeclared column of a table as text, even one of numbers.")
    boolean strings;

    CellOptions options(Schema schema) {
        return new CellOptions(schema, decimal, dateOrder, !strings);
    }
}
