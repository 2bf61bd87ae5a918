package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.output.JsonTree;
import dev.dunlin.model.FieldType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;

/** What commands need to know of an index, out of its statistics. */
record Description(String analyzer, boolean storesText, long documents, List<String> fields, List<String> textFields) {
    static Description of(Backend backend, String index) {
        try {
            JsonTree stats = JsonTree.parse(backend.stats(index));
            Map<String, JsonTree> types = stats.get("fieldTypes").members();
            return new Description(
                    stats.get("analyzer").text(),
                    Boolean.parseBoolean(stats.get("store").text()),
                    stats.number("documents"),
                    List.copyOf(types.keySet()),
                    types.entrySet().stream()
                            .filter(field -> hasText(field.getValue()))
                            .map(Map.Entry::getKey)
                            .toList());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static boolean hasText(JsonTree types) {
        return types.elements().stream().anyMatch(type -> type.text().equals(FieldType.TEXT.toString()));
    }
}
