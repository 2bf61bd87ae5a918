package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.match.Matcher;
import dev.dunlin.internal.search.match.Matches;
import dev.dunlin.internal.search.match.TypedFormula;
import dev.dunlin.internal.search.match.TypedFormula.Need;
import dev.dunlin.internal.search.match.TypedFormula.Word;
import dev.dunlin.internal.search.match.TypedMatcher;
import dev.dunlin.internal.search.plan.Evaluation.Explainer;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.internal.segment.SegmentField;
import dev.dunlin.model.Explanation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The words of a typed text, scored by a {@link TypedFormula}. Without scores it is an ordinary group of their sources. */
final class TypedPlan extends Plan {
    private final TypedFormula formula;
    private final List<Plan> parts;
    private final List<@Nullable FieldStatistics> fitFields;
    private final List<String> spellings;
    private final GroupPlan matches = new GroupPlan();

    /** Set while a score is being explained. */
    private double @Nullable [] shares;

    /** Takes the field of each of the formula's fits, and the spelling of each of its words. */
    TypedPlan(
            TypedFormula formula, List<Plan> parts, List<@Nullable FieldStatistics> fitFields, List<String> spellings) {
        this.formula = formula;
        this.parts = parts;
        this.fitFields = fitFields;
        this.spellings = spellings;
        for (Word word : formula.words()) {
            GroupPlan any = new GroupPlan();
            word.sources().forEach(source -> any.add(Role.OPTIONAL, parts.get(source.part())));
            if (word.need() != Need.NONE) {
                matches.add(word.need() == Need.REQUIRED ? Role.REQUIRED : Role.OPTIONAL, any);
            }
        }
    }

    @Override
    @Nullable
    GroupPlan asGroup(boolean scoring) {
        return scoring ? null : matches;
    }

    @Override
    int touch(int segment) {
        return matches.touch(segment);
    }

    @Override
    @Nullable
    Matcher bind(SegmentBinder in, boolean scoring) {
        if (!scoring) {
            return in.part(matches, false);
        }
        long leadCost = in.leadCost;
        @Nullable Matcher[] opened = new Matcher[parts.size()];
        for (int i = 0; i < opened.length; i++) {
            in.deadline.step();
            // A union of many terms then waits until it is needed, which it often never is.
            in.leadCost = 0;
            opened[i] = parts.get(i).bind(in, parts.get(i) instanceof WordsPlan);
        }
        in.leadCost = leadCost;
        List<@Nullable SegmentField> fields = new ArrayList<>();
        fitFields.forEach(field -> fields.add(field == null ? null : field.bySegment[in.index]));
        TypedMatcher matcher = TypedMatcher.of(formula, opened, fields, in.factory);
        if (matcher != null && shares != null) {
            matcher.recordShares(shares);
        }
        return matcher;
    }

    @Override
    @Nullable
    List<Explanation> explain(Explainer at) {
        List<Word> words = formula.words();
        double[] found = new double[1 + words.size() + formula.pairs().size()];
        shares = found;
        Matches match = at.match(this);
        shares = null;
        if (match == null) {
            return null;
        }
        double score = match.scores[0];
        List<Explanation> lines = new ArrayList<>();
        for (int i = 0; i < words.size(); i++) {
            explain(words.get(i), spellings.get(i), found[1 + i], lines);
        }
        add(Math.rint(score - Arrays.stream(found).sum()), "all the words", lines);
        add(found[0], "all the words in one short field, by their share of it", lines);
        for (int i = 0; i < formula.pairs().size(); i++) {
            TypedFormula.Pair pair = formula.pairs().get(i);
            add(
                    found[1 + words.size() + i],
                    spellings.get(pair.first()) + " near " + spellings.get(pair.second()),
                    lines);
        }
        return lines;
    }

    /** Points are whole numbers, and the rest is under 1. */
    private static void explain(Word word, String spelling, double score, List<Explanation> lines) {
        double points = Math.floor(score);
        add(points, spelling + ", found", lines);
        add(score - points, spelling + ", BM25F with weight " + Explainer.brief(word.weight()), lines);
    }

    private static void add(double score, String description, List<Explanation> lines) {
        if (score > 0) {
            lines.add(new Explanation((float) score, description, List.of()));
        }
    }

    @Override
    boolean scoresNothing() {
        return false;
    }
}
