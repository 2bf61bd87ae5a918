package dev.dunlin.model;

import java.util.List;
import java.util.Optional;

/**
 * A name that stands for one or more indexes.
 *
 * @param indexes sorted by name
 * @param writeIndex the one that has been chosen to take the writes, if any has. An alias of one index needs none
 */
public record Alias(String name, List<String> indexes, Optional<String> writeIndex) {
    public Alias {
        indexes = List.copyOf(indexes);
    }

    /** Returns the index that writes to the alias go to, unless it has several and none has been chosen. */
    public Optional<String> writesTo() {
        return indexes.size() == 1 ? Optional.of(indexes.get(0)) : writeIndex;
    }
}
