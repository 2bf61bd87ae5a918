package dev.dunlin.internal.importer.options;

import static dev.dunlin.model.DunlinException.Kind.BAD_REQUEST;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Units;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.internal.importer.input.TextInput;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;

/** Reads a schema from a file, in any encoding that marks itself. */
public final class SchemaFile {
    private static final int MOST_BYTES = 4 << 20;

    private SchemaFile() {}

    /** Reads and closes the text of a schema, or of a part of one. */
    public static String readText(InputStream stream, String file) throws IOException {
        byte[] bytes;
        try (TextInput input = TextInput.open(stream)) {
            bytes = input.bytes().readNBytes(MOST_BYTES + 1);
        }
        if (bytes.length > MOST_BYTES) {
            throw new DunlinException(BAD_REQUEST, file + ": a schema may have " + Units.bytes(MOST_BYTES));
        } else if (Utf8.skipValid(bytes, 0, bytes.length) < bytes.length) {
            throw new DunlinException(BAD_REQUEST, file + ": the schema is not valid text; save it as UTF-8");
        }
        return new String(bytes, UTF_8).replaceFirst("^\uFEFF", "");
    }

    /** Checks all that can be checked without an index, so that a wrong schema creates nothing. */
    public static Schema read(Path file) throws IOException {
        String json = readText(new FileInputStream(file.toFile()), file.toString());
        try {
            Schema schema = Schema.parse(json);
            return new Fields(IndexOptions.defaults().withSchema(schema)).schema();
        } catch (DunlinException wrong) {
            throw new DunlinException(BAD_REQUEST, file + ": " + wrong.getMessage());
        }
    }
}
