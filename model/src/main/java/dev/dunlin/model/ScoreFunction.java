package dev.dunlin.model;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A function for {@link StructuredQuery#functionScore}. Immutable: each method returns a copy. */
public final class ScoreFunction {
    /** Null for a weight alone. */
    private final @Nullable String kind;

    /** The name under which a decay's parameters go. */
    private final @Nullable String field;

    private final Map<String, Object> parameters;

    /** Its weight and its filter. */
    private final Map<String, Object> shared;

    private ScoreFunction(
            @Nullable String kind, @Nullable String field, Map<String, Object> parameters, Map<String, Object> shared) {
        this.kind = kind;
        this.field = field;
        this.parameters = parameters;
        this.shared = shared;
    }

    public static ScoreFunction weight(double weight) {
        return new ScoreFunction(null, null, Map.of(), Map.of("weight", weight));
    }

    /** Gives a field's number. It takes the parameters {@code factor}, {@code modifier} and {@code missing}. */
    public static ScoreFunction fieldValue(String field) {
        return new ScoreFunction("field_value_factor", null, Map.of("field", field), Map.of());
    }

    /** Falls from 1 at the origin to a half at the scale. The decays take the parameters {@code offset} and {@code decay}. */
    public static ScoreFunction gauss(String field, Object origin, Object scale) {
        return decay("gauss", field, origin, scale);
    }

    public static ScoreFunction exp(String field, Object origin, Object scale) {
        return decay("exp", field, origin, scale);
    }

    public static ScoreFunction linear(String field, Object origin, Object scale) {
        return decay("linear", field, origin, scale);
    }

    private static ScoreFunction decay(String kind, String field, Object origin, Object scale) {
        return new ScoreFunction(kind, field, Map.of("origin", origin), Map.of()).with("scale", scale);
    }

    /** Sets a parameter of a field's value or a decay by its name in the JSON, as in {@code with("modifier", "log1p")}. */
    public ScoreFunction with(String parameter, Object value) {
        return kind == null
                ? sharing(parameter, value)
                : new ScoreFunction(kind, field, StructuredQuery.changed(parameters, parameter, value), shared);
    }

    public ScoreFunction withWeight(double weight) {
        return sharing("weight", weight);
    }

    /** Applies it only to the documents that match a query. */
    public ScoreFunction withFilter(StructuredQuery filter) {
        return sharing("filter", filter);
    }

    private ScoreFunction sharing(String name, Object value) {
        return new ScoreFunction(kind, field, parameters, StructuredQuery.changed(shared, name, value));
    }

    Map<String, Object> members() {
        return kind == null
                ? shared
                : StructuredQuery.changed(shared, kind, field == null ? parameters : Map.of(field, parameters));
    }
}
