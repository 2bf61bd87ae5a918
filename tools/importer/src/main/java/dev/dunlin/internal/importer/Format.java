package dev.dunlin.internal.importer;

import dev.dunlin.internal.importer.table.TableFinder;
import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The formats that are read. A file's name and start tell which it has. */
public enum Format {
    JSON("json|jsonl|ndjson|jsonlines|ldjson"),
    CSV("csv"),
    TSV("tsv|tab"),
    TREC("trec"),
    CIFF("ciff"),
    HTML("html|htm|xhtml"),
    MARKDOWN("md|markdown"),
    TEXT("txt");

    private static final String BINARY_OR_WIDE =
            "binary data, or UTF-16 with no byte-order mark, which needs --encoding UTF-16LE or UTF-16BE";
    private static final Set<String> COMPRESSED = Set.of("gz", "gzip", "zst", "zstd", "xz", "bz2", "z");
    private static final Set<String> DECLARES_ENCODING = Set.of("html", "htm", "xhtml", "xml");
    private static final Set<String> SPREADSHEETS = Set.of("xlsx", "xls", "ods");

    private static final Pattern TREC_START = Pattern.compile(
            "\\s*+(?:<(?!doc[\\s>]|top(?:ic)?[\\s>])[^<>]*+>\\s*+){0,5}"
                    + "(?:<doc>.*?<docno>|<doc\\s++id\\s*+=|<top(?:\\s[^<>]*+)?>.*?<num>|<topic\\s++number\\s*+=)",
            Pattern.CASE_INSENSITIVE | Pattern.DOTALL);
    private static final Pattern PAGE = Pattern.compile("\\s*+<(?:!doctype\\s++)?html\\b", Pattern.CASE_INSENSITIVE);

    /** A header's length, its version, and the tag of its number of lists or of documents. */
    private static final Pattern CIFF_START = Pattern.compile("(?s).{1,3}\\x08\\x01[\\x10\\x18]");

    private static final Pattern CELLS = Pattern.compile("(?![{\\[/#`])[^,;\\t]*+(?:[,;]|\\t[^\\t]*+\\t)");
    private static final Pattern OBJECT_LINE = Pattern.compile("(?m)^[ \\t]*+\\{");

    private static final Pattern NO_RECORDS = Pattern.compile("\\s*+(?:\\[\\s*+]\\s*+)?");

    private final String extensions;

    Format(String extensions) {
        this.extensions = extensions;
    }

    private static Format byName(String extension) {
        return Arrays.stream(values())
                .filter(format -> extension.matches(format.extensions))
                .findAny()
                .orElse(TEXT);
    }

    public boolean isOneDocument() {
        return this == HTML || this == MARKDOWN || this == TEXT;
    }

    /** Returns the format, or null for a binary file in a folder. */
    static @Nullable Format of(Source source, String head, ImportOptions options) throws IOException {
        boolean isOpen = options.format() == null && source.origin() != Source.Origin.FOUND;
        if (isNamedCiff(source, options) || (isOpen && CIFF_START.matcher(head).lookingAt())) {
            return CIFF;
        }
        String extension = extension(source.fileName());
        Format format = options.format() == null ? guess(source, extension, head, options) : options.format();
        // In a file of records, a stray control character costs only the record that holds it.
        boolean startsAsRecords = format == JSON ? JsonReader.startsAsRecords(head) : format == TREC;
        if (startsAsRecords || !isBinary(head)) {
            return format;
        } else if (source.origin() == Source.Origin.FOUND) {
            return null;
        }
        throw new IOException(
                SPREADSHEETS.contains(extension) || head.startsWith("PK\3\4")
                        ? "this is binary data: a workbook or an archive. Save it as CSV, or unpack it"
                        : "this is " + BINARY_OR_WIDE);
    }

    private static Format guess(Source source, String extension, String head, ImportOptions options)
            throws IOException {
        Format byName = byName(extension);
        String firstLine = head.strip().lines().findFirst().orElse("");
        boolean isJson = JsonReader.startsAsRecords(head);
        if ((byName == TEXT || byName == HTML) && TREC_START.matcher(head).lookingAt()) {
            return TREC;
        } else if (byName == TEXT && FolderWalk.PART.matcher(source.fileName()).matches()) {
            boolean isStated = options.table().statesLayout() || options.recordsOnly();
            return isJson ? JSON : isStated || showsKeys(TSV, head, firstLine, options) ? TSV : TEXT;
        } else if (source.origin() == Source.Origin.FOUND) {
            // Folders hold settings and tables that were never meant as records, so a file must show that it has keys.
            Format likely = extension.isEmpty() && isJson ? JSON : byName;
            boolean isAlwaysRecords = byName == JSON && !extension.equals("json");
            return isAlwaysRecords || showsKeys(likely, head, firstLine, options) ? likely : TEXT;
        } else if (byName != TEXT || isJson) {
            return byName != TEXT ? byName : JSON;
        } else if (PAGE.matcher(head).lookingAt()) {
            return HTML;
        } else if (extension.equals("xml") || extension.equals("sgml")) {
            throw new IOException("this is not TREC markup, and other XML is not read as records."
                    + " To index the whole file as one document, use --format html or --format text");
        } else if (options.recordsOnly() || TableFinder.isHeader(firstLine, "\t", options.idField())) {
            return TSV;
        } else if (options.table().statesLayout()) {
            return CSV;
        } else if (source.origin() == Source.Origin.STREAM) {
            return TableFinder.isHeader(firstLine, ",;", options.idField())
                            || (CELLS.matcher(firstLine).lookingAt()
                                    && !OBJECT_LINE.matcher(head).find())
                    ? CSV
                    : JSON;
        }
        return TEXT;
    }

    private static boolean showsKeys(Format format, String head, String firstLine, ImportOptions options) {
        Stream<String> lines = head.lines().limit(TableFinder.LINES_SEARCHED);
        return switch (format) {
            case JSON ->
                JsonReader.hasKeys(head, options.idField())
                        || NO_RECORDS.matcher(head).matches();
            case CSV, TSV ->
                !options.table().columns().isEmpty()
                        || head.isBlank()
                        || lines.anyMatch(line -> TableFinder.isHeader(line, ",;\t|", options.idField()))
                        || (format == TSV && firstLine.matches("[^\t]+\t[^\t]+"));
            default -> true;
        };
    }

    /** Says why a file that looks binary is skipped. */
    static String whySkipped(Source source) {
        String extension = extension(source.fileName());
        return byName(extension) != TEXT || extension.equals("txt") ? BINARY_OR_WIDE : "binary";
    }

    static boolean isNamedCiff(Source source, ImportOptions options) {
        return options.format() == null ? extension(source.fileName()).equals("ciff") : options.format() == CIFF;
    }

    static boolean mayDeclareEncoding(Source source, ImportOptions options) {
        return options.format() == HTML || DECLARES_ENCODING.contains(extension(source.fileName()));
    }

    /** Returns the extension in lower case, looking past that of a compressor. */
    static String extension(String fileName) {
        int dot = fileName.lastIndexOf('.');
        String extension = dot < 0 ? "" : fileName.substring(dot + 1).toLowerCase(Locale.ROOT);
        return COMPRESSED.contains(extension) ? extension(fileName.substring(0, dot)) : extension;
    }

    /** Text has few control characters beyond white space and escapes for colour. */
    private static boolean isBinary(String head) {
        long controls = head.chars()
                .filter(next -> next < '\b' || (next > '\r' && next < 0x1A))
                .count();
        return controls > 2 + head.length() / 50 || head.startsWith("%PDF-");
    }
}
