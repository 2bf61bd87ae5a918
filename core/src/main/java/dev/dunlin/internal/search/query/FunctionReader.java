package dev.dunlin.internal.search.query;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.search.match.FunctionMatcher.Mode;
import dev.dunlin.internal.search.query.WeightedFunction.Curve;
import dev.dunlin.internal.search.query.WeightedFunction.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads a {@code function_score}. */
final class FunctionReader {
    private static final List<Mode> SCORE_MODES =
            List.of(Mode.MULTIPLY, Mode.SUM, Mode.AVG, Mode.FIRST, Mode.MAX, Mode.MIN);
    private static final List<Mode> BOOST_MODES =
            List.of(Mode.MULTIPLY, Mode.REPLACE, Mode.SUM, Mode.AVG, Mode.MAX, Mode.MIN);

    private FunctionReader() {}

    static Clause read(JsonValue body, ClauseReader reader) {
        Clause query = body.get("query", reader::clause, new Clause.MatchAll());
        List<WeightedFunction> functions = new ArrayList<>();
        JsonValue listed = body.find("functions");
        WeightedFunction single = function(body, null);
        if (single != null && listed != null) {
            throw body.wrong("takes either one function or \"functions\"");
        }
        for (JsonValue json : listed == null ? List.<JsonValue>of() : listed.list()) {
            WeightedFunction function = function(json, json.get("filter", reader::clause, null));
            json.refuseRest();
            if (function == null) {
                throw json.wrong("needs a weight, a field_value_factor, or a decay: gauss, exp or linear");
            }
            if (functions.size() == Limits.MAX_SCORE_FUNCTIONS) {
                throw JsonValue.pastLimit(Limits.MAX_SCORE_FUNCTIONS + " functions in a function_score");
            }
            functions.add(function);
        }
        return new Clause.FunctionScore(
                query,
                single == null ? functions : List.of(single),
                body.get("score_mode", json -> json.choice(SCORE_MODES), Mode.MULTIPLY),
                body.get("boost_mode", json -> json.choice(BOOST_MODES), Mode.MULTIPLY),
                body.get(
                        "max_boost",
                        json -> (float) Math.min(json.number(0, Double.MAX_VALUE), Float.MAX_VALUE),
                        Float.MAX_VALUE));
    }

    /** Returns null if the object has neither a weight nor a source. */
    private static @Nullable WeightedFunction function(JsonValue json, @Nullable Clause filter) {
        WeightedFunction.Source source = json.get("field_value_factor", FunctionReader::fieldValue, null);
        for (Curve curve : Curve.values()) {
            JsonValue decay = json.find(curve.name().toLowerCase(Locale.ROOT));
            if (decay != null && source != null) {
                throw decay.wrong("is a second function; list each in \"functions\"");
            }
            source = decay == null ? source : decay(decay, curve);
        }
        return source == null && json.find("weight") == null
                ? null
                : new WeightedFunction(filter, json.get("weight", JsonValue::boost, 1f), source);
    }

    private static WeightedFunction.Source fieldValue(JsonValue json) {
        WeightedFunction.Source source = new WeightedFunction.FieldValue(
                ClauseReader.fieldName(json.get("field")),
                json.get("factor", FunctionReader::anyNumber, 1.0).floatValue(),
                json.get("modifier", value -> value.choice(List.of(Modifier.values())), Modifier.NONE),
                json.get("missing", FunctionReader::anyNumber, null));
        json.refuseRest();
        return source;
    }

    private static Double anyNumber(JsonValue json) {
        return json.number(-Double.MAX_VALUE, Double.MAX_VALUE);
    }

    private static WeightedFunction.Source decay(JsonValue json, Curve curve) {
        json.get("multi_value_mode", value -> value.choice(List.of("min")), "");
        JsonValue field = json.only("field");
        double decay = field.get("decay", value -> value.number(0, 1), 0.5);
        if (decay == 0 || decay == 1) {
            throw field.get("decay").wrong("must lie between 0 and 1");
        }
        WeightedFunction.Source source = new WeightedFunction.Decay(
                field.name(),
                curve,
                field.get("origin", JsonValue::text, null),
                field.get("scale").text(),
                field.get("offset", JsonValue::text, "0"),
                decay);
        field.refuseRest();
        return source;
    }
}
