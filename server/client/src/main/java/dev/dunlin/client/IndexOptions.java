package dev.dunlin.client;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The settings of a new index, or the changes of a rebuild. What is not given is left to the server. Immutable. */
public final class IndexOptions {
    private static final IndexOptions DEFAULTS = new IndexOptions("", null, null, null, null);

    final String analyzer;
    final @Nullable Float k1;
    final @Nullable Float b;
    final @Nullable Boolean storeText;
    final @Nullable String schema;

    private IndexOptions(
            String analyzer,
            @Nullable Float k1,
            @Nullable Float b,
            @Nullable Boolean storeText,
            @Nullable String schema) {
        this.analyzer = analyzer;
        this.k1 = k1;
        this.b = b;
        this.storeText = storeText;
        this.schema = schema;
    }

    public static IndexOptions defaults() {
        return DEFAULTS;
    }

    /** Names the analyzer that splits text into terms. */
    public IndexOptions withAnalyzer(String name) {
        return new IndexOptions(Objects.requireNonNull(name), k1, b, storeText, schema);
    }

    /** Sets BM25's k1: how much repeating a term raises the score. */
    public IndexOptions withK1(float value) {
        return new IndexOptions(analyzer, value, b, storeText, schema);
    }

    /** Sets BM25's b: how much a field's length lowers the score. */
    public IndexOptions withB(float value) {
        return new IndexOptions(analyzer, k1, value, storeText, schema);
    }

    /** Sets whether documents are kept, or only their ids. */
    public IndexOptions withStore(boolean store) {
        return new IndexOptions(analyzer, k1, b, store, schema);
    }

    /** Declares fields, as in <code>{"fields": {"year": "integer"}}</code>. An index that exists gains them. */
    public IndexOptions withSchema(String json) {
        return new IndexOptions(analyzer, k1, b, storeText, Objects.requireNonNull(json));
    }
}
