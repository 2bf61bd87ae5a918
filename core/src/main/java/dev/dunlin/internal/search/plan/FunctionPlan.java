package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.search.match.ColumnFunction;
import dev.dunlin.internal.search.match.FunctionMatcher;
import dev.dunlin.internal.search.match.FunctionMatcher.Mode;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.search.plan.Evaluation.Explainer;
import dev.dunlin.internal.search.query.Clause;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.search.query.WeightedFunction;
import dev.dunlin.model.Explanation;
import dev.dunlin.model.FieldType;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A {@code function_score} or a {@code boosting} query. */
final class FunctionPlan extends Plan {
    private static final Pattern DURATION = Pattern.compile("(\\d{1,12})(ms|s|m|h|d)|0");
    private static final Map<String, Long> UNITS_MS =
            Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);

    /** One function, whose source is null if it is only a weight. */
    record Function(
            @Nullable Plan filter, float weight, @Nullable Source source) {}

    record Source(ValueField field, ColumnFunction.Shape shape) {}

    private final Plan query;
    private final List<Function> functions;
    private final Clause.FunctionScore clause;

    FunctionPlan(Plan query, List<Function> functions, Clause.FunctionScore clause) {
        this.query = query;
        this.functions = functions;
        this.clause = clause;
    }

    static Source source(WeightedFunction.Source source, Planning planning, ValuePlanner values) {
        String name = planning.fieldNamed(source.field());
        if (!planning.snapshot.knowsValues(name)) {
            planning.note(Notes.Kind.UNKNOWN_FIELD, new Query.Exists().set(name, ""));
        }
        ValueField field = ValueField.of(planning.snapshot, name, "scored by");
        if (!field.keywords().isEmpty()) {
            throw Planning.refusal(name, "does not hold numbers or dates, so it cannot be scored by");
        }
        return new Source(
                field,
                switch (source) {
                    case WeightedFunction.FieldValue value -> shape(value);
                    case WeightedFunction.Decay decay -> shape(decay, field.type() == FieldType.DATE, values);
                });
    }

    private static ColumnFunction.Shape shape(WeightedFunction.FieldValue value) {
        float factor = value.factor();
        DoubleUnaryOperator modifier = value.modifier().function;
        DoubleUnaryOperator function = number -> modifier.applyAsDouble(number * factor);
        double missing = value.missing() == null ? Double.NaN : function.applyAsDouble(value.missing());
        return new ColumnFunction.Shape(function, missing, Double.NaN);
    }

    private static ColumnFunction.Shape shape(WeightedFunction.Decay decay, boolean dates, ValuePlanner values) {
        String field = decay.field();
        if (decay.origin() == null && !dates) {
            throw Planning.refusal(field, "does not hold dates, so a decay on it needs an origin");
        }
        String start = Objects.requireNonNullElse(decay.origin(), "now");
        double origin = values.readBound(field, dates ? ValuePlanner.DATES : ValuePlanner.NUMBERS, start, false)
                .toDouble();
        double scale = distance(field, decay.scale(), dates, values);
        double offset = distance(field, decay.offset(), dates, values);
        if (scale <= 0 || offset < 0) {
            throw Planning.refusal(field, "has a decay whose scale is not above 0, or whose offset is negative");
        }
        DoubleUnaryOperator curve = decay.curve().through(scale, decay.decay());
        return new ColumnFunction.Shape(
                number -> curve.applyAsDouble(Math.max(0, Math.abs(number - origin) - offset)), 1, origin);
    }

    private static double distance(String field, String text, boolean dates, ValuePlanner values) {
        if (!dates) {
            return values.readBound(field, ValuePlanner.NUMBERS, text, false).toDouble();
        }
        var duration = DURATION.matcher(text);
        if (!duration.matches()) {
            throw Planning.refusal(
                    field,
                    "holds dates, and " + Printable.quote(text) + " is no time such as 10d, 6h, 30m, 5s or 100ms");
        }
        return text.equals("0")
                ? 0
                : Double.parseDouble(duration.group(1)) * UNITS_MS.getOrDefault(duration.group(2), 1L);
    }

    @Override
    @Nullable
    GroupPlan asGroup(boolean scoring) {
        return scoring ? null : query.asGroup(false);
    }

    @Override
    int touch(int segment) {
        return query.touch(segment);
    }

    @Override
    @Nullable
    Range requiredRange(String name) {
        return query.requiredRange(name);
    }

    @Override
    @Nullable
    Matcher bind(SegmentBinder in, boolean scoring) {
        Matcher matches = in.part(query, scoring);
        if (matches == null || !scoring) {
            return matches;
        }
        long leadCost = in.leadCost;
        List<FunctionMatcher.Function> open = new ArrayList<>();
        for (Function function : functions) {
            Matcher filter = function.filter == null ? null : in.part(function.filter, false);
            in.leadCost = leadCost;
            Source source = function.source;
            if (filter != null || function.filter == null) {
                open.add(new FunctionMatcher.Function(
                        filter,
                        function.weight,
                        source == null
                                ? null
                                : ColumnFunction.of(source.field.columns(in.segment), source.shape, in.factory)));
            }
        }
        // OpenSearch takes a lone function for all documents as it is, so its weight is not averaged away.
        Mode mode = functions.size() == 1 && functions.getFirst().filter == null ? Mode.FIRST : clause.scoreMode();
        return FunctionMatcher.of(matches, open, mode, clause.boostMode(), clause.maxBoost(), in.factory);
    }

    @Override
    @Nullable
    List<Explanation> explain(Explainer at) {
        List<Explanation> parts = query.explain(at);
        Matches match = parts == null ? null : at.match(this);
        if (parts == null || match == null) {
            return null;
        }
        String how = "function_score, with boost_mode "
                + clause.boostMode().name().toLowerCase(Locale.ROOT) + ", of its functions and";
        return List.of(new Explanation((float) match.scores[0], how, parts));
    }

    @Override
    boolean scoresNothing() {
        return false;
    }
}
