package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.match.AtLeast;
import dev.dunlin.internal.search.match.Group.Matchers;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.plan.Evaluation.Explainer;
import dev.dunlin.model.Explanation;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Optional clauses, of which two or more must match. */
final class AtLeastPlan extends Plan {
    private final GroupPlan clauses;
    private final int minimum;

    AtLeastPlan(GroupPlan clauses, int minimum) {
        this.clauses = clauses;
        this.minimum = minimum;
    }

    @Override
    int touch(int segment) {
        return clauses.touch(segment);
    }

    @Override
    @Nullable
    Matcher bind(SegmentBinder in, boolean scoring) {
        Matchers open = in.factory.group().optional;
        long leadCost = in.leadCost;
        for (Plan clause : clauses.children) {
            if (!in.runsPartsTermAtATime() || clause.asGroup(scoring) == null) {
                in.addLeaf(clause, open, scoring);
            } else {
                Optional.ofNullable(in.part(clause, scoring)).ifPresent(open::add);
            }
            in.leadCost = leadCost;
        }
        return AtLeast.of(open, minimum, scoring, in.factory);
    }

    @Override
    @Nullable
    List<Explanation> explain(Explainer at) {
        List<List<Explanation>> matching = clauses.children.stream()
                .map(clause -> clause.explain(at))
                .filter(Objects::nonNull)
                .toList();
        return matching.size() < minimum
                ? null
                : matching.stream().flatMap(List::stream).toList();
    }

    @Override
    boolean scoresNothing() {
        return clauses.scoresNothing();
    }
}
