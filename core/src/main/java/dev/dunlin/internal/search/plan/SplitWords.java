package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Analyzers;
import dev.dunlin.internal.schema.analysis.Phrase;
import dev.dunlin.internal.search.expand.NearTerms;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.plan.WordsPlan.WordPlanner;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.search.query.Query.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Plans the prefixes and fuzzy words that the universal analyzer splits. To a person {@code kim@lark.org} and {@code 도서관}
 * are one word each, so {@code kim@la*} and {@code kim@lrak.org~1} must find them.
 */
final class SplitWords {
    /** One edit makes almost any shorter part of another. */
    private static final int SHORTEST_FUZZY_PART = 3;

    private final Planning planning;
    private final WordPlanner words;
    private final QueryTerms terms = new QueryTerms();

    SplitWords(Planning planning, WordPlanner words) {
        this.planning = planning;
        this.words = words;
    }

    /** Returns the plan of a leaf that was taken as one term, widened to what it means in parts. */
    Plan widen(Plan whole, Query.Leaf leaf, String analyzerName, int field, float boost) {
        if (!analyzerName.equals(Analyzers.UNIVERSAL)
                || !(leaf instanceof Query.Prefix || leaf instanceof Query.Fuzzy)) {
            return whole;
        }
        Analyzer analyzer = planning.analyzer(analyzerName);
        String text = leaf.text.toString();
        List<String> parts = analyzer.terms(text);
        if (parts.isEmpty() || parts.equals(List.of(analyzer.normalize(text)))) {
            return whole;
        }
        // After a separator or a syllable, whatever follows is another term.
        boolean finished = analyzer.terms(text + "0").size() > parts.size();
        if (leaf instanceof Query.Prefix
                && parts.size() == 1
                && !finished
                && analyzer.normalize(text).startsWith(parts.getFirst())) {
            return whole;
        }
        if (planning.purpose == Planning.Purpose.DELETION) {
            planning.note(Notes.Kind.NOT_ONE_WORD, leaf);
        }
        List<Plan> any = new ArrayList<>(List.of(whole));
        if (leaf instanceof Query.Fuzzy fuzzy) {
            addFuzzy(any, parts, fuzzy.edits, field, boost);
            return planning.best(any, 0);
        }
        add(any, finished ? phrase(parts, field, boost) : prefix(parts, field, boost));
        GroupPlan group = planning.group();
        any.forEach(plan -> group.add(Role.OPTIONAL, plan));
        return planning.flat(group, boost);
    }

    private @Nullable Plan prefix(List<String> parts, int field, float boost) {
        FieldStatistics statistics = planning.snapshot.fields().get(field);
        TermSet endings = new TermSet.Prefix(parts.getLast());
        if (planning.describes()) {
            planning.leaves.add(new Leaf(statistics.name, List.of(), List.of(), 0, endings, boost));
        }
        if (parts.size() == 1) {
            return planning.terms(statistics, endings, 0);
        }
        WordsPlan head = phrase(parts.subList(0, parts.size() - 1), field, boost);
        if (head == null) {
            return null;
        }
        // Without positions the parts may stand anywhere, as those of a whole word may.
        return planning.snapshot.schema().hasPositions(statistics.name)
                ? new SplitPrefixPlan(head, endings, 0)
                : planning.group(List.of(head, planning.terms(statistics, endings, 0)), List.of(), 0);
    }

    /** Adds the phrase as it was typed, and those in which one part is replaced by a term near it. */
    private void addFuzzy(List<Plan> any, List<String> parts, int edits, int field, float boost) {
        WordsPlan exact = phrase(parts, field, boost);
        add(any, exact);
        for (int i = 0; i < parts.size(); i++) {
            String part = parts.get(i);
            if (part.codePointCount(0, part.length()) < SHORTEST_FUZZY_PART) {
                continue;
            }
            planning.countExpansion();
            List<String> variant = new ArrayList<>(parts);
            for (NearTerms.Near near :
                    planning.near(new FuzzyTerms(planning.snapshot.fields().get(field).name, part, edits))) {
                variant.set(i, near.term());
                WordsPlan plan = near.term().equals(part) ? null : phrase(variant, field, boost);
                if (plan != null) {
                    plan.inverseFrequency = Math.max(0, near.similarity())
                            * Math.min(plan.inverseFrequency, (exact == null ? plan : exact).inverseFrequency);
                    plan.weight = boost * plan.inverseFrequency;
                    any.add(plan);
                }
            }
        }
    }

    private @Nullable WordsPlan phrase(List<String> parts, int field, float boost) {
        FieldStatistics statistics = planning.snapshot.fields().get(field);
        Phrase phrase = new Phrase(
                List.copyOf(parts), IntStream.range(0, parts.size()).boxed().toList());
        terms.set(phrase);
        WordsPlan plan = words.plan(terms, statistics, field, 0, boost);
        if (plan != null && planning.describes()) {
            planning.leaves.add(new Leaf(statistics.name, phrase.terms(), phrase.positions(), 0, null, boost));
            plan.description = statistics.name + ":\"" + String.join(" ", parts) + '"';
        }
        return plan;
    }

    private static void add(List<Plan> plans, @Nullable Plan plan) {
        if (plan != null) {
            plans.add(plan);
        }
    }
}
