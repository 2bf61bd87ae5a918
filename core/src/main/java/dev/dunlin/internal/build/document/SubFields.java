package dev.dunlin.internal.build.document;

import dev.dunlin.internal.schema.Fields;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A field that is declared directly within another, as {@code name.raw} is in {@code name}, also takes that one's values. */
public final class SubFields {
    private SubFields() {}

    /** Returns the field whose values this one also takes, or null if there is none. */
    public static @Nullable String parentOf(Fields schema, String name) {
        String parent = name.substring(0, Math.max(0, name.lastIndexOf('.')));
        return schema.declared(parent) != null
                        && !schema.isNested(parent)
                        && schema.declared(name) != null
                        && schema.sparse(name) == null
                        && !schema.isNested(name)
                ? parent
                : null;
    }

    /** Returns the strings that a text field has indexed, given a document's by field. Its parent's come first. */
    public static List<String> textsOf(Fields schema, Map<String, List<String>> texts, String name) {
        return Stream.concat(Stream.ofNullable(parentOf(schema, name)), Stream.of(name))
                .flatMap(field -> texts.getOrDefault(field, List.of()).stream())
                .toList();
    }
}
