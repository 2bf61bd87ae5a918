package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.CombinedWord;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.plan.Evaluation.Explainer;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.model.Explanation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One word in several fields, scored as BM25F does: the fields' counts are normalized by their own lengths, weighted and
 * added up, and the sum is saturated once.
 */
final class CombinedWordPlan extends Plan {
    private static final Scratch.Key<CombinedWordPlan> KEY = new Scratch.Key<>(CombinedWordPlan::new).holding(0);

    /** The word in each field, with the field's weight as its own. */
    private final GroupPlan fields = new GroupPlan();

    /** Those that have it in the segment at hand, but for the one with the longest list. */
    private final GroupPlan others = new GroupPlan();

    private float inverseFrequency;

    /** Returns a word that is in no field yet. */
    static CombinedWordPlan of(Planning planning, float inverseFrequency, float boost) {
        CombinedWordPlan plan = planning.take(KEY, boost * inverseFrequency);
        plan.inverseFrequency = inverseFrequency;
        plan.fields.reset(0);
        plan.others.reset(0);
        return plan;
    }

    /** Takes over a plan of the single word in one more field. The field's weight is above 0. */
    void add(WordsPlan word, float fieldWeight) {
        word.weight = fieldWeight;
        word.saturates = false;
        fields.add(Role.OPTIONAL, word);
    }

    @Override
    boolean absorb(Plan later) {
        if (!(later instanceof CombinedWordPlan other) || other.fields.children.size() != fields.children.size()) {
            return false;
        }
        for (int i = 0; i < fields.children.size(); i++) {
            if (!field(i).isSameWordAs(other.field(i)) || field(i).weight != other.field(i).weight) {
                return false;
            }
        }
        weight += later.weight;
        return true;
    }

    private WordsPlan field(int index) {
        return (WordsPlan) fields.children.get(index);
    }

    @Override
    @Nullable
    GroupPlan asGroup(boolean scoring) {
        return scoring ? null : fields;
    }

    @Override
    int touch(int segment) {
        return fields.touch(segment);
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // Plans have no equality but their identity.
    @Nullable
    Matcher bind(SegmentBinder in, boolean scoring) {
        if (!scoring) {
            return in.part(fields, false);
        }
        WordsPlan main = field(0);
        for (int i = 1; i < fields.children.size(); i++) {
            main = field(i).entry(0, in.index).size() > main.entry(0, in.index).size() ? field(i) : main;
        }
        Postings list = main.list(in);
        if (list == null) {
            return null;
        }
        others.children.clear();
        for (int i = 0; i < fields.children.size(); i++) {
            if (field(i) != main && field(i).entry(0, in.index).size() > 0) {
                others.children.add(field(i));
            }
        }
        Matcher rest = others.children.isEmpty() ? null : in.part(others, true);
        if (rest == null && main.weight == 1) {
            return in.factory.term(list, main.scorer(in, weight));
        }
        return CombinedWord.of(
                list,
                main.scorer(in, main.weight),
                rest != null ? rest : in.factory.constant(0, 0, null, 0),
                weight,
                in.factory);
    }

    @Override
    @Nullable
    List<Explanation> explain(Explainer at) {
        StringBuilder inFields = new StringBuilder();
        for (int i = 0; description != null && i < fields.children.size(); i++) {
            WordsPlan word = field(i);
            int count = at.occurrences(word);
            if (count > 0) {
                inFields.append("; in " + word.field.name + ", weight " + Explainer.brief(word.weight) + ", tf " + count
                        + ", length " + at.lengthIn(word.field) + ", averageLength "
                        + Explainer.brief(word.norms.averageLength()));
            }
        }
        return at.line(
                this,
                _ -> "BM25F with boost " + Explainer.brief(weight / inverseFrequency) + ", idf "
                        + Explainer.brief(inverseFrequency) + inFields);
    }

    @Override
    boolean scoresNothing() {
        return weight == 0;
    }
}
