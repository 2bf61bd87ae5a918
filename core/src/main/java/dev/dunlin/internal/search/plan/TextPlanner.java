package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Scratch;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Phrase;
import dev.dunlin.internal.schema.analysis.Stems;
import dev.dunlin.internal.schema.nearby.Companions;
import dev.dunlin.internal.search.expand.NearTerms;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.plan.WordsPlan.WordPlanner;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.internal.segment.scoring.Bm25;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Plans the leaves that search text fields: what each kind matches there, and what it highlights. */
final class TextPlanner {
    /** What a synonym scores, at most, beside the word that was typed. */
    static final float SYNONYM_SHARE = 0.9f;

    final LeafAlternatives alternatives;

    private final Planning planning;
    private final WordPlanner words;
    private final SplitWords splitWords;
    private final QueryTerms terms = new QueryTerms();
    private final List<FieldStatistics> hiddenFields = new ArrayList<>();

    /** What the current clause matches in each field so far. */
    private final List<Plan> inFields = new ArrayList<>();

    /** What its other alternatives match. */
    private final List<WordsPlan> synonyms = new ArrayList<>();

    /** The name of the analyzer whose terms of the current clause are at hand. */
    private @Nullable String analyzedBy;

    TextPlanner(Planning planning, Scratch scratch) {
        this.planning = planning;
        this.alternatives = new LeafAlternatives(planning);
        this.words = new WordPlanner(scratch, planning);
        this.splitWords = new SplitWords(planning, words);
    }

    void startQuery() {
        words.startQuery();
        alternatives.startQuery();
        synonyms.clear();
        hiddenFields.clear();
    }

    /** Returns null if no field's analyzer leaves anything of the clause. */
    @Nullable
    Plan planInEveryField(Query.Leaf clause, float boost) {
        List<FieldStatistics> fields = planning.snapshot.fields();
        analyzedBy = null;
        inFields.clear();
        boolean hasWords = false;
        int searched = 0;
        for (int field = 0; field < fields.size(); field++) {
            float weight = planning.searchFields.weightOf(fields.get(field).name);
            if (weight > 0) {
                searched++;
                hasWords |= add(clause, fields.get(field).name, field, boost * weight);
            }
        }
        if (!hasWords && searched > 0) {
            return null;
        }
        if (searched < 2 || !(clause instanceof Query.Text) || !planning.scoring || boost == 0) {
            return anyField();
        }
        float weight = lowestWeight();
        combineWords(boost);
        addSynonyms(weight);
        return planning.best(inFields, 0);
    }

    /** Makes one plan of those at hand that are single words, so that a word counts once however many fields have it. */
    private void combineWords(float boost) {
        float inverseFrequency = inverseFrequencyInAllFields();
        if (inFields.size() == 1
                && inFields.getFirst() instanceof WordsPlan word
                && word.words.size() == 1
                && planning.searchFields.weightOf(word.field.name) == 1) {
            word.inverseFrequency = inverseFrequency;
            word.weight = boost * inverseFrequency;
            return;
        }
        CombinedWordPlan combined = null;
        int kept = 0;
        for (int i = 0; i < inFields.size(); i++) {
            if (!(inFields.get(i) instanceof WordsPlan word) || word.words.size() > 1) {
                inFields.set(kept++, inFields.get(i));
                continue;
            }
            if (combined == null) {
                combined = CombinedWordPlan.of(planning, inverseFrequency, boost);
                combined.description =
                        word.description == null ? null : word.description.substring(word.field.name.length() + 1);
                inFields.set(kept++, combined);
            }
            combined.add(word, planning.searchFields.weightOf(word.field.name));
        }
        while (inFields.size() > kept) {
            inFields.removeLast();
        }
    }

    /** Weighs the single words at hand by the field that has theirs most often, and the field with most documents. */
    private float inverseFrequencyInAllFields() {
        long frequency = 0;
        for (int i = 0; i < inFields.size(); i++) {
            if (inFields.get(i) instanceof WordsPlan word && word.words.size() == 1) {
                frequency = Math.max(frequency, word.words.getFirst().frequency);
            }
        }
        long documents = frequency;
        GlobalStatistics global = planning.snapshot.global();
        for (int i = 0; i < planning.snapshot.fields().size(); i++) {
            FieldStatistics field = fieldAt(i);
            documents = Math.max(
                    documents,
                    global == null
                            ? field.documentCount
                            : FieldSize.of(field, global).documents());
        }
        return Bm25.inverseFrequency(frequency, documents);
    }

    /** Returns null if the field's analyzer leaves nothing of the clause. */
    @Nullable
    Plan planInField(Query.Leaf clause, String name, float boost) {
        analyzedBy = null;
        inFields.clear();
        return add(clause, name, planning.snapshot.textField(name), boost) ? anyField() : null;
    }

    private Plan anyField() {
        if (!synonyms.isEmpty()) {
            addSynonyms(lowestWeight());
            return planning.best(inFields, 0);
        }
        if (inFields.size() == 1) {
            return inFields.getFirst();
        }
        GroupPlan group = planning.group();
        for (int i = 0; i < inFields.size(); i++) {
            group.children.add(inFields.get(i));
        }
        return group;
    }

    private float lowestWeight() {
        float lowest = Float.MAX_VALUE;
        for (int i = 0; !synonyms.isEmpty() && i < inFields.size(); i++) {
            lowest = Math.min(lowest, inFields.get(i).weight);
        }
        return lowest;
    }

    /** A rare synonym would outrank the word that was typed, so none weighs more than that word. */
    private void addSynonyms(float typedWeight) {
        for (int i = 0; i < synonyms.size(); i++) {
            WordsPlan synonym = synonyms.get(i);
            float share = SYNONYM_SHARE * (synonym.weight > typedWeight ? typedWeight / synonym.weight : 1);
            synonym.inverseFrequency *= share;
            synonym.weight *= share;
            inFields.add(synonym);
        }
        synonyms.clear();
    }

    /** Adds what the clause matches in a field, whose index is -1 if it is empty. Returns whether it has words. */
    private boolean add(Query.Leaf clause, String name, int field, float boost) {
        String analyzer = planning.snapshot.schema().searchAnalyzerOf(name);
        if (clause instanceof Query.Text text) {
            if (!text.plain && planning.needsMissingPositions(text, name)) {
                return true;
            }
            return addWords(text, analyzer, field, boost);
        }
        if (field >= 0) {
            Plan plan = switch (clause) {
                case Query.Exists _ -> planning.exists(fieldAt(field), boost);
                case Query.Prefix prefix -> planPrefix(prefix, planning.analyzer(analyzer), fieldAt(field), boost);
                case Query.Range range -> planRange(range, planning.analyzer(analyzer), fieldAt(field), boost);
                case Query.Fuzzy fuzzy -> planFuzzy(fuzzy, planning.analyzer(analyzer), field, boost);
                case Query.Text _ -> throw new AssertionError("words were planned above");
            };
            plan = splitWords.widen(plan, clause, analyzer, field, boost);
            plan.analyzer = clause instanceof Query.Exists ? null : analyzer;
            inFields.add(planning.describe(plan, name, clause));
        }
        return true;
    }

    private FieldStatistics fieldAt(int number) {
        return planning.snapshot.fields().get(number);
    }

    private boolean addWords(Query.Text clause, String analyzer, int field, float boost) {
        if (planning.hasAlternatives(analyzer)) {
            List<Phrase> phrases = alternatives.of(clause, analyzer);
            planning.droppedBy |= phrases.isEmpty() ? StopWords.bit(analyzer, planning) : 0;
            addPhrases(phrases, analyzer, field, clause.slop, boost);
            return !phrases.isEmpty();
        }
        if (!analyzer.equals(analyzedBy)) {
            terms.analyze(planning.analyzer(analyzer), clause.text);
            analyzedBy = analyzer;
            planning.droppedBy |= terms.count() == 0 ? StopWords.bit(analyzer, planning) : 0;
        }
        Plan plan = terms.count() > 0 && field >= 0 ? planWords(analyzer, field, clause.slop, boost) : null;
        if (plan != null) {
            inFields.add(plan);
        }
        return terms.count() > 0;
    }

    private void addPhrases(List<Phrase> phrases, String analyzer, int field, int slop, float boost) {
        analyzedBy = null;
        for (int i = 0; field >= 0 && i < phrases.size(); i++) {
            terms.set(phrases.get(i));
            WordsPlan plan = planWords(analyzer, field, slop, boost);
            if (plan != null && i == 0) {
                inFields.add(plan);
            } else if (plan != null) {
                synonyms.add(plan);
            }
        }
    }

    /** Plans the terms at hand, and highlights them. */
    private @Nullable WordsPlan planWords(String analyzer, int field, int slop, float boost) {
        FieldStatistics statistics = fieldAt(field);
        if (planning.describes()) {
            boolean ordered = terms.count() == 1 || planning.snapshot.schema().hasPositions(statistics.name);
            planning.leaves.add(new Leaf(
                    statistics.name, terms.texts(), ordered ? terms.positions() : List.of(), slop, null, boost));
        }
        WordsPlan plan = planTerms(statistics, field, slop, boost);
        if (plan != null) {
            plan.analyzer = analyzer;
        }
        return plan;
    }

    /** Plans a word or a phrase that is analyzed already, without a score. Returns null if a term is nowhere in the field. */
    @Nullable
    WordsPlan planUnscored(int field, Phrase phrase, int slop) {
        terms.set(phrase);
        return planTerms(fieldAt(field), field, slop, 0);
    }

    /** Plans the terms at hand, or returns null if one of them is nowhere in the field. */
    private @Nullable WordsPlan planTerms(FieldStatistics field, int number, int slop, float boost) {
        WordsPlan plan = words.plan(terms, field, number, slop, boost);
        if (plan != null && planning.describes()) {
            String text = String.join(" ", terms.texts());
            plan.description = Companions.shown(field.name) + ":"
                    + (terms.count() == 1 ? text : '"' + text + '"' + (slop > 0 ? "~" + slop : ""));
        }
        return plan;
    }

    /** Returns null if the term is nowhere in its field. */
    @Nullable
    Plan planExtra(ExtraTerm extra) {
        Snapshot snapshot = planning.snapshot;
        terms.set(extra.term().getBytes(StandardCharsets.UTF_8));
        int number = snapshot.textField(extra.field());
        if (number >= 0) {
            return planTerms(snapshot.fields().get(number), number, 0, extra.boost());
        }
        int hidden = hiddenFields.stream().map(field -> field.name).toList().indexOf(extra.field());
        if (hidden < 0) {
            hidden = hiddenFields.size();
            hiddenFields.add(FieldStatistics.of(extra.field(), snapshot.segments()));
        }
        return planTerms(hiddenFields.get(hidden), snapshot.fields().size() + hidden, 0, extra.boost());
    }

    /** In a stemmed field, a prefix also takes the shorter stems of the words that start with it. */
    private Plan planPrefix(Query.Prefix clause, Analyzer analyzer, FieldStatistics field, float boost) {
        planning.countExpansion();
        String prefix = analyzer.normalize(clause.text.toString());
        Plan plan = planSet(field, new TermSet.Prefix(prefix), boost, boost);
        Set<String> stems = planning.isVersion1() ? Set.of() : Stems.ofPrefix(analyzer, prefix);
        if (stems.isEmpty()) {
            return plan;
        }
        GroupPlan any = planning.group().add(Role.OPTIONAL, plan);
        stems.forEach(stem -> any.children.add(planning.terms(field, new TermSet.Near(stem, 0), 0)));
        highlight(field, List.copyOf(stems), null, boost);
        return planning.flat(any, boost);
    }

    /** The lowest text above a term is that term and a zero byte. */
    private Plan planRange(Query.Range range, Analyzer analyzer, FieldStatistics field, float boost) {
        planning.countExpansion();
        String low = range.low.open ? "" : analyzer.normalize(range.low.toString()) + (range.low.included ? "" : "\0");
        String high =
                range.high.open ? null : analyzer.normalize(range.high.toString()) + (range.high.included ? "\0" : "");
        return planSet(field, new TermSet.Between(low, high), boost, boost);
    }

    /** Matches the terms of a set with one weight, and highlights them by their boost. */
    private Plan planSet(FieldStatistics field, TermSet set, float weight, float boost) {
        highlight(field, List.of(), set, boost);
        return planning.terms(field, set, weight);
    }

    /** Every term within the edits matches, but only the most similar ones score. */
    private Plan planFuzzy(Query.Fuzzy clause, Analyzer analyzer, int number, float boost) {
        planning.countExpansion();
        FieldStatistics field = fieldAt(number);
        String word = analyzer.normalize(clause.text.toString());
        List<Stems.Variant> variants = planning.isVersion1()
                ? List.of(new Stems.Variant(word, clause.edits, 0))
                : Stems.ofFuzzyWord(analyzer, word, clause.edits);
        GroupPlan group = planning.group();
        if (planning.scoring && planning.wanted) {
            List<NearTerms.Near> near = nearest(field.name, variants);
            boolean all = near.size() < Limits.MAX_FUZZY_TERMS;
            List<NearTerms.Near> scored = all
                    ? near
                    : near.stream()
                            .filter(NearTerms.Near::live)
                            .limit(Limits.MAX_FUZZY_TERMS)
                            .toList();
            addScored(group, scored, number, boost);
            if (all) {
                highlight(field, near.stream().map(NearTerms.Near::term).toList(), null, boost);
                return group;
            }
        }
        for (Stems.Variant variant : variants) {
            group.children.add(planSet(field, new TermSet.Near(variant.text(), variant.edits()), 0, boost));
        }
        return group;
    }

    /** Returns the terms near any variant, each once, the most similar first. */
    private List<NearTerms.Near> nearest(String field, List<Stems.Variant> variants) {
        List<NearTerms.Near> near = new ArrayList<>();
        for (Stems.Variant variant : variants) {
            float share = 1 - variant.spent() / (float) (variant.text().length() + variant.spent() + 1);
            for (NearTerms.Near term : planning.near(new FuzzyTerms(field, variant.text(), variant.edits()))) {
                near.add(new NearTerms.Near(term.term(), share * term.similarity(), term.live()));
            }
        }
        near.sort(NearTerms.BEST_FIRST);
        Set<String> seen = new HashSet<>();
        near.removeIf(term -> !seen.add(term.term()));
        return near;
    }

    /** All the terms weigh as the most frequent does, or else a rare misspelling would beat the word itself. */
    private void addScored(GroupPlan group, List<NearTerms.Near> near, int number, float boost) {
        List<WordsPlan> plans = new ArrayList<>();
        float lowest = Float.MAX_VALUE;
        for (NearTerms.Near term : near) {
            terms.set(term.term().getBytes(StandardCharsets.UTF_8));
            plans.add(Objects.requireNonNull(planTerms(fieldAt(number), number, 0, boost)));
            lowest = Math.min(lowest, plans.getLast().inverseFrequency);
        }
        for (int i = 0; i < near.size(); i++) {
            plans.get(i).inverseFrequency = lowest;
            plans.get(i).weight = boost * Math.max(0, near.get(i).similarity()) * lowest;
        }
        group.children.addAll(plans);
    }

    private void highlight(FieldStatistics field, List<String> anyOf, @Nullable TermSet set, float boost) {
        if (planning.describes()) {
            planning.leaves.add(new Leaf(field.name, anyOf, List.of(), 0, set, boost));
        }
    }
}
