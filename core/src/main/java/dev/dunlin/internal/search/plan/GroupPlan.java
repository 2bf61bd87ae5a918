package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.schema.Range;
import dev.dunlin.internal.search.match.DenseUnion;
import dev.dunlin.internal.search.match.Group;
import dev.dunlin.internal.search.match.Group.Matchers;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.plan.Evaluation.Explainer;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.model.Explanation;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Required, optional and excluded clauses. Without a required or an optional one, it matches nothing. */
final class GroupPlan extends Plan {
    final List<Plan> children = new ArrayList<>();

    @Override
    void reset(float newWeight) {
        super.reset(newWeight);
        children.clear();
    }

    GroupPlan add(Role part, Plan child) {
        child.role = part;
        children.add(child);
        return this;
    }

    /** Adds a clause, unless an earlier one can take it in: a repeated word is read once, and so is a sparse field. */
    void merge(Role part, Plan child) {
        for (int i = 0; i < children.size(); i++) {
            Plan earlier = children.get(i);
            if (earlier.role == part && earlier.absorb(child)) {
                return;
            }
        }
        add(part, child);
    }

    @Override
    GroupPlan asGroup(boolean scoring) {
        return this;
    }

    @Override
    boolean skipUnscored(boolean skip) {
        for (int i = 0; i < children.size(); i++) {
            if (children.get(i).role == Role.REQUIRED) {
                return false;
            }
        }
        boolean any = false;
        for (int i = 0; i < children.size(); i++) {
            any |= children.get(i).role == Role.OPTIONAL && children.get(i).skipUnscored(skip);
        }
        return any;
    }

    @Override
    int touch(int segment) {
        int sum = 0;
        for (int i = 0; i < children.size(); i++) {
            sum += children.get(i).touch(segment);
        }
        return sum;
    }

    @Override
    @Nullable
    Matcher bind(SegmentBinder in, boolean scoring) {
        Group clauses = bindClauses(in, scoring);
        return clauses == null ? null : in.factory.combine(clauses, scoring);
    }

    /** Opens the clauses, or returns null if nothing can match. Inner groups are flattened, so evaluation sees theirs. */
    @Nullable
    Group bindClauses(SegmentBinder in, boolean scoring) {
        Group group = in.factory.group();
        boolean hasRequired = false;
        for (int i = 0; i < children.size(); i++) {
            Plan child = children.get(i);
            if (child.role == Role.REQUIRED && (scoring || !addsNothing(i))) {
                hasRequired = true;
                if (!addRequired(in, child, group, scoring)) {
                    return null;
                }
                in.leadCost = Math.min(in.leadCost, group.required.lowestCost());
            }
        }
        for (int i = 0; i < children.size(); i++) {
            Plan child = children.get(i);
            if (child.role == Role.EXCLUDED) {
                addAlternative(in, child, group.excluded, false);
            } else if (child.role == Role.OPTIONAL && (scoring || !hasRequired)) {
                addAlternative(in, child, group.optional, scoring);
            }
        }
        return group.matchesNothing() ? null : group;
    }

    /** Returns whether a required child is every document, and another follows, as a filter does. */
    private boolean addsNothing(int index) {
        return children.get(index) instanceof All
                && index + 1 < children.size()
                && children.get(index + 1).role == Role.REQUIRED;
    }

    private static boolean addRequired(SegmentBinder in, Plan plan, Group outer, boolean scoring) {
        GroupPlan group = plan.asGroup(scoring);
        if (group == null) {
            return in.addLeaf(plan, outer.required, scoring);
        }
        Group inner = group.bindClauses(in, scoring);
        if (inner == null) {
            return false;
        }
        if (inner.required.size() == 0) {
            outer.required.add(DenseUnion.combine(inner, scoring, in.factory));
        } else {
            outer.required.addAll(inner.required);
            outer.optional.addAll(inner.optional);
            outer.excluded.addAll(inner.excluded);
        }
        return true;
    }

    private static void addAlternative(SegmentBinder in, Plan plan, Matchers alternatives, boolean scoring) {
        GroupPlan group = plan.asGroup(scoring);
        if (group == null) {
            in.addLeaf(plan, alternatives, scoring);
            return;
        }
        Group inner = group.bindClauses(in, scoring);
        if (inner != null && inner.required.size() == 0 && inner.excluded.size() == 0) {
            alternatives.addAll(inner.optional);
        } else if (inner != null) {
            alternatives.add(in.factory.combine(inner, scoring));
        }
    }

    @Override
    @Nullable
    List<Explanation> explain(Explainer at) {
        List<Explanation> parts = new ArrayList<>();
        boolean matches = false;
        for (Plan child : children) {
            List<Explanation> shares = child.explain(at);
            if (child.role == (shares == null ? Role.REQUIRED : Role.EXCLUDED)) {
                return null;
            }
            if (shares != null) {
                matches = true;
                parts.addAll(shares);
            }
        }
        if (!matches) {
            return null;
        }
        return description == null ? parts : List.of(Explainer.sum(description + ", ", parts));
    }

    @Override
    boolean scoresNothing() {
        return children.stream().allMatch(Plan::scoresNothing);
    }

    @Override
    boolean scoresAlike() {
        List<Plan> positive =
                children.stream().filter(child -> child.role != Role.EXCLUDED).toList();
        return positive.stream()
                .allMatch(child -> (child.role == Role.REQUIRED || positive.size() == 1)
                        ? child.scoresAlike()
                        : child.scoresNothing());
    }

    @Override
    @Nullable
    Range requiredRange(String name) {
        Range found = null;
        for (int i = 0; found == null && i < children.size(); i++) {
            found = children.get(i).role == Role.REQUIRED ? children.get(i).requiredRange(name) : null;
        }
        return found;
    }
}
