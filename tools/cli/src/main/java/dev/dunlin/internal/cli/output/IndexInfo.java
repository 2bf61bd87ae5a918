package dev.dunlin.internal.cli.output;

import dev.dunlin.internal.base.util.Units;
import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.model.FieldType;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** What commands need to know of an index, or of several that are searched as one, out of their statistics. */
public record IndexInfo(List<JsonTree> all) {
    public static final int FIELDS_SHOWN = 20;

    public static IndexInfo of(Backend backend, String index) {
        return new IndexInfo(backend.indexesOf(index).stream()
                .map(name -> JsonTree.of(backend.stats(name)))
                .toList());
    }

    public long documents() {
        return all.stream().mapToLong(stats -> stats.number("documents")).sum();
    }

    public String analyzer() {
        return all.stream()
                .map(stats -> stats.get("analyzer").text())
                .findFirst()
                .orElse("");
    }

    public boolean storesText() {
        return all.stream()
                .allMatch(stats -> Boolean.parseBoolean(stats.get("store").text()));
    }

    public List<String> fields() {
        return all.stream()
                .flatMap(stats -> stats.get("fieldTypes").members().keySet().stream())
                .distinct()
                .toList();
    }

    /** Returns the fields that have values of any of these types. */
    public List<String> fieldsOf(FieldType... types) {
        List<String> wanted = Stream.of(types).map(FieldType::toString).toList();
        return all.stream()
                .flatMap(stats -> stats.get("fieldTypes").members().entrySet().stream())
                .filter(field -> field.getValue().elements().stream().anyMatch(type -> wanted.contains(type.text())))
                .map(Map.Entry::getKey)
                .distinct()
                .toList();
    }

    /** Says how large a single index is, in a few words. */
    public String brief() {
        JsonTree stats = all.getFirst();
        return Units.count(documents(), "document") + " in "
                + Units.count(stats.get("segments").elements().size(), "segment") + ", "
                + Units.bytes(stats.number("bytes"));
    }

    public static String listed(List<String> fields) {
        String names = String.join(", ", fields.subList(0, Math.min(FIELDS_SHOWN, fields.size())));
        return "Fields: " + (fields.isEmpty() ? "none" : names) + (fields.size() > FIELDS_SHOWN ? ", ..." : "");
    }
}
