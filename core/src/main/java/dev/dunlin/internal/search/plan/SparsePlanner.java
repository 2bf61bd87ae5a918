package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.FieldKind;
import dev.dunlin.internal.schema.SparseField;
import dev.dunlin.internal.search.plan.WordsPlan.WordPlanner;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.search.query.Query.Role;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plans the leaves that search sparse fields. */
final class SparsePlanner {
    private static final Scratch.Key<SparsePlan> PRODUCT = new Scratch.Key<>(SparsePlan::new).holding(0);

    private final Planning planning;
    private final WordPlanner words;
    private final QueryTerms analyzed = new QueryTerms();
    private final QueryTerms term = new QueryTerms();

    SparsePlanner(Planning planning, Scratch scratch) {
        this.planning = planning;
        this.words = new WordPlanner(scratch, planning);
    }

    void startQuery() {
        words.startQuery();
    }

    /** Returns the plan of a word that names no field, widened to the sparse fields that have an analyzer. */
    @Nullable
    Plan addToEveryField(@Nullable Plan inText, Query.Leaf clause, float boost) {
        Plan plan = inText;
        boolean first = planning.snapshot.fields().isEmpty();
        List<SparseField> fields = planning.snapshot.schema().sparseFields();
        for (int i = 0; clause instanceof Query.Text && i < fields.size(); i++) {
            float weight = planning.searchFields.weightOf(fields.get(i).name());
            if (fields.get(i).analyzer() != null && weight > 0) {
                Plan more = plan(clause, fields.get(i), boost * weight);
                plan = first || plan == null ? more : more == null ? plan : planning.either(plan, more);
                first = false;
            }
        }
        return plan;
    }

    /** Returns null if the field's analyzer leaves nothing of the clause. */
    @Nullable
    Plan plan(Query.Leaf clause, SparseField field, float boost) {
        if (clause instanceof Query.Exists) {
            return planning.describe(
                    planning.exists(planning.snapshot.sparseField(field), boost), field.name(), clause);
        }
        if (!(clause instanceof Query.Text)) {
            throw Planning.refusal(
                    field.name(),
                    "is sparse, and has no prefixes, ranges or fuzzy words; put a term with signs in quotes");
        }
        String analyzer = field.analyzer();
        if (analyzer != null) {
            analyzed.analyze(planning.analyzer(analyzer), clause.text);
            Plan plan = planAnalyzed(field, boost);
            if (plan == null) {
                planning.droppedBy |= StopWords.bit(analyzer, planning);
            } else {
                plan.analyzer = analyzer;
            }
            return plan;
        }
        if (clause.text.length == 0 || clause.text.length > Limits.MAX_TERM_BYTES) {
            return planning.group();
        }
        term.set(clause.text.bytes, clause.text.offset, clause.text.length);
        return planTerm(field, boost);
    }

    /** Without positions, the nearest thing to a phrase is to require all of its words. */
    private @Nullable Plan planAnalyzed(SparseField field, float boost) {
        GroupPlan all = planning.group();
        for (int i = 0; i < analyzed.count(); i++) {
            analyzed.copyTo(i, term);
            Plan word = planTerm(field, boost);
            if (analyzed.count() == 1) {
                return word;
            }
            all.add(Role.REQUIRED, word);
        }
        return all.children.isEmpty() ? null : all;
    }

    private Plan planTerm(SparseField field, float boost) {
        FieldStatistics statistics = planning.snapshot.sparseField(field);
        boolean linear = field.kind() == FieldKind.WEIGHTS;
        int number = planning.snapshot.schema().sparseFields().indexOf(field);
        WordsPlan word = words.plan(term, statistics, number, 0, linear ? 0 : boost);
        if (word != null && planning.describes()) {
            word.description = field.name() + ":" + term.texts().getFirst();
        }
        if (!linear || boost == 0) {
            return word != null ? word : planning.group();
        }
        Plan product = planning.take(PRODUCT, 0).start(field, statistics, word, boost);
        product.description = planning.describes() ? field.name() + SparsePlan.INNER_PRODUCT : null;
        return product;
    }
}
