package dev.dunlin.internal.importer.options;

import static dev.dunlin.model.DunlinException.Kind.BAD_REQUEST;

import dev.dunlin.internal.importer.Format;
import dev.dunlin.internal.importer.ImportOptions;
import dev.dunlin.internal.importer.ImportOptions.CiffField;
import dev.dunlin.internal.importer.table.TableOptions;
import dev.dunlin.model.DunlinException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How the input files are to be read. */
public final class InputOptions {
    @Option(
            names = "--id-field",
            paramLabel = "NAME",
            description =
                    "The field or column that holds the key (default: id, _id or objectID, or else a generated id).")
    @Nullable
    String idField;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "The encoding of files with no byte-order mark, such as windows-1252 (default: UTF-8).")
    @Nullable
    String encoding;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            description =
                    "json, csv, tsv, trec, ciff, html, markdown or text (default: told from each file's name and start).")
    @Nullable
    String format;

    @Option(
            names = "--separator",
            paramLabel = "CHAR",
            description = "What separates a table's cells: one character, or tab (default: told from its first rows).")
    @Nullable
    String separator;

    @Option(
            names = "--columns",
            paramLabel = "NAME",
            split = ",",
            description = "The columns of a table that has no header, such as id,title,text.")
    List<String> columns = new ArrayList<>();

    /** Returns the options for records whose cells all stay strings. */
    public ImportOptions importOptions(@Nullable Path dataFolder) {
        return with(
                dataFolder, new TableOptions(separator(), columns), new CiffField(ImportOptions.VECTOR, null, null));
    }

    ImportOptions with(@Nullable Path dataFolder, TableOptions table, CiffField ciff) {
        return new ImportOptions(idField, charset(), format(), dataFolder, table, false, ciff);
    }

    private @Nullable Format format() {
        try {
            return format == null
                    ? null
                    : Format.valueOf(format.toUpperCase(Locale.ROOT).replaceFirst("^(JSONL|NDJSON)$", "JSON"));
        } catch (IllegalArgumentException _) {
            String all = StringUtils.join(Format.values(), ", ").toLowerCase(Locale.ROOT);
            throw new DunlinException(BAD_REQUEST, "no format is named '" + format + "'; the formats are " + all);
        }
    }

    @Nullable
    Character separator() {
        if (separator == null) {
            return null;
        } else if (separator.equalsIgnoreCase("tab") || separator.equals("\\t")) {
            return '\t';
        } else if (separator.length() != 1 || "\"\r\n".contains(separator)) {
            throw new DunlinException(
                    BAD_REQUEST, "--separator takes one character other than a quote, or the word tab");
        }
        return separator.charAt(0);
    }

    private @Nullable Charset charset() {
        try {
            return encoding == null ? null : Charset.forName(encoding);
        } catch (IllegalArgumentException _) {
            throw new DunlinException(
                    BAD_REQUEST,
                    "no encoding is named '" + encoding + "'; some are UTF-8, UTF-16, windows-1252 and Shift_JIS");
        }
    }
}
