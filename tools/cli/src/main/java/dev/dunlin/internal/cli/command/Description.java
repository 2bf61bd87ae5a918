package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.output.JsonTree;
import dev.dunlin.model.FieldType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What commands need to know of an index, out of its statistics. */
record Description(
        String analyzer,
        boolean storesText,
        long documents,
        List<String> fields,
        List<String> textFields,
        List<String> numberFields) {
    static Description of(Backend backend, String index) {
        try {
            JsonTree stats = JsonTree.parse(backend.stats(index));
            Map<String, JsonTree> types = stats.get("fieldTypes").members();
            return new Description(
                    stats.get("analyzer").text(),
                    Boolean.parseBoolean(stats.get("store").text()),
                    stats.number("documents"),
                    List.copyOf(types.keySet()),
                    fieldsOf(types, Set.of(FieldType.TEXT.toString())),
                    fieldsOf(types, Set.of(FieldType.INTEGER.toString(), FieldType.FLOAT.toString())));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static List<String> fieldsOf(Map<String, JsonTree> types, Set<String> wanted) {
        return types.entrySet().stream()
                .filter(field -> field.getValue().elements().stream().anyMatch(type -> wanted.contains(type.text())))
                .map(Map.Entry::getKey)
                .toList();
    }
}
