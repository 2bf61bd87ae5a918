package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.NestedMatcher.ScoreMode;
import dev.dunlin.internal.search.query.Clause;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Plans {@code nested} queries. The objects of each field have statistics of their own, and so a planner of their own. */
final class NestedPlanner {
    /** Planners are slow to make, so a few are kept for the next query. */
    private static final int RETAINED_PLANNERS = 2;

    private final Planner outer;
    private final Scratch scratch;
    private final Map<String, Planner> started = new HashMap<>();
    private final List<Planner> spare = new ArrayList<>();

    NestedPlanner(Planner outer, Scratch scratch) {
        this.outer = outer;
        this.scratch = scratch;
    }

    void startQuery() {
        if (!started.isEmpty()) {
            started.values().stream()
                    .filter(planner -> !planner.planning.isLarge())
                    .limit(RETAINED_PLANNERS - spare.size())
                    .forEach(spare::add);
            started.clear();
        }
    }

    Plan plan(Clause.Nested clause, float boost) {
        Planning planning = outer.planning;
        String path = clause.path();
        String within = planning.snapshot.nestedPath();
        boolean isNested = planning.snapshot.schema().isNested(path);
        if (!isNested && (clause.ignoreUnmapped() || planning.isAccepted())) {
            planning.requireForDeletion(!outer.negated, "the negated nested query names no nested field");
            return planning.group();
        }
        if (!isNested) {
            throw Planning.refusal(path, "is not declared as nested");
        }
        if (!within.isEmpty() && !path.startsWith(within + '.')) {
            throw Planning.refusal(path, "does not lie within the path of the nested query around it");
        }
        Planner inner = started.computeIfAbsent(path, this::start);
        boolean scoring = planning.scoring && clause.scoreMode() != ScoreMode.NONE;
        inner.planning.scoring = scoring;
        inner.planning.wanted = planning.wanted;
        inner.negated = outer.negated;
        Plan query = inner.structured.plan(clause.query(), clause.scoreMode() == ScoreMode.NONE ? 0 : boost);
        planning.leaves.addAll(inner.planning.leaves);
        inner.planning.leaves.clear();
        Plan plan = new NestedPlan(query, inner.planning.snapshot, within, clause.scoreMode());
        plan.description = planning.describes() ? "nested " + path : null;
        return plan;
    }

    private Planner start(String path) {
        Planning planning = outer.planning;
        Planner inner = spare.isEmpty() ? new Planner(scratch, planning.deadline, planning.notes) : spare.removeLast();
        inner.start(planning.snapshot.nested(path), SearchFields.ALL, planning.purpose, planning.nowMs());
        return inner;
    }
}
