package dev.dunlin.internal.cli.importer;

import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells a file's format from its name and its start, and refuses what would otherwise be misread. */
final class Formats {
    private static final Set<String> COMPRESSED = Set.of("gz", "gzip", "zst", "zstd", "xz", "bz2");
    private static final Set<String> JSON_LINES = Set.of("jsonl", "ndjson", "jsonlines", "ldjson");
    private static final Set<String> PROSE = Set.of("md", "markdown", "rst");
    private static final Map<String, String> NOT_READ = Map.of(
            "csv", "CSV",
            "xml", "XML",
            "trec", "TREC markup",
            "sgml", "SGML",
            "html", "HTML",
            "htm", "HTML");

    private static final Pattern OBJECT = Pattern.compile("\\s*+\\{\\s*+\"");
    private static final Pattern ARRAY = Pattern.compile("\\s*+\\[\\s*+\\{");
    private static final Pattern INDENTED_OBJECT = Pattern.compile("\\s*+\\{[ \\t]*+[\\r\\n]\\s*+\"");
    private static final Pattern BULK_ACTION =
            Pattern.compile("\\s*+\\{\\s*+\"(?:index|create|update|delete)\"\\s*+:\\s*+\\{[^{}]*+}\\s*+}");

    private Formats() {}

    /** Returns the format, or null for a binary file. */
    static @Nullable Format of(Source source, String head, @Nullable Format named) throws IOException {
        String extension = extension(source.fileName());
        Format format =
                named == null || source.origin() == Source.Origin.FOUND ? guess(source, extension, head) : named;
        if (format == Format.JSONL) {
            refuseOtherJson(head);
        }
        // In a file of records, a stray control character costs only the record that holds it.
        boolean startsAsRecords = format == Format.JSONL ? OBJECT.matcher(head).lookingAt() : format == Format.TSV;
        return !startsAsRecords && isBinary(head) ? null : format;
    }

    private static Format guess(Source source, String extension, String head) throws IOException {
        if (JSON_LINES.contains(extension)) {
            return Format.JSONL;
        }
        if (source.origin() == Source.Origin.FOUND || PROSE.contains(extension)) {
            return Format.TEXT;
        }
        if (extension.equals("tsv") || extension.equals("tab")) {
            return Format.TSV;
        }
        if (source.origin() == Source.Origin.STREAM
                || extension.equals("json")
                || OBJECT.matcher(head).lookingAt()
                || ARRAY.matcher(head).lookingAt()) {
            return Format.JSONL;
        }
        String other = NOT_READ.get(extension);
        if (other != null) {
            throw new IOException(other + " is not read yet. Convert it to JSON Lines,"
                    + " or index the whole file as one document with --format text");
        }
        return Format.TEXT;
    }

    private static void refuseOtherJson(String head) throws IOException {
        if (ARRAY.matcher(head).lookingAt()) {
            throw new IOException("this is a JSON array, but JSON Lines is needed. Convert it with: jq -c '.[]'");
        }
        if (INDENTED_OBJECT.matcher(head).lookingAt()) {
            throw new IOException(
                    "this JSON spreads an object over several lines, but JSON Lines is needed. Convert it with: jq -c .");
        }
        if (BULK_ACTION.matcher(head).lookingAt()) {
            throw new IOException("this is an Elasticsearch bulk file, which is not read yet."
                    + " Write each document on one line, with its id as \"id\"");
        }
    }

    /** Returns the extension in lower case, looking past that of a compressor. */
    static String extension(String fileName) {
        int dot = fileName.lastIndexOf('.');
        String extension = dot < 0 ? "" : fileName.substring(dot + 1).toLowerCase(Locale.ROOT);
        return COMPRESSED.contains(extension) ? extension(fileName.substring(0, dot)) : extension;
    }

    /** Text has no zero bytes, and few other control characters beyond white space and escapes for colour. */
    private static boolean isBinary(String head) {
        int controls = 0;
        for (int at = 0; at < head.length(); at++) {
            char next = head.charAt(at);
            controls += next < '\b' || (next > '\r' && next < 0x1A) ? 1 : 0;
        }
        return head.indexOf(0) >= 0 || controls > 2 + head.length() / 50 || head.startsWith("%PDF-");
    }
}
