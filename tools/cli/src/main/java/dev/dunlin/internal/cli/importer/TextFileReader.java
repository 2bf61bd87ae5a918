package dev.dunlin.internal.cli.importer;

import dev.dunlin.internal.cli.input.LineReader;
import dev.dunlin.internal.cli.input.TextInput;
import dev.dunlin.internal.util.ByteRun;
import dev.dunlin.internal.util.Limits;
import java.io.IOException;
import java.util.regex.Pattern;

/**
 * Reads a file as one document of two fields. The {@code text} has LF between lines and none after the last. The
 * {@code title} is the heading that opens a Markdown file, or else the file's name up to its extension,
 * which the analyzer would join to the last word.
 */
final class TextFileReader implements RecordReader {
    private final RecordSink sink;
    private final ImportListener listener;

    TextFileReader(RecordSink sink, ImportListener listener) {
        this.sink = sink;
        this.listener = listener;
    }

    @Override
    public void read(Source source, TextInput input) throws IOException {
        ByteRun json = new ByteRun();
        JsonStrings.append("{\"title\":\"", json);
        JsonStrings.escape(title(source.fileName(), input.head()), json);
        JsonStrings.append("\",\"text\":\"", json);
        int textEnd = json.length();
        LineReader line = input.lines(Limits.MAX_DOCUMENT_BYTES);
        while (line.next()) {
            String fault = input.fault(line);
            if (fault != null) {
                listener.rejected(source.name(), line.number(), fault);
                return;
            }
            JsonStrings.escape(line.bytes(), line.start(), line.end(), json);
            if (json.length() > Limits.MAX_DOCUMENT_BYTES) {
                String reason = "as one document, the file passes the limit of " + Limits.MAX_DOCUMENT_BYTES + " bytes";
                listener.rejected(source.name(), line.number(), reason);
                return;
            }
            textEnd = line.isBlank() ? textEnd : json.length();
            json.append((byte) '\\');
            json.append((byte) 'n');
        }
        json.resize(textEnd);
        JsonStrings.append("\"}", json);
        ByteRun id = new ByteRun();
        JsonStrings.append(source.id(), id);
        sink.put(id, json.array(), 0, json.length(), source.name(), ImportListener.WHOLE_FILE);
    }

    private static String title(String fileName, String head) {
        String extension = Formats.extension(fileName);
        String first = head.strip().lines().findFirst().orElse("");
        boolean isHeading = (extension.equals("md") || extension.equals("markdown")) && first.matches("#+[ \\t]+\\S.*");
        return isHeading ? first.replaceFirst("#+", "").strip() : stem(fileName);
    }

    private static String stem(String fileName) {
        String extension = Formats.extension(fileName);
        String suffix = "(?i)(?<=.)\\." + Pattern.quote(extension) + "(\\.[^.]+)?$";
        return extension.isEmpty() ? fileName : fileName.replaceFirst(suffix, "");
    }
}
