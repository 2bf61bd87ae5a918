package dev.dunlin.internal.importer;

import dev.dunlin.internal.importer.input.BadRecord;
import dev.dunlin.internal.importer.table.ColumnTypes;
import dev.dunlin.internal.importer.table.RowParser.Row;
import dev.dunlin.internal.importer.table.TableFinder;
import dev.dunlin.internal.importer.table.TableFinder.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the rows of CSV or TSV. Each cell that is not empty becomes a value under its column's name. */
final class TableReader {
    private static final Pattern TOTAL = Pattern.compile("(?i)(?:grand )?totals?:?|sum:?");
    private static final int SAMPLED_ROWS = 1000;
    private static final int SAMPLED_CHARS = 8 << 20;

    private final FileImport file;
    private final Table table;
    private final ColumnTypes types;
    private final KeylessRecords keyless;
    private long rows;
    private long totalLine;

    private TableReader(FileImport file, Table table, KeylessRecords keyless) {
        this.keyless = keyless;
        this.file = file;
        this.table = table;
        this.types = new ColumnTypes(table, file.options().table(), file::note);
    }

    /** The likeliest separator comes first. */
    static void read(FileImport file, String separators) throws IOException {
        KeylessRecords keyless = new KeylessRecords(file);
        Table table = new TableFinder(file.lines(), file.options().idField(), !file.generatesIds(), file::note)
                .find(separators, file.options().table(), file.source().origin() == Source.Origin.STREAM);
        if (table != null) {
            new TableReader(file, table, keyless).read();
        }
    }

    private void read() throws IOException {
        List<Row> first = new ArrayList<>();
        int wanted = SAMPLED_ROWS;
        Row row;
        try {
            for (long chars = 0; first.size() < wanted && chars < SAMPLED_CHARS && (row = next()) != null; ) {
                first.add(row);
                chars += row.cells().stream().mapToLong(String::length).sum();
                if (row.fault() == null
                        && (table.key() < 0 || !row.cells().get(table.key()).isBlank())) {
                    types.sample(row.cells());
                    boolean mayWait = file.source().origin() != Source.Origin.STREAM || first.size() > 1;
                    wanted = mayWait || types.needsSample(row.cells()) ? wanted : 1;
                }
            }
        } finally {
            // A truncated file still gives the rows before the cut.
            types.decide();
            first.forEach(this::put);
        }
        while ((row = next()) != null) {
            put(row);
        }
        keyless.report();
        if (totalLine > 0) {
            file.note(totalLine, "the last row looks like a total, but was taken for a record");
        }
    }

    private @Nullable Row next() throws IOException {
        return table.rows().next(table.names().size());
    }

    private void put(Row row) {
        rows++;
        String key =
                row.fault() == null ? row.cells().get(Math.max(0, table.key())).strip() : "";
        totalLine = TOTAL.matcher(key).matches() ? row.line() : 0;
        try {
            if (row.fault() != null) {
                throw new BadRecord(row.fault());
            } else if (table.key() >= 0 && key.isEmpty()) {
                throw new BadRecord("the row has nothing in its key's column, \""
                        + table.names().get(table.key()) + "\"");
            }
            String fields = types.fieldsOf(row).toString();
            file.put(table.key() >= 0 ? key : generateKey(row), fields, row.line());
        } catch (BadRecord bad) {
            file.reject(row.line(), bad.reason());
        }
    }

    private String generateKey(Row row) {
        if (keyless.ids.isSampling()) {
            Map<String, String> cells = new LinkedHashMap<>();
            for (int column = 0; column < table.names().size(); column++) {
                cells.put(table.names().get(column), row.cells().get(column));
            }
            keyless.ids.sample(cells);
        }
        return keyless.next(rows);
    }
}
