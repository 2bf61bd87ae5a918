package dev.dunlin.internal.segment;

import dev.dunlin.internal.schema.HiddenFields;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The undeclared fields whose strings a segment does not keep whole. A search that needs them is refused, since its answer
 * would be incomplete.
 *
 * @param all whether it has documents that were indexed in format version 1, which kept none
 * @param prose the fields of long texts
 */
public record MissingStrings(boolean all, Set<String> prose) {
    public static final MissingStrings NONE = new MissingStrings(false, Set.of());
    public static final MissingStrings ALL = new MissingStrings(true, Set.of());

    /** Returns what a segment made of both would lack. */
    public MissingStrings and(MissingStrings other) {
        Set<String> both = new HashSet<>(prose);
        both.addAll(other.prose);
        return new MissingStrings(all || other.all, both);
    }

    /** Returns the columns without those that hold only a part of a field's strings. */
    public List<Column> withoutPartial(List<Column> columns) {
        return columns.stream()
                .filter(column -> {
                    String field = HiddenFields.fieldOfStrings(column.name());
                    return field == null || !(all || prose.contains(field));
                })
                .toList();
    }
}
