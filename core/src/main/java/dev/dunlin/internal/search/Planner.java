package dev.dunlin.internal.search;

import dev.dunlin.internal.analysis.Analyzer;
import dev.dunlin.internal.analysis.Analyzers;
import dev.dunlin.internal.match.Deadline;
import dev.dunlin.internal.query.Clause;
import dev.dunlin.internal.util.Pool;
import dev.dunlin.internal.util.Scratch;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns parsed clauses into a {@link Plan}: analyzes their text, looks the terms up, and weighs them. */
@SuppressWarnings("NullAway.Init") // plan() sets the fields that describe the current query.
final class Planner {
    private static final byte[] ID = "_id".getBytes(StandardCharsets.US_ASCII);

    private final WordPlanner words;
    private final Pool<Plan> plans = new Pool<>(Plan::new);

    private final Map<String, Analyzer> analyzers = new HashMap<>();

    private final QueryTerms terms = new QueryTerms();
    private Snapshot snapshot;
    private Analyzer analyzer;
    private byte[] text;
    private boolean scoring;

    Planner(Scratch scratch, Deadline deadline) {
        words = new WordPlanner(scratch, deadline);
    }

    /** Plans a query whose byte ranges point into the text. The plan is valid until the next call. */
    Plan plan(Snapshot target, Clause root, byte[] queryText, boolean withScores) {
        scoring = withScores;
        snapshot = target;
        text = queryText;
        analyzer = analyzers.computeIfAbsent(target.analyzer(), Analyzers::create);
        plans.recycle();
        words.startQuery();
        Plan plan = plan(root, 1);
        return plan != null ? plan : emptyGroup();
    }

    private Plan emptyGroup() {
        return plans.take().clear(Plan.Kind.GROUP, 0);
    }

    /** Returns null for a clause without a word in it, such as lone punctuation, which is left out of its group. */
    private @Nullable Plan plan(Clause clause, float outerBoost) {
        float boost = outerBoost * clause.boost();
        return switch (clause.kind()) {
            case ALL -> plans.take().clear(Plan.Kind.EVERYTHING, boost);
            case EXISTS -> planExists(clause, boost);
            case TEXT -> planText(clause, boost);
            case GROUP -> planGroup(clause, boost);
        };
    }

    private @Nullable Plan planGroup(Clause clause, float boost) {
        Plan group = emptyGroup();
        boolean positive = addChildren(group, clause, Clause.Role.REQUIRED, boost);
        // Beside a required clause, optional ones change only scores.
        if (scoring || !positive) {
            positive |= addChildren(group, clause, Clause.Role.OPTIONAL, boost);
        }
        addChildren(group, clause, Clause.Role.EXCLUDED, boost);
        if (group.children.isEmpty()) {
            return null;
        }
        if (!positive) {
            group.children.add(plans.take().clear(Plan.Kind.EVERYTHING, 0));
        }
        return group;
    }

    /** Plans the clause's children of one role, and returns whether any has a word in it. */
    private boolean addChildren(Plan group, Clause clause, Clause.Role role, float boost) {
        int before = group.children.size();
        for (Clause child = clause.firstChild(); child != null; child = child.nextSibling()) {
            Plan plan = child.role() == role ? plan(child, boost) : null;
            if (plan != null) {
                plan.role = role;
                addChild(group, plan);
            }
        }
        return group.children.size() > before;
    }

    /** A repeated word is read once, with the sum of its weights. */
    private static void addChild(Plan group, Plan child) {
        for (int i = 0; i < group.children.size(); i++) {
            if (group.children.get(i).isSameWordAs(child)) {
                group.children.get(i).weight += child.weight;
                return;
            }
        }
        group.children.add(child);
    }

    private Plan planExists(Clause clause, float boost) {
        int field = fieldOf(clause);
        if (field < 0 && !namesId(clause)) {
            return emptyGroup();
        }
        Plan plan = plans.take().clear(Plan.Kind.EVERYTHING, boost);
        plan.field = field < 0 ? null : snapshot.fields().get(field);
        return plan;
    }

    private @Nullable Plan planText(Clause clause, float boost) {
        int named = fieldOf(clause);
        if (named < 0 && namesId(clause)) {
            Plan plan = plans.take().clear(Plan.Kind.DOCUMENT, boost);
            plan.document = snapshot.find(text, clause.textOffset(), clause.textLength());
            return plan;
        }
        terms.analyze(analyzer, text, clause.textOffset(), clause.textLength());
        if (terms.count() == 0) {
            return null;
        }
        Plan group = emptyGroup();
        int end = clause.fieldLength() == 0 ? snapshot.fields().size() : named + 1;
        for (int field = Math.max(0, named); field < end; field++) {
            int mark = plans.mark();
            Plan plan = plans.take().clear(Plan.Kind.WORDS, boost);
            plan.slop = clause.slop();
            if (words.plan(plan, terms, snapshot, field)) {
                group.children.add(plan);
            } else {
                plans.recycleSince(mark);
            }
        }
        return group.children.size() == 1 ? group.children.getFirst() : group;
    }

    /** Returns the index of the field that the clause names, or -1. */
    private int fieldOf(Clause clause) {
        for (int field = 0;
                clause.fieldLength() > 0 && field < snapshot.fields().size();
                field++) {
            if (hasFieldName(clause, snapshot.fields().get(field).name, 0)) {
                return field;
            }
        }
        return -1;
    }

    private boolean namesId(Clause clause) {
        return hasFieldName(clause, ID, 0) || hasFieldName(clause, ID, 1);
    }

    private boolean hasFieldName(Clause clause, byte[] name, int from) {
        int start = clause.fieldOffset();
        return clause.fieldLength() > 0
                && Arrays.equals(text, start, start + clause.fieldLength(), name, from, name.length);
    }
}
