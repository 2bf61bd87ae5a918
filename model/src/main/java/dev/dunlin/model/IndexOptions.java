package dev.dunlin.model;

/** The settings of an index, whose schema can grow. A rebuild can change all of them but {@code store}. */
public record IndexOptions(String analyzer, float k1, float b, boolean store, Schema schema) {
    private static final IndexOptions DEFAULTS = new IndexOptions("universal", 1.2f, 0.75f, true, Schema.empty());

    /** Later versions may add components, so start from {@link #defaults}. */
    public IndexOptions {
        if (!(k1 >= 0 && Float.isFinite(k1))) {
            throw new DunlinException(DunlinException.Kind.BAD_REQUEST, "k1 must be finite and at least 0, not " + k1);
        }
        if (!(b >= 0 && b <= 1)) {
            throw new DunlinException(DunlinException.Kind.BAD_REQUEST, "b must be from 0 to 1, not " + b);
        }
    }

    /** Returns the universal analyzer, k1 1.2, b 0.75, and stored text. */
    public static IndexOptions defaults() {
        return DEFAULTS;
    }

    /** Names the analyzer of documents and queries. Creating the index checks the name. */
    public IndexOptions withAnalyzer(String analyzer) {
        return new IndexOptions(analyzer, k1, b, store, schema);
    }

    /** Sets how slowly BM25 saturates as a word repeats. */
    public IndexOptions withK1(float k1) {
        return new IndexOptions(analyzer, k1, b, store, schema);
    }

    /** Sets how strongly BM25 favours short fields. */
    public IndexOptions withB(float b) {
        return new IndexOptions(analyzer, k1, b, store, schema);
    }

    /** Says whether to keep each document's JSON. Ids are always kept. */
    public IndexOptions withStore(boolean store) {
        return new IndexOptions(analyzer, k1, b, store, schema);
    }

    /** Declares fields. More can be declared later. */
    public IndexOptions withSchema(Schema schema) {
        return new IndexOptions(analyzer, k1, b, store, schema);
    }

    @Override
    public String toString() {
        return "analyzer " + analyzer + ", k1 " + k1 + ", b " + b + (store ? ", text stored" : ", text not stored")
                + (schema.fields().isEmpty() ? "" : ", " + schema.fields().size() + " declared fields");
    }
}
