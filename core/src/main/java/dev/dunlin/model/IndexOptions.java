package dev.dunlin.model;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The settings of an index, which are fixed when it is created. Immutable. */
public final class IndexOptions {
    private static final IndexOptions DEFAULTS = new IndexOptions("standard", 1.2f, 0.75f, true);

    private final String analyzer;
    private final float k1;
    private final float b;
    private final boolean store;

    private IndexOptions(String analyzer, float k1, float b, boolean store) {
        if (!(k1 >= 0 && Float.isFinite(k1))) {
            throw new DunlinException(DunlinException.Kind.BAD_REQUEST, "k1 must be finite and at least 0, not " + k1);
        }
        if (!(b >= 0 && b <= 1)) {
            throw new DunlinException(DunlinException.Kind.BAD_REQUEST, "b must be from 0 to 1, not " + b);
        }
        this.analyzer = analyzer;
        this.k1 = k1;
        this.b = b;
        this.store = store;
    }

    /** Returns the standard analyzer, k1 1.2, b 0.75, and stored text. */
    public static IndexOptions defaults() {
        return DEFAULTS;
    }

    /** Names the analyzer of documents and queries. Creating the index checks the name. */
    public IndexOptions withAnalyzer(String analyzer) {
        return new IndexOptions(analyzer, k1, b, store);
    }

    /** Sets how slowly BM25 saturates as a word repeats. */
    public IndexOptions withK1(float k1) {
        return new IndexOptions(analyzer, k1, b, store);
    }

    /** Sets how strongly BM25 favours short fields. */
    public IndexOptions withB(float b) {
        return new IndexOptions(analyzer, k1, b, store);
    }

    /** Says whether to keep each document's JSON. Ids are always kept. */
    public IndexOptions withStore(boolean store) {
        return new IndexOptions(analyzer, k1, b, store);
    }

    public String analyzer() {
        return analyzer;
    }

    public float k1() {
        return k1;
    }

    public float b() {
        return b;
    }

    public boolean store() {
        return store;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof IndexOptions options
                && analyzer.equals(options.analyzer)
                && Float.compare(k1, options.k1) == 0
                && Float.compare(b, options.b) == 0
                && store == options.store;
    }

    @Override
    public int hashCode() {
        return Objects.hash(analyzer, k1, b, store);
    }

    @Override
    public String toString() {
        return "analyzer " + analyzer + ", k1 " + k1 + ", b " + b + (store ? ", text stored" : ", text not stored");
    }
}
