package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.search.match.FieldGain;
import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.plan.Evaluation.Explainer;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.internal.segment.Postings;
import dev.dunlin.model.Explanation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One word in several fields, scored as BM25F does: the fields' counts are normalized by their own lengths, weighted and
 * added up, and the sum is saturated once. It is evaluated as a union of the main field and a {@link FieldGain}.
 */
final class CombinedWordPlan extends Plan {
    private static final Scratch.Key<CombinedWordPlan> KEY = new Scratch.Key<>(CombinedWordPlan::new).holding(0);

    /** The word in each field, with the field's weight as its own. */
    private final GroupPlan fields = new GroupPlan();

    private final GroupPlan others = new GroupPlan();
    private final GroupPlan parts = new GroupPlan();
    private final Gain gain = new Gain();

    /** Of the fields with a weight of 1, the one with the longest list. */
    private @Nullable WordsPlan main;

    private float inverseFrequency;

    /** Returns a word that is in no field yet. */
    static CombinedWordPlan of(Planning planning, float inverseFrequency, float boost) {
        CombinedWordPlan plan = planning.take(KEY, boost * inverseFrequency);
        plan.inverseFrequency = inverseFrequency;
        plan.main = null;
        plan.fields.reset(0);
        plan.others.reset(0);
        plan.parts.reset(0);
        return plan;
    }

    /** Takes over a plan of the single word in one more field. The field's weight is above 0. */
    void add(WordsPlan word, float fieldWeight) {
        word.weight = fieldWeight;
        word.saturates = false;
        fields.add(Role.OPTIONAL, word);
        WordsPlan other = word;
        if (fieldWeight == 1 && (main == null || word.postings() > main.postings())) {
            other = main;
            main = word;
        }
        if (other != null) {
            others.add(Role.OPTIONAL, other);
        }
    }

    @Override
    boolean absorb(Plan later) {
        if (!(later instanceof CombinedWordPlan other) || other.fields.children.size() != fields.children.size()) {
            return false;
        }
        for (int i = 0; i < fields.children.size(); i++) {
            if (!field(i).isSameWordAs(other.field(i)) || fieldWeight(i) != other.fieldWeight(i)) {
                return false;
            }
        }
        weight += later.weight;
        return true;
    }

    private WordsPlan field(int index) {
        return (WordsPlan) fields.children.get(index);
    }

    private float fieldWeight(int index) {
        return field(index).saturates ? 1 : field(index).weight;
    }

    @Override
    GroupPlan asGroup(boolean scoring) {
        if (!scoring) {
            return fields;
        }
        parts.children.clear();
        if (main != null) {
            main.weight = weight;
            main.saturates = true;
            parts.add(Role.OPTIONAL, main);
        }
        return others.children.isEmpty() ? parts : parts.add(Role.OPTIONAL, gain);
    }

    @Override
    int touch(int segment) {
        return fields.touch(segment);
    }

    @Override
    @Nullable
    Matcher bind(SegmentBinder in, boolean scoring) {
        return in.part(asGroup(scoring), scoring);
    }

    @Override
    @Nullable
    List<Explanation> explain(Explainer at) {
        StringBuilder inFields = new StringBuilder();
        for (int i = 0; description != null && i < fields.children.size(); i++) {
            WordsPlan word = field(i);
            int count = at.occurrences(word);
            if (count > 0) {
                inFields.append(
                        "; in " + word.field.name + ", weight " + Explainer.brief(fieldWeight(i)) + ", tf " + count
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

    /** The documents that have the word outside the main field. Only the whole word is explained. */
    private final class Gain extends Plan {
        @Override
        @Nullable
        Matcher bind(SegmentBinder in, boolean scoring) {
            Matcher counts = in.part(others, scoring);
            if (counts == null || !scoring) {
                return counts;
            }
            FieldGain matcher = FieldGain.of(counts, CombinedWordPlan.this.weight, in.factory);
            Postings list = main == null ? null : main.list(in);
            if (main != null && list != null) {
                matcher.over(list, main.scorer(in));
            }
            return matcher;
        }

        @Override
        @Nullable
        List<Explanation> explain(Explainer at) {
            return at.match(this) == null ? null : List.of();
        }

        @Override
        boolean scoresNothing() {
            return CombinedWordPlan.this.scoresNothing();
        }
    }
}
