package dev.dunlin.internal.cli.importer;

import dev.dunlin.internal.cli.input.Lines;
import dev.dunlin.internal.cli.input.TextInput;
import dev.dunlin.internal.cli.json.JsonObject;
import dev.dunlin.internal.cli.table.Columns;
import dev.dunlin.internal.cli.table.Row;
import dev.dunlin.internal.cli.table.Table;
import dev.dunlin.internal.cli.table.TableFinder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;

/** Reads the rows of CSV or TSV. Each cell that is not empty becomes a string under its column's name. */
final class TableReader implements RecordReader {
    private static final Pattern TOTAL = Pattern.compile("(?:grand )?totals?:?|sum:?", Pattern.CASE_INSENSITIVE);

    private final String separators;
    private final ImportOptions options;
    private final RecordSink sink;
    private final ImportListener listener;

    /** The likeliest separator comes first. */
    TableReader(String separators, ImportOptions options, RecordSink sink, ImportListener listener) {
        this.separators = separators;
        this.options = options;
        this.sink = sink;
        this.listener = listener;
    }

    @Override
    public void read(Source source, TextInput input) throws IOException {
        String file = source.name();
        Table table = new TableFinder(
                        new Lines(input), options.idField(), (line, note) -> listener.noted(file, line, note))
                .find(separators, options.table(), source.origin() == Source.Origin.STREAM);
        if (table == null) {
            return;
        }
        Columns columns = table.columns();
        long totalLine = 0;
        for (Row row = table.next(); row != null; row = table.next()) {
            String key = row.fault() == null ? row.cells().get(columns.key()).strip() : "";
            totalLine = TOTAL.matcher(key).matches() ? row.line() : 0;
            if (key.isEmpty()) {
                String noKey = "the row has nothing in its key's column, \""
                        + columns.names().get(columns.key()) + "\"";
                listener.rejected(file, row.line(), Objects.requireNonNullElse(row.fault(), noKey));
            } else {
                sink.put(key, fields(row, columns), file, row.line());
            }
        }
        if (totalLine > 0) {
            listener.noted(file, totalLine, "the last row looks like a total, but was taken for a record");
        }
    }

    /** Columns of one name give one field of several values. */
    private static JsonObject fields(Row row, Columns columns) {
        Map<String, List<String>> values = new LinkedHashMap<>();
        for (int column = 0; column < columns.names().size(); column++) {
            String cell = row.cells().get(column);
            if (column != columns.key() && !cell.isEmpty()) {
                values.computeIfAbsent(columns.names().get(column), _ -> new ArrayList<>(1))
                        .add(cell);
            }
        }
        JsonObject fields = new JsonObject();
        values.forEach(fields::add);
        return fields;
    }
}
