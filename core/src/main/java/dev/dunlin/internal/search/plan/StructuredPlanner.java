package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.plan.WordsPlan.WordPlanner;
import dev.dunlin.internal.search.query.Clause;
import dev.dunlin.internal.search.query.Clause.Origin;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.internal.search.query.QueryLimits;
import dev.dunlin.internal.search.query.WeightedFunction;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Plans a structured query. It arranges the compound clauses, and leaves the others to the planners of terms and texts. */
final class StructuredPlanner {
    private final Planner planner;
    private final Planning planning;
    private final WordPlanner words;
    private final TermPlanner terms;
    private final MatchPlanner matches;
    private final NestedPlanner nested;

    StructuredPlanner(Planner planner, Scratch scratch) {
        this.planner = planner;
        planning = planner.planning;
        words = new WordPlanner(scratch, planning);
        terms = new TermPlanner(planner, words);
        matches = new MatchPlanner(planner, terms);
        nested = new NestedPlanner(planner, scratch);
    }

    void startQuery() {
        words.startQuery();
        matches.startQuery();
        nested.startQuery();
    }

    Plan plan(Clause clause, float boost) {
        return planning.orNothing(planUnlessEmpty(clause, boost));
    }

    /** Returns null for a part of a query string that has no words. */
    private @Nullable Plan planUnlessEmpty(Clause clause, float boost) {
        planning.deadline.step();
        return switch (clause) {
            case Clause.MatchAll _ -> planner.everything(boost);
            case Clause.MatchNone _ -> nothing();
            case Clause.Boosted(Clause inner, float factor) -> planUnlessEmpty(inner, times(boost, factor));
            case Clause.Condition(Query.Leaf leaf) -> condition(leaf, boost);
            case Clause.Term(String field, String value) -> terms.term(planning.fieldNamed(field), value, boost);
            case Clause.Terms(String field, List<String> values) ->
                terms.terms(planning.fieldNamed(field), values, boost);
            case Clause.InSet(String field, TermSet set, String spelling) ->
                terms.inSet(planning.fieldNamed(field), set, spelling, boost);
            case Clause.Fuzzy fuzzy ->
                terms.fuzzy(planning.fieldNamed(fuzzy.field()), fuzzy.value(), fuzzy.fuzziness(), boost);
            case Clause.Match match -> matches.plan(match, boost);
            case Clause.InFields inFields -> inFields(inFields, boost);
            case Clause.Bool bool -> bool(bool, boost);
            case Clause.DisMax(List<Clause> queries, float tieBreaker) ->
                queries.isEmpty() ? nothing() : matches.best(planAll(queries, boost), tieBreaker);
            case Clause.ConstantScore(Clause filter) -> constant(filter, boost);
            case Clause.Nested objects -> nested.plan(objects, boost);
            case Clause.FunctionScore function -> function(function, boost);
        };
    }

    /** A blank query string is read as this too, so a delete that excludes it may have lost what it meant to keep. */
    private Plan nothing() {
        planning.requireForDeletion(!planner.negated, "a negated clause is empty, and so keeps no document");
        return planning.group();
    }

    static float times(float boost, float factor) {
        QueryLimits.checkBoost((double) boost * factor);
        return boost * factor;
    }

    private Plan condition(Query.Leaf leaf, float boost) {
        planning.requireForDeletion(
                !(leaf instanceof Query.Range range && range.low.open && range.high.open),
                "the range in field " + Printable.quote(leaf.field) + " has no bound; write exists for that");
        return planner.planOrNothing(leaf, boost);
    }

    private List<Plan> planAll(List<Clause> clauses, float boost) {
        List<Plan> plans = new ArrayList<>();
        for (Clause clause : clauses) {
            Plan plan = planUnlessEmpty(clause, boost);
            if (plan != null) {
                plans.add(plan);
            }
        }
        return plans;
    }

    /** Plans clauses that only decide what matches. */
    private List<Plan> filters(List<Clause> clauses, boolean excluded) {
        boolean scoring = planning.scoring;
        boolean wanted = planning.wanted;
        boolean negated = planner.negated;
        planning.scoring = false;
        planning.wanted = false;
        planner.negated |= excluded;
        try {
            return planAll(clauses, 0);
        } finally {
            planning.scoring = scoring;
            planning.wanted = wanted;
            planner.negated = negated;
        }
    }

    private Plan filter(Clause clause) {
        return planning.group(filters(List.of(clause), false), List.of(), 0);
    }

    private @Nullable Plan bool(Clause.Bool bool, float boost) {
        List<Plan> required = planAll(bool.must(), boost);
        required.addAll(filters(bool.filter(), false));
        List<Plan> optional = planAll(bool.should(), boost);
        List<Plan> excluded = filters(bool.mustNot(), true);
        boolean positive = !required.isEmpty() || !optional.isEmpty();
        if (!positive && excluded.isEmpty()) {
            planning.requireForDeletion(
                    false, "a bool without clauses matches every document; write match_all for that");
            return bool.origin() != Origin.JSON ? null : planner.everything(boost);
        }
        planning.requireForDeletion(
                required.isEmpty() || optional.isEmpty() || bool.minimum() != null,
                "beside must or filter, should clauses would be ignored; give a minimum_should_match");
        planning.requireForDeletion(
                bool.origin() != Origin.LOOSE_STRING,
                "a query_string needs an operator between its clauses, or a default_operator");
        int minimum = bool.minimum() == null ? 0 : bool.minimum().of(optional.size());
        Plan wanted = planning.group(positive ? required : List.of(planner.everything(0)), optional, minimum);
        if (excluded.isEmpty()) {
            return wanted;
        }
        // A union stays at the top, where its members are ranked in turn.
        GroupPlan group = wanted instanceof GroupPlan own && own.description == null ? own : planner.requiring(wanted);
        if (!group.children.isEmpty()) {
            excluded.forEach(plan -> group.add(Role.EXCLUDED, plan));
        }
        return group;
    }

    private Plan constant(Clause filter, float boost) {
        Plan inner = filter(filter);
        Plan plan = inner instanceof Plan.Constant ? inner : planning.flat(planner.requiring(inner), boost);
        plan.weight = boost;
        plan.description = planning.describes() ? "constant_score" : null;
        return plan;
    }

    private Plan inFields(Clause.InFields clause, float boost) {
        List<Plan> inFields = new ArrayList<>();
        matches.expand(clause.fields()).forEach((field, weight) -> {
            UnaryOperator<String> fold = terms.isText(field)
                    ? planning.analyzer(planning.snapshot.schema().searchAnalyzerOf(field))::normalize
                    : text -> text;
            Clause inField = clause.clause().in(field, fold);
            boolean named = clause.fields().containsKey(field);
            if (named || terms.isText(field) || terms.hasKeywords(field) || inField instanceof Clause.Condition) {
                inFields.add(matches.leniently(clause.lenient(), () -> plan(inField, times(boost, weight))));
            }
        });
        return matches.best(inFields, clause.tieBreaker());
    }

    /** As in OpenSearch, the boost goes to the query alone. Unused functions are still checked. */
    private Plan function(Clause.FunctionScore clause, float boost) {
        Plan query = plan(clause.query(), boost);
        List<FunctionPlan.Function> functions = new ArrayList<>();
        for (WeightedFunction function : planning.isAccepted() ? List.<WeightedFunction>of() : clause.functions()) {
            functions.add(new FunctionPlan.Function(
                    function.filter() == null ? null : filter(function.filter()),
                    function.weight(),
                    function.source() == null
                            ? null
                            : FunctionPlan.source(function.source(), planning, planner.values)));
        }
        return functions.isEmpty() || !planning.scoring ? query : new FunctionPlan(query, functions, clause);
    }
}
