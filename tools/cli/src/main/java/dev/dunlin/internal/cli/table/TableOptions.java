package dev.dunlin.internal.cli.table;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user said about tables.
 *
 * @param separator what stands between cells, instead of what the first rows suggest
 * @param columns the names of the columns of a table that has no header, or none
 */
public record TableOptions(@Nullable Character separator, List<String> columns) {
    public static final TableOptions UNSTATED = new TableOptions(null, List.of());
}
