package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.BestOf;
import dev.dunlin.internal.search.match.Group.Matchers;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.plan.Evaluation.Explainer;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.model.Explanation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Alternatives, of which the best one scores, and the others by a share. Without scores it is their union. */
final class BestPlan extends Plan {
    private static final Scratch.Key<BestPlan> KEY = new Scratch.Key<>(BestPlan::new).holding(0);

    final GroupPlan alternatives = new GroupPlan();
    float tieBreaker;

    /** Takes the share, from 0 to 1, that the alternatives other than the best add. */
    static Plan of(Planning planning, List<Plan> alternatives, float tieBreaker) {
        if (alternatives.size() == 1) {
            return alternatives.getFirst();
        }
        BestPlan plan = planning.take(KEY, 0);
        plan.tieBreaker = tieBreaker;
        plan.alternatives.reset(0);
        for (int i = 0; i < alternatives.size(); i++) {
            plan.alternatives.add(Role.OPTIONAL, alternatives.get(i));
        }
        return plan;
    }

    @Override
    @Nullable
    GroupPlan asGroup(boolean scoring) {
        return scoring ? null : alternatives;
    }

    @Override
    int touch(int segment) {
        return alternatives.touch(segment);
    }

    @Override
    @Nullable
    Matcher bind(SegmentBinder in, boolean scoring) {
        if (!scoring || in.runsPartsTermAtATime()) {
            return in.part(scoring ? this : alternatives, scoring);
        }
        Matchers clauses = in.factory.group().optional;
        long leadCost = in.leadCost;
        for (int i = 0; i < alternatives.children.size(); i++) {
            in.addLeaf(alternatives.children.get(i), clauses, true);
            in.leadCost = leadCost;
        }
        return clauses.size() == 0 ? null : BestOf.of(clauses, tieBreaker, in.factory);
    }

    @Override
    @Nullable
    List<Explanation> explain(Explainer at) {
        List<List<Explanation>> matching = alternatives.children.stream()
                .map(alternative -> alternative.explain(at))
                .filter(Objects::nonNull)
                .sorted(Comparator.comparingDouble(parts -> -Explainer.total(parts)))
                .toList();
        if (matching.isEmpty()) {
            return null;
        }
        List<Explanation> parts = new ArrayList<>(matching.getFirst());
        List<Explanation> others =
                matching.stream().skip(1).flatMap(List::stream).toList();
        if (tieBreaker > 0 && !others.isEmpty()) {
            parts.add(new Explanation(
                    (float) (tieBreaker * Explainer.total(others)),
                    Explainer.brief(tieBreaker) + " times the " + Explainer.brief((float) Explainer.total(others))
                            + " of the other alternatives",
                    List.of()));
        }
        return parts;
    }

    @Override
    boolean scoresNothing() {
        return alternatives.scoresNothing();
    }
}
