package dev.dunlin.internal.compare;

import java.io.IOException;
import java.nio.file.Path;

/** The engines that are timed, each with an index of its own. */
public enum Engine {
    DUNLIN("Dunlin"),
    LUCENE("Lucene"),
    LUCENE_REORDERED("Lucene reordered");

    final String label;

    Engine(String label) {
        this.label = label;
    }

    public Contender open(Path index) throws IOException {
        return this == DUNLIN ? new DunlinContender(index) : new LuceneContender(index);
    }
}
