package dev.dunlin.internal.cli.command;

import dev.dunlin.internal.cli.backend.Backend;
import dev.dunlin.internal.cli.output.JsonTree;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** What commands need to know of an index, out of its statistics. */
record Description(String analyzer, boolean storesText, long documents, List<String> fields) {
    static Description of(Backend backend, String index) {
        try {
            JsonTree stats = JsonTree.parse(backend.stats(index));
            return new Description(
                    stats.get("analyzer").text(),
                    Boolean.parseBoolean(stats.get("store").text()),
                    stats.number("documents"),
                    List.copyOf(stats.get("fieldTypes").members().keySet()));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
