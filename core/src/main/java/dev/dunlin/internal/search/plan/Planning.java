package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.internal.schema.analysis.Phrase;
import dev.dunlin.internal.schema.analysis.Synonyms;
import dev.dunlin.internal.search.expand.NearTerms;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.match.Deadline;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.internal.search.query.QueryParser;
import dev.dunlin.model.DunlinException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the planners of one thread share about the query at hand. */
@SuppressWarnings("NullAway.Init") // The planner sets the fields that describe the current query.
final class Planning {
    /** What a plan is made for. */
    enum Purpose {
        SEARCH,
        /** A search that also says what its clauses are: for explanations, and as {@link Leaf}s. */
        DESCRIPTION,
        /** A delete by query, which refuses whatever a search would note or take loosely. */
        DELETION,
        /**
         * A delete that a root has checked against the whole index. Which fields and deleted terms a replica happens to
         * hold changes nothing: no clause is left out for them, and nothing is refused.
         */
        CHECKED_DELETION,
        /** A delete in a log or a topic of format version 1, which keeps the meaning that it had then. */
        VERSION_1;

        QueryParser.Syntax syntax() {
            return switch (this) {
                case DELETION -> QueryParser.Syntax.DELETION;
                case VERSION_1 -> QueryParser.Syntax.VERSION_1;
                default -> QueryParser.Syntax.SEARCH;
            };
        }
    }

    private static final Scratch.Key<GroupPlan> GROUP = new Scratch.Key<>(GroupPlan::new).holding(0);
    private static final Scratch.Key<Plan.Flat> FLAT = new Scratch.Key<>(Plan.Flat::new).holding(0);
    private static final Scratch.Key<Plan.Exists> EXISTS = new Scratch.Key<>(Plan.Exists::new).holding(0);

    /** About what a plan takes of the heap. */
    private static final int PLAN_BYTES = 256;

    private static final int RETAINED_PLANS = 4096;

    private final Scratch plans = new Scratch();

    final List<Leaf> leaves = new ArrayList<>();
    final Notes notes;
    final Deadline deadline;
    Snapshot snapshot;
    Purpose purpose;

    /** Whether the clause at hand is neither excluded nor part of a filter. */
    boolean wanted;

    /** Whether the query's hits are ranked. */
    boolean scoring;

    /** The {@linkplain StopWords#bit analyzers} that have left nothing of the leaf at hand. */
    long droppedBy;

    /** What {@code now} stands for in the query and its filters, or 0 until that is needed. */
    long nowMs;

    /** Null unless the snapshot is one shard of a larger index. */
    @Nullable
    GlobalTerms global;

    /** Where words without a field are looked for. */
    SearchFields searchFields = SearchFields.ALL;

    /** What the writer of a typed text probably meant, if that is something else. */
    @Nullable
    String correction;

    private final Map<String, Analyzer> analyzers = new HashMap<>();
    private int expansions;
    private int listedValues;

    Planning(Deadline deadline, Notes notes) {
        this.notes = notes;
        this.deadline = deadline;
    }

    /** An instant of 0 leaves {@code now} to the clock, or on a shard to the root. */
    void start(Snapshot target, Purpose use, long instantMs) {
        nowMs = instantMs;
        snapshot = target;
        purpose = use;
        GlobalStatistics index = target.global();
        global = index == null ? null : new GlobalTerms(index);
        expansions = 0;
        listedValues = 0;
        correction = null;
        plans.recycle();
        leaves.clear();
    }

    /** Lends a plan until the next query starts. */
    <T extends Plan> T take(Scratch.Key<T> kind, float weight) {
        T plan = plans.take(kind);
        plan.reset(weight);
        return plan;
    }

    /** Returns whether the query has too many plans to keep for the next. Those that are kept point to all the others. */
    boolean isLarge() {
        return plans.lentBytes() / PLAN_BYTES + expansions + listedValues > RETAINED_PLANS;
    }

    /** Returns a group without children, which matches nothing. */
    GroupPlan group() {
        return take(GROUP, 0);
    }

    Plan orNothing(@Nullable Plan plan) {
        return plan != null ? plan : group();
    }

    /** Returns a plan that requires some clauses, and a minimum of the optional ones. Without either, it needs one of those. */
    Plan group(List<Plan> required, List<Plan> optional, int minimum) {
        if (minimum > optional.size()) {
            return group();
        }
        GroupPlan group = group();
        required.forEach(plan -> group.merge(Role.REQUIRED, plan));
        if (minimum > 0 && minimum == optional.size()) {
            optional.forEach(plan -> group.merge(Role.REQUIRED, plan));
        } else if (minimum > 1) {
            GroupPlan clauses = group();
            optional.forEach(plan -> clauses.add(Role.OPTIONAL, plan));
            group.add(Role.REQUIRED, new AtLeastPlan(clauses, minimum));
        } else if (minimum == 1 && !required.isEmpty()) {
            group.add(Role.REQUIRED, group(List.of(), optional, 0));
        } else if (scoring || required.isEmpty()) {
            optional.forEach(plan -> group.merge(Role.OPTIONAL, plan));
        }
        return group.children.size() == 1 ? group.children.getFirst() : group;
    }

    /** Returns a group that matches what either plan does. */
    GroupPlan either(Plan one, Plan other) {
        return group().add(Role.OPTIONAL, one).add(Role.OPTIONAL, other);
    }

    /** Returns a plan that matches what a group does, and scores the weight once. */
    Plan flat(GroupPlan inner, float weight) {
        Plan.Flat flat = take(FLAT, weight);
        flat.inner = inner;
        return flat;
    }

    /** Returns a plan that matches what any alternative does, and scores the best and a share of the others. */
    Plan best(List<Plan> alternatives, float tieBreaker) {
        return BestPlan.of(this, alternatives, tieBreaker);
    }

    Plan exists(FieldStatistics field, float weight) {
        Plan.Exists plan = take(EXISTS, weight);
        plan.field = field;
        return plan;
    }

    Plan terms(FieldStatistics field, TermSet set, float weight) {
        SearchMemory.hold(PLAN_BYTES);
        return new Plan.Terms(field, set, weight);
    }

    /** Gives a plan its line in explanations, if those are wanted. */
    <T extends Plan> T describe(T plan, String field, Query.Leaf leaf) {
        plan.description = describes() ? field + ":" + leaf.spelling() : null;
        return plan;
    }

    /** Returns whether the query was accepted earlier, so that it is past all checks and limits. */
    boolean isAccepted() {
        return purpose == Purpose.CHECKED_DELETION || isVersion1();
    }

    /** A replica sees only its own shard's fields, so a cluster's delete takes every name as it is written. */
    String fieldNamed(String name) {
        return isAccepted() || (purpose == Purpose.DELETION && global != null) ? name : snapshot.fieldNamed(name);
    }

    boolean isVersion1() {
        return purpose == Purpose.VERSION_1;
    }

    Analyzer analyzer(String name) {
        return analyzers.computeIfAbsent(name, Analyzers::create);
    }

    /** An accepted delete had no word with synonyms when it was checked, and keeps that meaning. */
    boolean usesSynonyms() {
        return !isAccepted() && snapshot.schema().hasSynonyms();
    }

    /**
     * Finds what stands for some texts. A delete is refused if synonyms change that: with them it would remove more than it
     * says, and without them other documents than a search finds.
     */
    List<List<Phrase>> alternatives(
            String analyzer, List<String> texts, Function<Synonyms, List<List<Phrase>>> finder) {
        List<List<Phrase>> found = finder.apply(synonyms(analyzer));
        if (purpose == Purpose.DELETION && !found.equals(finder.apply(Synonyms.NONE))) {
            throw notForDeletion(Printable.quote(String.join(" ", texts))
                    + " has synonyms, and so matches other words than it says; use a term query, or a keyword field");
        }
        return found;
    }

    Synonyms synonyms(String analyzer) {
        return usesSynonyms() ? snapshot.schema().synonyms(analyzer) : Synonyms.NONE;
    }

    /** Returns whether a text may stand for more than one sequence of terms. */
    boolean hasAlternatives(String analyzer) {
        return usesSynonyms() || snapshot.schema().definitions().stacks(analyzer);
    }

    /** The lists of word pairs are made from one term at each position, so a field that stacks terms cannot use them. */
    boolean hasAllPairs(String field) {
        return !snapshot.schema().definitions().stacks(snapshot.schema().analyzerOf(field));
    }

    long nowMs() {
        if (nowMs == 0) {
            GlobalStatistics index = snapshot.global();
            Long fixed = index == null ? null : index.find(Now.STATISTIC);
            nowMs = fixed != null ? fixed : Now.STATISTIC.answer(snapshot, deadline);
        }
        return nowMs;
    }

    /** Notes a doubt about a leaf. A delete is refused for it. */
    void note(Notes.Kind kind, Query.Leaf leaf) {
        if (purpose == Purpose.DELETION) {
            throw notForDeletion(worded(kind, leaf));
        }
        notes.add(kind, leaf.field, leaf.text);
    }

    String worded(Notes.Kind kind, Query.Leaf leaf) {
        return Notes.word(kind, leaf.field, leaf.spelling(), snapshot);
    }

    /** Refuses a delete for a problem, unless a condition holds. A search passes. */
    void requireForDeletion(boolean condition, String problem) {
        if (!condition && purpose == Purpose.DELETION) {
            throw notForDeletion(problem);
        }
    }

    static DunlinException notForDeletion(String problem) {
        return new DunlinException(DunlinException.Kind.BAD_QUERY, "the delete is refused: " + problem);
    }

    boolean describes() {
        return purpose == Purpose.DESCRIPTION && wanted;
    }

    /** Counts one walk through a dictionary. */
    void countExpansion() {
        if (++expansions > Limits.MAX_QUERY_EXPANSIONS && !isAccepted()) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the query's prefixes, fuzzy words and ranges of words, times the fields that they search, pass the"
                            + " limit of " + Limits.MAX_QUERY_EXPANSIONS);
        }
    }

    /** Counts the values of a list, which its plan holds on to. */
    void countValues(int count) {
        listedValues += count;
    }

    /** Returns the whole index's answer. Where that is not known, this snapshot's stands in. */
    <A> A find(Statistic<A> statistic) {
        GlobalStatistics index = snapshot.global();
        A answer = index == null ? null : index.find(statistic);
        return answer != null ? answer : statistic.answer(snapshot, deadline);
    }

    /** Returns whether a root has yet to gather something, so that what has been found so far is of no use. */
    boolean lacksAnswers() {
        GlobalStatistics index = snapshot.global();
        return index != null && index.lacksAnswers();
    }

    /** Finds the terms that score for a fuzzy word. */
    List<NearTerms.Near> near(FuzzyTerms fuzzy) {
        List<NearTerms.Near> near = global == null ? null : global.near(fuzzy);
        return near != null ? near : fuzzy.findIn(snapshot, deadline);
    }

    /** Returns whether a leaf is several words, and the field cannot tell whether they stand together. */
    boolean needsMissingPositions(Query.Leaf leaf, String field) {
        Fields schema = snapshot.schema();
        return leaf instanceof Query.Text
                && !schema.hasPositions(field)
                && analyzer(schema.searchAnalyzerOf(field))
                                .words(leaf.spelling())
                                .size()
                        > 1;
    }

    static DunlinException withoutPositions(String field) {
        return refusal(
                field,
                "has no positions, which a phrase needs; ask for all of its words, or rebuild the index with them");
    }

    /** Returns the error for a clause that does not fit its field. */
    static DunlinException refusal(String field, String problem) {
        return new DunlinException(DunlinException.Kind.BAD_QUERY, "field " + Printable.quote(field) + " " + problem);
    }
}
