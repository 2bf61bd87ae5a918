package dev.dunlin.internal.model;

import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The settings that a request gives for an index. Null is the default for a new index, and anything for an old one. */
public record Settings(
        @Nullable String analyzer,
        @Nullable Float k1,
        @Nullable Float b,
        @Nullable Boolean store,
        Schema schema) {
    public static final Settings NONE = new Settings(null, null, null, null, Schema.empty());

    /** Gives every setting. */
    public static Settings of(IndexOptions options) {
        return new Settings(options.analyzer(), options.k1(), options.b(), options.store(), options.schema());
    }

    public IndexOptions forNewIndex() {
        return over(IndexOptions.defaults()).withSchema(schema);
    }

    /** Refuses the settings if they contradict those of an index that exists. */
    public void check(String index, IndexOptions fixed) {
        if (!over(fixed).equals(fixed)) {
            throw new DunlinException(
                    DunlinException.Kind.BAD_REQUEST,
                    "the index \"" + index + "\" has " + fixed + ", and cannot change to " + over(fixed)
                            + " without a rebuild");
        }
    }

    /** Returns the options that a rebuild leads to. The given schema replaces the whole one, or only what it names. */
    public IndexOptions forRebuild(IndexOptions base, boolean replacesSchema) {
        return over(base).withSchema((replacesSchema ? Schema.empty() : base.schema()).overriddenBy(schema));
    }

    /** Lays the given settings, but not the schema, over others. */
    public IndexOptions over(IndexOptions base) {
        return base.withAnalyzer(Objects.requireNonNullElse(analyzer, base.analyzer()))
                .withK1(Objects.requireNonNullElse(k1, base.k1()))
                .withB(Objects.requireNonNullElse(b, base.b()))
                .withStore(Objects.requireNonNullElse(store, base.store()));
    }
}
