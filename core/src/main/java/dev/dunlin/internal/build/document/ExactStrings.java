package dev.dunlin.internal.build.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.internal.schema.ExactString;
import dev.dunlin.internal.schema.HiddenFields;
import dev.dunlin.internal.schema.Value;
import dev.dunlin.internal.segment.MissingStrings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Turns the undeclared strings of one segment's documents into keywords. It gives up on a field that proves to hold prose,
 * whose copy would be larger than its index, and of no use. One thread owns it.
 */
public final class ExactStrings {
    /** A string of more characters is long. */
    private static final int SHORT_CHARS = 256;

    /** A field is prose once it has this many long strings, if they are also one in four. */
    private static final int PROSE_STRINGS = 256;

    private static final int PROSE_SHARE = 4;

    private final Map<String, Field> fields = new HashMap<>();
    private final List<ColumnValues> columns = new ArrayList<>();
    private final Value value = new Value();
    private MissingStrings missing = MissingStrings.NONE;

    private static final class Field {
        final ColumnValues values;
        long strings;
        long longStrings;
        boolean prose;

        Field(String name) {
            values = new ColumnValues(HiddenFields.stringsOf(name));
        }
    }

    /** Returns a document's strings by column. They are valid until the next call. */
    public List<ColumnValues> of(ParsedDocument document) {
        columns.clear();
        for (int first = 0, end; first < document.valueCount(); first = end) {
            end = document.endOfField(first);
            if (document.isUndeclared(first)) {
                read(document, first, end);
            }
        }
        return columns;
    }

    private void read(ParsedDocument document, int first, int end) {
        Field field = fields.computeIfAbsent(document.field(first), Field::new);
        field.values.clear();
        for (int at = first; at < end && !field.prose; at++) {
            if (document.textLength(at) > 0 && document.isString(at)) {
                add(
                        field,
                        document.text(at),
                        document.textOffset(at),
                        document.textLength(at),
                        document.hadEscapes(at));
            }
            if (field.longStrings >= PROSE_STRINGS && field.longStrings * PROSE_SHARE >= field.strings) {
                field.prose = true;
                missing = missing.and(new MissingStrings(false, Set.of(document.field(first))));
            }
        }
        if (!field.prose && field.values.count() > 0) {
            field.values.settle();
            columns.add(field.values);
        }
    }

    private void add(Field field, byte[] text, int offset, int length, boolean hadEscapes) {
        if (hadEscapes && Utf8.skipValid(text, offset, offset + length) < offset + length) {
            // Half a surrogate pair becomes the replacement character.
            byte[] valid = new String(text, offset, length, UTF_8).getBytes(UTF_8);
            add(field, valid, 0, valid.length, false);
            return;
        }
        field.strings++;
        field.longStrings += isLong(text, offset, length) ? 1 : 0;
        field.values.add(ExactString.read(text, offset, length, value));
    }

    private static boolean isLong(byte[] text, int offset, int length) {
        int chars = 0;
        for (int at = offset; length > SHORT_CHARS && chars <= SHORT_CHARS && at < offset + length; at++) {
            chars += (text[at] & 0xC0) == 0x80 ? 0 : 1;
        }
        return chars > SHORT_CHARS;
    }

    /** Returns the fields that it has given up on. It is the same object until there are more. */
    public MissingStrings missing() {
        return missing;
    }
}
