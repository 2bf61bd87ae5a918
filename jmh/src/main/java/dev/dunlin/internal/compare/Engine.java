package dev.dunlin.internal.compare;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.store.MMapDirectory;

/** The engines that are timed, each with an index of its own. */
public enum Engine {
    DUNLIN("Dunlin"),
    LUCENE("Lucene"),
    LUCENE_REORDERED("Lucene reordered");

    final String label;

    Engine(String label) {
        this.label = label;
    }

    /** Opens an index of one segment. */
    public Contender open(Path index) throws IOException {
        return this == DUNLIN
                ? new DunlinContender(index)
                : new LuceneContender(DirectoryReader.open(new MMapDirectory(index)), 0);
    }

    WritePath write(Path index) throws IOException {
        return this == DUNLIN ? new DunlinWrites(index) : new LuceneWrites(index, this == LUCENE_REORDERED);
    }
}
