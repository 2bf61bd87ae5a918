package dev.dunlin.internal.cli.importer;

import dev.dunlin.internal.cli.input.LineReader;
import dev.dunlin.internal.cli.input.Words;
import dev.dunlin.internal.util.ByteRun;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads lines of an id, a tab and a text. A first line whose first cell names a key, as
 * {@code id} does, is a header, and its second cell names the field.
 *
 * <p>Quotes are text, unless a spreadsheet plainly added them: they enclose the whole cell, and either the cell has a
 * doubled quote inside or the id is in quotes too.
 */
final class TsvReader extends LineRecordReader {
    private static final Set<String> KEY_NAMES = Set.of("id", "_id", "docid", "doc_id", "docno");

    private final RecordSink sink;
    private final @Nullable String idField;
    private final ByteRun id = new ByteRun();
    private final ByteRun json = new ByteRun();

    /** The length of the JSON up to the text, which is the same for every record; 0 before the first. */
    private int prefixLength;

    TsvReader(@Nullable String idField, RecordSink sink, ImportListener listener) {
        super(listener);
        this.idField = idField;
        this.sink = sink;
    }

    @Override
    void readRecord(String file, LineReader line) throws BadRecord, IOException {
        byte[] bytes = line.bytes();
        int tab = nextTab(bytes, line.start(), line.end());
        if (tab == line.end()) {
            throw new BadRecord("the line has no tab; expected an id, a tab and a text");
        }
        // Spreadsheets write empty cells after the last full one.
        int end = line.end();
        while (end > tab + 1 && bytes[end - 1] == '\t') {
            end--;
        }
        if (nextTab(bytes, tab + 1, end) < end) {
            String problem = "more than two columns; expected an id, a tab and a text";
            if (prefixLength == 0) {
                throw new IOException("line " + line.number() + " has " + problem + ". Convert a table to JSON Lines");
            }
            throw new BadRecord("the line has " + problem);
        }
        boolean quotedId = setId(bytes, line.start(), tab);
        int quotes = innerQuotes(bytes, tab + 1, end);
        if (quotes > 0 || (quotes == 0 && quotedId)) {
            end = unquote(bytes, tab + 1, end);
        }
        if (prefixLength == 0 && takeHeader(new String(bytes, tab + 1, end - tab - 1, StandardCharsets.UTF_8))) {
            return;
        }
        json.resize(prefixLength);
        JsonStrings.escape(bytes, tab + 1, end, json);
        json.append((byte) '"');
        json.append((byte) '}');
        sink.put(id, json.array(), 0, json.length(), file, line.number());
    }

    /** Returns whether the id was in quotes. */
    private boolean setId(byte[] bytes, int cellStart, int cellEnd) {
        int start = cellStart;
        int end = cellEnd;
        while (start < end && bytes[start] == ' ') {
            start++;
        }
        while (start < end && bytes[end - 1] == ' ') {
            end--;
        }
        boolean quoted = innerQuotes(bytes, start, end) >= 0;
        id.set(bytes, start, (quoted ? unquote(bytes, start, end) : end) - start);
        return quoted;
    }

    /** Returns how many doubled quotes a cell in quotes holds, or -1 if a spreadsheet would not have written it so. */
    private static int innerQuotes(byte[] bytes, int start, int end) {
        if (end - start < 2 || bytes[start] != '"' || bytes[end - 1] != '"') {
            return -1;
        }
        int pairs = 0;
        for (int at = start + 1; at < end - 1; at += bytes[at] == '"' ? 2 : 1) {
            if (bytes[at] == '"' && (at + 2 == end || bytes[at + 1] != '"')) {
                return -1;
            }
            pairs += bytes[at] == '"' ? 1 : 0;
        }
        return pairs;
    }

    /** Takes a spreadsheet's quotes out of a cell where it lies, and returns its new end. */
    private static int unquote(byte[] bytes, int start, int end) {
        int written = start;
        for (int at = start + 1; at < end - 1; at += bytes[at] == '"' ? 2 : 1) {
            bytes[written++] = bytes[at];
        }
        return written;
    }

    /** Settles the field's name from the first line, and returns whether that line is a header. */
    private boolean takeHeader(String secondCell) throws IOException {
        String firstCell = id.toString();
        boolean isHeader =
                idField == null ? KEY_NAMES.contains(firstCell.toLowerCase(Locale.ROOT)) : firstCell.equals(idField);
        if (idField != null && !isHeader) {
            throw new IOException("--id-field names \"" + idField + "\", but the file does not start with that header."
                    + " The key of a TSV file is its first column");
        }
        JsonStrings.append("{\"", json);
        JsonStrings.escape(isHeader && !secondCell.isBlank() ? secondCell.strip() : "text", json);
        JsonStrings.append("\":\"", json);
        prefixLength = json.length();
        return isHeader;
    }

    private static int nextTab(byte[] bytes, int start, int end) {
        return Words.find(bytes, start, end, '\t', '\t');
    }
}
