package dev.dunlin.internal.importer.table;

import dev.dunlin.internal.importer.input.Lines;
import dev.dunlin.internal.importer.input.Lines.Line;
import dev.dunlin.internal.importer.table.RowParser.Row;
import dev.dunlin.internal.schema.HeaderName;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Looks at the first lines of a file for the separator and the header. A header is a row that names the
 * key, or else a first row that is unlike those below it. */
public final class TableFinder {
    /** A table whose next row is data, with its columns' field names and the number of the one that holds the key, or -1. */
    public record Table(RowParser rows, List<String> names, int key) {}

    /** The first rows that have the commonest width, as one separator splits them, and the lines of title above them. */
    private record Sample(char separator, int width, List<Row> rows, int titleLines) {
        int evidence() {
            return width < 2 ? 0 : rows.size();
        }
    }

    /** How far down a header may stand. */
    public static final int LINES_SEARCHED = 30;

    /** The names that mark a key, the preferred one first. */
    private static final List<String> KEYS =
            List.of("id", "_id", "docid", "doc_id", "docno", "qid", "query_id", "objectid");

    private static final Pattern EXCEL_SEPARATOR = Pattern.compile("(?i)\"?sep=([^\"])\"?\\s*");
    private static final Pattern YEAR = Pattern.compile("(?:19|20)\\d\\d");

    private final Lines lines;
    private final @Nullable String idField;
    private final boolean needsKey;
    private final BiConsumer<Long, String> notes;

    public TableFinder(Lines lines, @Nullable String idField, boolean needsKey, BiConsumer<Long, String> notes) {
        this.lines = lines;
        this.idField = idField;
        this.needsKey = needsKey;
        this.notes = notes;
    }

    /** Whether a line, by itself, is the header of a table with one of these separators. */
    public static boolean isHeader(String line, String separators, @Nullable String idField) {
        return separators
                .chars()
                .mapToObj(separator -> StringUtils.splitPreserveAllTokens(line.replace("\"", ""), (char) separator))
                .anyMatch(cells -> cells.length > 1 && keyOf(List.of(cells), idField) >= 0);
    }

    /** Returns the number of the cell that names the key, or -1. */
    private static int keyOf(List<String> header, @Nullable String idField) {
        List<String> keys = idField == null ? KEYS : List.of(HeaderName.of(idField));
        return keys.stream()
                .map(namesOf(header)::indexOf)
                .filter(at -> at >= 0)
                .findFirst()
                .orElse(-1);
    }

    private static List<String> namesOf(List<String> header) {
        return IntStream.range(0, header.size())
                .mapToObj(at -> header.get(at).isBlank() ? "column_" + (at + 1) : HeaderName.of(header.get(at)))
                .toList();
    }

    /**
     * Returns the table, or null if the file is empty. The likeliest separator comes first. A slow stream whose first line
     * is an id, a tab and a text is not waited for.
     */
    public @Nullable Table find(String likely, TableOptions options, boolean mayBeSlow) throws IOException {
        Line first = lines.peek(0);
        Matcher hint = EXCEL_SEPARATOR.matcher(first == null ? "" : first.text());
        lines.skip(hint.matches() ? 1 : 0);
        String separators = Objects.toString(options.separator(), hint.matches() ? hint.group(1) : likely);
        int searched = mayBeSlow && first != null && first.text().contains("\t") ? 1 : LINES_SEARCHED;
        for (int start = 0; start < searched && options.columns().isEmpty(); start++) {
            for (int rank = 0; rank < separators.length(); rank++) {
                Table table = withHeaderAt(start, separators.charAt(rank));
                if (table != null) {
                    return table;
                }
            }
        }
        Sample best = null;
        for (int rank = 0; rank < separators.length(); rank++) {
            Sample sample = sample(separators.charAt(rank), searched);
            if (sample == null) {
                return null;
            } else if (sample.separator() == '\t' && 2 * sample.evidence() > (best == null ? 0 : best.evidence())) {
                // Tabs in most rows are hardly ever text, whatever the commas beside it may suggest.
                return withoutHeader(sample, options.columns());
            }
            best = best == null || sample.evidence() > best.evidence() ? sample : best;
        }
        return withoutHeader(Objects.requireNonNull(best), options.columns());
    }

    private @Nullable Table withHeaderAt(int start, char separator) throws IOException {
        RowParser parser = new RowParser(lines, separator);
        Row row = parser.peek(start);
        if (row == null || row.width() < 2) {
            return null;
        }
        List<String> header = row.cells().subList(0, row.width());
        int key = keyOf(header, idField);
        if (key < 0 || isData(row, key, start, separator)) {
            return null;
        } else if (row.fault() != null) {
            throw new IOException("in the header, line " + row.line() + ", " + row.fault());
        }
        skipTitle(start, separator);
        lines.skip(row.lineCount());
        return new Table(parser, namesOf(header), key);
    }

    /** A row of data may hold the word "id" too. It starts with a number, is split wrongly, or follows rows as full. */
    private boolean isData(Row row, int key, int start, char separator) throws IOException {
        String first = row.cells().getFirst();
        boolean isNumbered = row.width() == 2 ? hasDigit(first) : first.matches("\\d+");
        RowParser parser = new RowParser(lines, separator);
        for (int distance = start - 1; distance >= 0; distance--) {
            Row above = Objects.requireNonNull(parser.peek(distance));
            if (above.fullCells() >= row.fullCells()) {
                return true;
            } else if (above.isEmpty()) {
                break;
            }
        }
        return (idField == null && key > 0 && isNumbered) || (separator != '\t' && first.contains("\t"));
    }

    private void skipTitle(int count, char separator) throws IOException {
        for (int left = count; left > 0; left--) {
            Line line = Objects.requireNonNull(lines.next());
            if (!line.text().replace(separator, ' ').isBlank()) {
                notes.accept(line.number(), "passed over, as it stands above the table");
            }
        }
    }

    /** Returns null if there are no rows. */
    private @Nullable Sample sample(char separator, int searched) throws IOException {
        RowParser parser = new RowParser(lines, separator);
        Map<Integer, List<Row>> byWidth = new TreeMap<>();
        int titleLines = titleLines(parser, searched);
        Row row;
        for (int at = titleLines;
                (at < searched || byWidth.isEmpty()) && (row = parser.peek(at)) != null;
                at += row.lineCount()) {
            if (!row.isEmpty()) {
                int width = Math.max(row.width(), Math.min(2, row.cells().size()));
                byWidth.computeIfAbsent(width, _ -> new ArrayList<>()).add(row);
            }
        }
        return byWidth.entrySet().stream()
                .map(alike -> new Sample(separator, alike.getKey(), alike.getValue(), titleLines))
                .max(Comparator.comparingInt(Sample::evidence))
                .orElse(null);
    }

    /** A title is rows of one cell at the start, with an empty row between them and the table. */
    private static int titleLines(RowParser parser, int searched) throws IOException {
        Row row;
        for (int at = 0; at < searched && (row = parser.peek(at)) != null && row.fullCells() <= 1; at++) {
            Row next = row.isEmpty() && at > 0 ? parser.peek(at + 1) : null;
            if (next != null && next.fullCells() > 1) {
                return at;
            }
        }
        return 0;
    }

    /** Takes the columns that the user named, or a header with no key, or else two columns for an id and a text. */
    private Table withoutHeader(Sample sample, List<String> named) throws IOException {
        RowParser parser = new RowParser(lines, sample.separator());
        String key = '"' + Objects.requireNonNullElse(idField, "id") + '"';
        Row first = sample.rows().getFirst();
        if (!named.isEmpty() && needsKey && keyOf(named, idField) < 0) {
            throw new IOException("--columns has no " + key + " for the key");
        } else if (!named.isEmpty()) {
            return new Table(parser, namesOf(named), keyOf(named, idField));
        } else if (sample.width() < 2) {
            throw new IOException(
                    "the rows have one column. If something else separates the cells, name it with --separator");
        }
        List<String> ids = sample.rows().stream().map(row -> row.cells().get(0)).toList();
        Table keyless = needsKey ? null : withoutKey(sample, ids);
        if (keyless != null) {
            return keyless;
        }
        if (idField != null || sample.width() > 2 || (sample.separator() != '\t' && !hasDigit(ids.getFirst()))) {
            String cells =
                    StringUtils.abbreviate(String.join(", ", first.cells().subList(0, first.width())), 203);
            throw new IOException(
                    first.fault() != null
                            ? "in line " + first.line() + ", " + first.fault()
                            : "no column is named " + key + "; line " + first.line() + " has: " + cells
                                    + ". Name the key's column with --id-field, or if there is no header, all columns with --columns");
        }
        skipTitle(sample.titleLines(), sample.separator());
        Stream<String> texts = sample.rows().stream().map(row -> row.cells().get(1));
        boolean looksReversed = ids.stream().anyMatch(id -> id.contains(" "))
                && texts.allMatch(text -> hasDigit(text) && !text.contains(" "));
        if (ids.size() > 1 && looksReversed) {
            notes.accept(
                    first.line(), "the first column is taken for the id. If it is the text, say --columns text,id");
        } else if (ids.size() > 1
                && !hasDigit(ids.getFirst())
                && ids.stream().skip(1).allMatch(TableFinder::hasDigit)) {
            notes.accept(first.line(), "taken for a record. If it is a header, name the key's column with --id-field");
        }
        return new Table(parser, List.of("id", "text"), 0);
    }

    /** Returns null unless the sample starts with a header. Two columns are rather an id and a text, if they can be. */
    private @Nullable Table withoutKey(Sample sample, List<String> firstCells) throws IOException {
        RowParser parser = new RowParser(lines, sample.separator());
        int start = 0;
        Row header = Objects.requireNonNull(parser.peek(0));
        // Empty last cells narrow a row, so the header may be wider than the commonest rows. A title is narrower.
        while (header.width() < sample.width()
                && header.line() < sample.rows().getFirst().line()) {
            start += header.lineCount();
            header = Objects.requireNonNull(parser.peek(start));
        }
        List<String> cells = header.cells().subList(0, header.width());
        long line = header.line();
        List<Row> below =
                sample.rows().stream().filter(row -> row.line() > line).toList();
        boolean aboveValues = false;
        for (int column = 0; column < cells.size(); column++) {
            String cell = cells.get(column);
            boolean values = mostly(below, column, TableFinder::isValue);
            boolean namesPeriod = YEAR.matcher(cell).matches()
                    ? !mostly(below, column, YEAR.asMatchPredicate())
                    : DateCells.looksLikeDate(cell) && !mostly(below, column, DateCells::looksLikeDate);
            if (isValue(cell) && (below.isEmpty() || !namesPeriod)) {
                return null;
            }
            aboveValues |= values && (column > 0 || sample.separator() != '\t');
        }
        boolean idAndText =
                cells.size() <= 2 && !aboveValues && (sample.separator() == '\t' || hasDigit(firstCells.getFirst()));
        if (header.fault() != null || idAndText) {
            return null;
        }
        skipTitle(start, sample.separator());
        lines.skip(header.lineCount());
        if (!aboveValues) {
            notes.accept(line, "taken for the header. If it is a record, name the columns with --columns");
        }
        return new Table(parser, namesOf(cells), -1);
    }

    private static boolean isValue(String cell) {
        return NumberCells.looksLikeNumber(cell) || cell.matches("\\d+") || DateCells.looksLikeDate(cell);
    }

    private static boolean mostly(List<Row> rows, int column, Predicate<String> test) {
        List<String> cells = rows.stream()
                .map(row -> column < row.cells().size() ? row.cells().get(column) : "")
                .filter(cell -> !cell.isEmpty())
                .toList();
        return 2 * cells.stream().filter(test).count() > cells.size();
    }

    private static boolean hasDigit(String cell) {
        return cell.chars().anyMatch(Character::isDigit);
    }
}
