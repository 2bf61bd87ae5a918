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
 * Reads lines of an id, a tab and a text, in which quotes mean nothing. A first line whose first cell names a key, as
 * {@code id} does, is a header, and its second cell names the field.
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
        setId(bytes, line.start(), tab);
        if (prefixLength == 0 && takeHeader(new String(bytes, tab + 1, end - tab - 1, StandardCharsets.UTF_8))) {
            return;
        }
        json.resize(prefixLength);
        JsonStrings.escape(bytes, tab + 1, end, json);
        json.append((byte) '"');
        json.append((byte) '}');
        sink.put(id, json.array(), 0, json.length(), file, line.number());
    }

    private void setId(byte[] bytes, int cellStart, int cellEnd) {
        int start = cellStart;
        int end = cellEnd;
        while (start < end && bytes[start] == ' ') {
            start++;
        }
        while (start < end && bytes[end - 1] == ' ') {
            end--;
        }
        id.set(bytes, start, end - start);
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
