package dev.dunlin.internal.build.document;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Utf8;
import dev.dunlin.internal.schema.HiddenFields;
import dev.dunlin.internal.schema.Spelling;
import dev.dunlin.model.DunlinException;
import org.jspecify.annotations.Nullable;

/** Joins keys into dotted names and checks them, remembering recent ones. Its parser's thread owns it. */
final class FieldNames {
    private record Entry(String parent, String key, String name) {}

    private record Spelled(Spelling kind, String field, String column) {}

    private final @Nullable Entry[] recent = new Entry[512];
    private final @Nullable Spelled[] spelled = new Spelled[64];

    /** Returns the name of a key within the object named {@code parent}. An empty key or parent adds nothing. */
    String join(String parent, String key) {
        int slot = (31 * parent.hashCode() + key.hashCode()) & (recent.length - 1);
        Entry entry = recent[slot];
        if (entry == null || !entry.key().equals(key) || !entry.parent().equals(parent)) {
            String name = parent.isEmpty() ? key : key.isEmpty() ? parent : parent + '.' + key;
            check(name);
            entry = new Entry(parent, key, name);
            recent[slot] = entry;
        }
        return entry.name();
    }

    /** Returns {@link Spelling#columnOf}, which each string of digits in a load would otherwise build anew. */
    String columnOf(Spelling kind, String field) {
        int slot = (kind.hashCode() + field.hashCode()) & (spelled.length - 1);
        Spelled entry = spelled[slot];
        if (entry == null || entry.kind() != kind || !entry.field().equals(field)) {
            entry = new Spelled(kind, field, kind.columnOf(field));
            spelled[slot] = entry;
        }
        return entry.column();
    }

    private static void check(String name) {
        if (name.codePoints().anyMatch(Utf8::isSurrogate)) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_DOCUMENT,
                    "the field name " + Printable.quote(name) + " has half a surrogate pair");
        }
        if (HiddenFields.isHidden(name)) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_DOCUMENT,
                    "the field name " + Printable.quote(name) + " starts with U+0000");
        }
        int bytes = name.codePoints().map(Utf8::length).sum();
        if (bytes > Limits.MAX_FIELD_NAME_BYTES) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the field name " + Printable.quote(name) + " has " + bytes + " bytes; the limit is "
                            + Limits.MAX_FIELD_NAME_BYTES);
        }
    }
}
