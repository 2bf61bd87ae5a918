package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.Dates;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.model.FieldType;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a {@link Query} into a {@link Plan}. It arranges the groups, and finds out which kind of field a leaf is in. */
final class Planner {
    private static final Scratch.Key<Plan.All> ALL = new Scratch.Key<>(Plan.All::new).holding(0);
    private static final Scratch.Key<Plan.Id> ID = new Scratch.Key<>(Plan.Id::new).holding(0);

    final Planning planning;

    final TextPlanner text;
    final ValuePlanner values;
    final StringPlanner strings;
    private final SparsePlanner sparse;
    private final TypedPlanner typed;
    private final ClauseCheck clauses;
    private final DeletionCheck deletion;
    private final EmptyClauses empties;
    final StructuredPlanner structured;

    /** Whether the clause at hand lies within an excluded one. */
    boolean negated;

    Planner(Scratch scratch, Deadline deadline, Notes notes) {
        planning = new Planning(deadline, notes);
        text = new TextPlanner(planning, scratch);
        values = new ValuePlanner(planning);
        strings = new StringPlanner(planning, values);
        sparse = new SparsePlanner(planning, scratch);
        typed = new TypedPlanner(planning, text, values);
        clauses = new ClauseCheck(planning);
        deletion = new DeletionCheck(planning, clauses);
        empties = new EmptyClauses(planning);
        structured = new StructuredPlanner(this, scratch);
    }

    /** The plan is valid until the next call. */
    Plan plan(Snapshot snapshot, Query root, boolean withScores, Planning.Purpose purpose, long nowMs) {
        return plan(snapshot, root, SearchFields.ALL, withScores, purpose, nowMs);
    }

    /** The same, with the fields in which words that name none are looked for. */
    Plan plan(
            Snapshot snapshot,
            Query root,
            SearchFields fields,
            boolean withScores,
            Planning.Purpose purpose,
            long nowMs) {
        planning.notes.clear();
        start(snapshot, fields, purpose, nowMs);
        return planRoot(root, withScores, true);
    }

    /** Ends the plans made so far. */
    void start(Snapshot snapshot, SearchFields fields, Planning.Purpose purpose, long nowMs) {
        planning.start(snapshot, purpose, nowMs);
        planning.searchFields = fields;
        text.startQuery();
        sparse.startQuery();
        structured.startQuery();
    }

    private Plan planRoot(Query root, boolean withScores, boolean wanted) {
        planning.scoring = withScores;
        negated = false;
        planning.wanted = wanted;
        Plan plan = plan(root, wanted ? 1 : 0);
        return plan != null ? plan : planning.group();
    }

    /** Returns the plan with further optional terms. */
    Plan withExtras(Plan plan, List<ExtraTerm> extras) {
        GroupPlan widened =
                plan instanceof GroupPlan group ? group : planning.group().add(plan.role, plan);
        GroupPlan outer = requiring(widened);
        for (ExtraTerm extra : extras) {
            Plan term = text.planExtra(extra);
            if (term != null) {
                (extra.widens() ? widened : outer).children.add(term);
            }
        }
        return outer.children.size() > 1 ? outer : widened;
    }

    /** Returns a group that requires the plan. Filters can be added to it. */
    GroupPlan requiring(Plan plan) {
        return planning.group().add(Role.REQUIRED, plan);
    }

    /** A filter is a required clause in which everything weighs nothing. */
    void addFilter(GroupPlan group, Query root) {
        planning.searchFields = SearchFields.ALL;
        Plan filter = planRoot(root, false, false);
        if (root.empty) {
            empties.checkFilter(root);
        }
        group.add(Role.REQUIRED, filter);
    }

    /** Returns null for a clause without a word in it, such as lone punctuation, which is left out of its group. */
    private @Nullable Plan plan(Query clause, float outerBoost) {
        float boost = outerBoost * clause.boost;
        if (clause instanceof Query.Leaf leaf) {
            leaf.field = planning.fieldNamed(leaf.field);
        }
        Plan plan = switch (clause) {
            case Query.Leaf leaf ->
                planLeaf(asksOnlyForAValue(leaf) ? new Query.Exists().set(leaf.field, "") : leaf, boost);
            case Query.Group group -> planGroup(group, boost);
            case Query.Typed words -> words.text.isBlank() ? everything(boost) : typed.plan(words);
            case Query.All _ -> everything(boost);
            case Query.Structured json -> structured.plan(json.clause, boost);
        };
        clause.empty = plan == null;
        return plan;
    }

    /** Plans a leaf of a structured query, which matches nothing if it has no words. */
    Plan planOrNothing(Query.Leaf leaf, float boost) {
        return planning.orNothing(plan(leaf, boost));
    }

    /** Returns null unless a word spells a number, a boolean or a date, and an undeclared field has such values. */
    @Nullable
    Plan planSpelledValue(Query.Leaf word, float boost) {
        Plan typed = values.planUndeclared(word, word.field, boost);
        return typed != null ? typed : strings.planDate(word, word.field, boost);
    }

    /** An undeclared field may hold words and numbers, and a range without bounds takes both. */
    private boolean asksOnlyForAValue(Query.Leaf leaf) {
        return leaf instanceof Query.Range range
                && range.low.open
                && range.high.open
                && !range.field.isEmpty()
                && !isKey(range.field)
                && !planning.isVersion1()
                && planning.snapshot.schema().declared(range.field) == null;
    }

    static boolean isKey(String name) {
        return name.equals("_id") || name.equals("id");
    }

    private @Nullable Plan planLeaf(Query.Leaf clause, float boost) {
        Plan plan = clause.field.isEmpty() ? planInEveryField(clause, boost) : planNamed(clause, boost);
        if (plan == null && planning.purpose == Planning.Purpose.CHECKED_DELETION) {
            // The root saw a field that keeps the word. This shard has none, so none of its documents has the word.
            return planning.group();
        }
        if (plan == null) {
            planning.note(Notes.Kind.NO_WORDS, clause);
        } else if (planning.purpose == Planning.Purpose.DELETION) {
            deletion.check(clause, plan, negated);
        }
        return plan;
    }

    private @Nullable Plan planInEveryField(Query.Leaf clause, float boost) {
        planning.droppedBy = 0;
        Plan plan = sparse.addToEveryField(text.planInEveryField(clause, boost), clause, boost);
        if (!planning.isAccepted()) {
            clauses.check(clause);
            if (plan != null) {
                plan.droppedBy = planning.droppedBy;
            }
        }
        return plan;
    }

    Plan everything(float boost) {
        Plan plan = planning.take(ALL, boost);
        plan.description = planning.describes() ? "*" : null;
        return plan;
    }

    private @Nullable Plan planGroup(Query.Group clause, float boost) {
        text.alternatives.findRuns(clause);
        GroupPlan group = planning.group();
        boolean positive = addChildren(group, clause, Role.REQUIRED, boost);
        boolean stopWords = StopWords.areRequiredIn(group);
        // Beside a required clause, optional ones change only scores, unless they stand in for a stop word.
        if (planning.scoring || !positive || stopWords) {
            positive |= addChildren(group, clause, Role.OPTIONAL, boost);
        }
        if (stopWords) {
            StopWords.relax(group, planning);
        }
        boolean wanted = planning.wanted;
        boolean wasNegated = negated;
        planning.wanted = false;
        negated = true;
        addChildren(group, clause, Role.EXCLUDED, boost);
        planning.wanted = wanted;
        negated = wasNegated;
        if (!planning.notes.isEmpty() && !planning.isVersion1() && empties.matchNothing(clause, negated)) {
            return planning.group();
        }
        if (group.children.isEmpty()) {
            return null;
        }
        if (!positive) {
            group.children.add(everything(0));
        }
        return group;
    }

    /** Plans the clause's children of one role, and returns whether any has a word in it. */
    private boolean addChildren(GroupPlan group, Query.Group clause, Role role, float boost) {
        int before = group.children.size();
        for (int i = 0; i < clause.children.size(); i++) {
            Query child = clause.children.get(i);
            Plan plan = child.role == role ? plan(child, boost) : null;
            if (plan != null) {
                group.merge(role, plan);
            }
        }
        return group.children.size() > before;
    }

    private @Nullable Plan planNamed(Query.Leaf clause, float boost) {
        String name = clause.field;
        if (planning.isVersion1()) {
            return planVersion1(clause, name, boost);
        }
        Fields.Declared declared = planning.snapshot.schema().declared(name);
        if (isKey(name)) {
            return planKeyOrMember(clause, name, declared, boost);
        }

        Set<String> within = (declared == null || declared.type() == FieldType.NESTED) && clause instanceof Query.Exists
                ? planning.snapshot.knownFields().subSet(name + '.', name + '/')
                : Set.of();
        if (within.isEmpty()) {
            return planChecked(clause, name, boost);
        }
        // An object is there if any of its members is.
        GroupPlan any = planning.group();
        Stream.concat(Stream.of(name), within.stream())
                .forEach(field -> any.children.add(Objects.requireNonNull(planInField(clause, field, 0))));
        return planning.describe(planning.flat(any, boost), name, clause);
    }

    /** {@code _id} is the key. {@code id} is the key or a document's own member, whatever other documents have. */
    private @Nullable Plan planKeyOrMember(
            Query.Leaf clause, String name, Fields.@Nullable Declared declared, float boost) {
        boolean word = clause instanceof Query.Text;
        if (name.equals("id") && declared != null && !word) {
            return planChecked(clause, name, boost);
        }
        Plan key = planKey(clause, name, boost);
        boolean mayBeMember = word
                && name.equals("id")
                && planning.snapshot.knows(name)
                && (declared == null || values.fits(clause, declared.parser()));
        Plan member = mayBeMember ? planInField(clause, name, boost) : null;
        return member == null ? key : planning.either(key, member);
    }

    /** The snapshot shows only the fields of that time, and they decided what a name meant. */
    private @Nullable Plan planVersion1(Query.Leaf clause, String name, float boost) {
        Snapshot snapshot = planning.snapshot;
        boolean held = snapshot.textField(name) >= 0
                || snapshot.hasNumbers(name)
                || snapshot.hasKeywords(name)
                || snapshot.schema().sparse(name) != null;
        if (!held && isKey(name)) {
            return planKey(clause, name, boost);
        }
        Plan plan = planInField(clause, name, boost);
        return held || plan == null ? plan : planning.group();
    }

    private @Nullable Plan planChecked(Query.Leaf clause, String name, float boost) {
        if (!planning.isAccepted() && !strings.understands(clause, name)) {
            strings.checkBounds(clause, name);
            clauses.check(clause, name);
        }
        String exact = planning.snapshot.exactField(name);
        return exact == null ? planInField(clause, name, boost) : planExact(clause, name, exact, boost);
    }

    /** An object's own member named {@code keyword} is searched too, so that no document changes what the name means. */
    private @Nullable Plan planExact(Query.Leaf clause, String name, String field, float boost) {
        if (planning.snapshot.schema().declared(field) != null) {
            return planInField(clause, field, boost);
        }
        Plan exact = planning.describe(strings.planExact(clause, field, boost), name, clause);
        Plan member = planning.snapshot.holds(name) ? planInField(clause, name, boost) : null;
        return member == null ? exact : planning.either(exact, member);
    }

    private @Nullable Plan planInField(Query.Leaf clause, String name, float boost) {
        Fields.Declared declared = planning.snapshot.schema().declared(name);
        if (declared != null && declared.sparse() != null) {
            return sparse.plan(clause, declared.sparse(), boost);
        }
        if (declared != null) {
            return declared.type() == FieldType.TEXT
                    ? text.planInField(clause, name, boost)
                    : values.planDeclared(clause, name, declared.parser(), boost);
        }
        boolean hasText = planning.snapshot.textField(name) >= 0;
        if (clause instanceof Query.Range range) {
            return planUndeclaredRange(range, name, hasText, boost);
        }
        Plan words = text.planInField(clause, name, boost);
        Plan typed = values.planUndeclared(clause, name, boost);
        typed = typed == null && hasText ? strings.planDate(clause, name, boost) : typed;
        if (typed == null || words == null || !hasText) {
            return typed == null ? words : typed;
        }
        GroupPlan either = planning.either(words, typed);
        return clause instanceof Query.Exists ? planning.describe(planning.flat(either, boost), name, clause) : either;
    }

    /** Words sort as text, so a range of numbers or dates among them would quietly give a wrong answer. */
    private @Nullable Plan planUndeclaredRange(Query.Range clause, String name, boolean hasText, float boost) {
        Plan numbers = values.planNumberRange(clause, name, boost);
        boolean open = clause.low.open && clause.high.open;
        Plan spelled = hasText && (numbers != null || !open) ? strings.planRange(clause, name, boost) : null;
        boolean misleads = spelled != null
                ? planning.isVersion1() && !planning.snapshot.hasNumbers(name)
                : isDate(clause.low) || isDate(clause.high);
        if (hasText && misleads && planning.purpose != Planning.Purpose.CHECKED_DELETION) {
            throw ClauseCheck.comparedAsText(name);
        }
        return spelled != null ? spelled : numbers != null ? numbers : text.planInField(clause, name, boost);
    }

    private static boolean isDate(Query.Bound bound) {
        return !bound.open && Dates.parse(bound.toString()) != null;
    }

    private Plan planKey(Query.Leaf clause, String name, float boost) {
        if (clause instanceof Query.Exists) {
            return everything(boost);
        }
        if (!(clause instanceof Query.Text)) {
            throw Planning.refusal(
                    name, "is the key, which is only found whole; for this, declare a field and put the key in it");
        }
        Plan.Id plan = planning.take(ID, boost);
        plan.document = planning.snapshot.find(clause.text.bytes, clause.text.offset, clause.text.length);
        return planning.describe(plan, name, clause);
    }
}
