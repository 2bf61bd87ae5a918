package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.internal.schema.analysis.Alternatives;
import dev.dunlin.internal.schema.analysis.Phrase;
import dev.dunlin.internal.search.expand.NearTerms;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.query.Clause;
import dev.dunlin.internal.search.query.Clause.Matching;
import dev.dunlin.internal.search.query.Clause.Shape;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.DunlinException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Plans the {@code match} queries: it analyzes their text, and puts its words together as each shape says. */
final class MatchPlanner {
    private final Planner planner;
    private final Planning planning;
    private final TermPlanner terms;
    private final QueryTerms analyzed = new QueryTerms();

    /** The words of all the query's texts, times their fields. */
    private int wordCount;

    MatchPlanner(Planner planner, TermPlanner terms) {
        this.planner = planner;
        this.planning = planner.planning;
        this.terms = terms;
    }

    void startQuery() {
        wordCount = 0;
    }

    /** Returns null if the text has no words, and the clause is to be left out. */
    @Nullable
    Plan plan(Clause.Match match, float boost) {
        Matching how = match.how();
        List<Plan> inFields = new ArrayList<>();
        Map<String, Map<String, Float>> byAnalyzer = new LinkedHashMap<>();
        Map<String, Float> fields = match.patterns() ? expand(match.fields()) : match.fields();
        fields.forEach((field, weight) -> {
            float product = StructuredPlanner.times(boost, weight);
            if (how.shape() == Shape.CROSS_FIELDS && terms.isText(field)) {
                byAnalyzer
                        .computeIfAbsent(analyzerOf(field, how), _ -> new LinkedHashMap<>())
                        .put(field, product);
            } else if (terms.isText(field)) {
                add(inFields, inText(Map.of(field, product), match));
            } else {
                boolean named = match.fields().containsKey(field);
                inFields.add(leniently(how.lenient(), () -> inValues(field, named, match, product)));
            }
        });
        byAnalyzer.values().forEach(group -> add(inFields, inText(group, match)));
        return inFields.isEmpty() && !fields.isEmpty() ? null : best(inFields, match.tieBreaker());
    }

    private static void add(List<Plan> plans, @Nullable Plan plan) {
        if (plan != null) {
            plans.add(plan);
        }
    }

    /** With a tie breaker of 1 the alternatives add up, which is quicker as a plain union. */
    Plan best(List<Plan> alternatives, float tieBreaker) {
        List<Plan> possible = new ArrayList<>(alternatives);
        possible.removeIf(plan -> plan instanceof GroupPlan group && group.children.isEmpty());
        return tieBreaker == 1 || !planning.scoring || possible.size() < 2
                ? planning.group(List.of(), possible, 0)
                : planning.best(possible, tieBreaker);
    }

    /** Replaces each name with stars by the fields that it covers. A field that is named twice gets both boosts. */
    Map<String, Float> expand(Map<String, Float> names) {
        Map<String, Float> fields = new LinkedHashMap<>();
        names.forEach((name, boost) -> {
            if (!name.contains("*")) {
                fields.merge(planning.fieldNamed(name), boost, StructuredPlanner::times);
                return;
            }
            planning.requireForDeletion(false, "the fields " + Printable.quote(name) + " are a pattern; name each one");
            for (String field : planning.snapshot.knownFields()) {
                planning.deadline.step();
                if (covers(name, field) && !Planner.isKey(field)) {
                    fields.merge(field, boost, StructuredPlanner::times);
                }
            }
        });
        return fields;
    }

    private static boolean covers(String pattern, String name) {
        String[] parts = pattern.split("\\*", -1);
        int at = name.startsWith(parts[0]) ? parts[0].length() : -1;
        for (int i = 1; at >= 0 && i < parts.length - 1; i++) {
            at = name.indexOf(parts[i], at);
            at += at < 0 ? 0 : parts[i].length();
        }
        String last = parts[parts.length - 1];
        return at >= 0 && name.endsWith(last) && name.length() - last.length() >= at;
    }

    /** A lenient clause matches nothing in a field that it does not fit. A delete is never lenient. */
    Plan leniently(boolean lenient, Supplier<Plan> plan) {
        try {
            return plan.get();
        } catch (DunlinException refusal) {
            if (!lenient
                    || refusal.kind() != DunlinException.Kind.BAD_QUERY
                    || planning.purpose == Planning.Purpose.DELETION) {
                throw refusal;
            }
            return planning.group();
        }
    }

    private Plan inValues(String field, boolean named, Clause.Match match, float boost) {
        Matching how = match.how();
        String text = match.text();
        if (!named && planning.snapshot.schema().declared(field) == null) {
            return terms.orValue(planning.group(), field, text, boost);
        }
        if (how.shape() == Shape.PHRASE_PREFIX && planning.snapshot.knows(field)) {
            if (!named) {
                return planning.group();
            }
            throw Planning.refusal(field, "holds no text, which a phrase with a prefix needs; use a prefix query");
        }
        if (how.analyzer() != null && terms.hasKeywords(field)) {
            throw Planning.refusal(field, "holds keywords, and takes no analyzer");
        }
        if (how.shape() == Shape.BOOL_PREFIX) {
            return terms.inSet(field, new TermSet.Prefix(text), text + "*", boost);
        }
        return isFuzzy(how) ? terms.fuzzy(field, text, how.fuzziness(), boost) : terms.term(field, text, boost);
    }

    private static boolean isFuzzy(Matching how) {
        return how.fuzziness().oneFrom() != Clause.Fuzziness.NEVER;
    }

    private String analyzerOf(String field, Matching how) {
        Fields schema = planning.snapshot.schema();
        return how.analyzer() != null ? schema.definitions().resolve(how.analyzer()) : schema.searchAnalyzerOf(field);
    }

    /** Plans a text in one field, or across several with one analyzer. */
    private @Nullable Plan inText(Map<String, Float> fields, Clause.Match match) {
        Matching how = match.how();
        String field = fields.keySet().iterator().next();
        float boost = fields.values().iterator().next();
        Query.Text leaf = TermPlanner.leaf(field, match.text());
        analyzed.analyze(planning.analyzer(analyzerOf(field, how)), leaf.text);
        wordCount += analyzed.count() * fields.size();
        if (wordCount > Limits.MAX_QUERY_LISTS && !planning.isAccepted()) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "the query's words, times their fields, pass the limit of " + Limits.MAX_QUERY_LISTS);
        }
        if (analyzed.count() == 0) {
            planning.note(Notes.Kind.NO_TERMS, leaf);
            return switch (how.zeroTerms()) {
                case NONE -> planning.group();
                case ALL -> planner.everything(boost);
                case OMITTED -> null;
            };
        }
        if (planning.purpose == Planning.Purpose.DELETION) {
            checkDeletion(fields, match);
        }
        boolean isPhrase = how.shape() == Shape.PHRASE || how.shape() == Shape.PHRASE_PREFIX;
        if (isPhrase && analyzed.count() > 1 && !planning.snapshot.schema().hasPositions(field)) {
            if (match.fields().containsKey(field) && !how.lenient()) {
                throw Planning.withoutPositions(field);
            }
            return planning.group();
        }
        Plan plan = switch (how.shape()) {
            case PHRASE -> phrase(leaf, how, boost);
            case PHRASE_PREFIX -> phrasePrefix(field, how, boost);
            default -> words(fields, match);
        };
        for (Map.Entry<String, Float> each : fields.entrySet()) {
            plan = terms.orValue(plan, each.getKey(), match.text(), each.getValue());
        }
        return plan;
    }

    private void checkDeletion(Map<String, Float> fields, Clause.Match match) {
        Matching how = match.how();
        String text = Printable.quote(match.text());
        planning.requireForDeletion(
                how.shape() != Shape.PHRASE_PREFIX, text + " ends in a prefix whose matches depend on other documents");
        planning.requireForDeletion(how.analyzer() == null, text + " has an analyzer other than its field's");
        planning.requireForDeletion(
                how.shape() == Shape.PHRASE || analyzed.count() == 1 || how.all() != null || how.minimum() != null,
                text + " has several words, of which any would do; give an operator, or use match_phrase");
        for (String field : fields.keySet()) {
            boolean whole =
                    how.shape() == Shape.PHRASE || planning.snapshot.schema().hasPositions(field);
            for (String part :
                    whole ? List.of(match.text()) : List.of(match.text().strip().split("\\s+", -1))) {
                planner.planOrNothing(TermPlanner.leaf(field, part), 0);
            }
        }
    }

    private Plan phrase(Query.Text leaf, Matching how, float boost) {
        if (how.analyzer() == null) {
            leaf.slop = how.slop();
            return planning.orNothing(planner.text.planInField(leaf, leaf.field, boost));
        }
        terms.highlight(leaf.field, analyzed.texts(), analyzed.positions(), how.slop(), null, boost);
        WordsPlan plan = terms.words(analyzed, leaf.field, how.slop(), boost);
        return plan == null ? planning.group() : planning.describe(plan, leaf.field, leaf);
    }

    private Plan words(Map<String, Float> fields, Clause.Match match) {
        Matching how = match.how();
        String analyzer = analyzerOf(fields.keySet().iterator().next(), how);
        List<List<Phrase>> typed = planning.hasAlternatives(analyzer)
                ? planning.alternatives(
                        analyzer,
                        List.of(match.text()),
                        rules -> Alternatives.ofWords(planning.analyzer(analyzer), rules, match.text()))
                : analyzed.texts().stream()
                        .map(term -> List.of(new Phrase(List.of(term), List.of(0))))
                        .toList();
        List<Plan> words = new ArrayList<>();
        for (List<Phrase> forms : typed) {
            boolean prefix = how.shape() == Shape.BOOL_PREFIX && words.size() == typed.size() - 1;
            boolean single = forms.getFirst().terms().size() == 1;
            List<Plan> any = new ArrayList<>();
            add(any, single ? word(fields, forms.getFirst().terms().getFirst(), prefix, match) : null);
            if (!single || forms.size() > 1) {
                fields.forEach((field, boost) -> addForms(any, field, forms, single, boost));
            }
            words.add(any.size() == 1 ? any.getFirst() : best(any, 0));
        }
        if (words.size() == 1) {
            return words.getFirst();
        }
        boolean all = Boolean.TRUE.equals(how.all());
        int minimum = how.minimum() == null ? 0 : how.minimum().of(all ? 0 : words.size());
        return all ? planning.group(words, List.of(), minimum) : planning.group(List.of(), words, minimum);
    }

    /** Adds a word's synonyms and other forms, none of which outweighs what was typed. */
    private void addForms(List<Plan> any, String field, List<Phrase> forms, boolean hasFirst, float boost) {
        WordsPlan first = terms.phrase(field, forms.getFirst(), boost);
        add(any, hasFirst ? null : first);
        for (Phrase form : forms.subList(1, forms.size())) {
            WordsPlan other = terms.phrase(field, form, boost);
            if (other != null) {
                other.weight =
                        TextPlanner.SYNONYM_SHARE * Math.min(other.weight, (first == null ? other : first).weight);
                any.add(other);
            }
        }
    }

    private Plan word(Map<String, Float> fields, String term, boolean prefix, Clause.Match match) {
        if (match.how().shape() == Shape.CROSS_FIELDS) {
            return acrossFields(fields, term, match.tieBreaker());
        }
        String field = fields.keySet().iterator().next();
        float boost = fields.values().iterator().next();
        if (prefix) {
            return terms.inSet(field, new TermSet.Prefix(term), term + "*", boost);
        }
        return isFuzzy(match.how())
                ? terms.fuzzy(field, term, match.how().fuzziness(), boost)
                : planning.orNothing(terms.word(field, term, boost));
    }

    /** As in OpenSearch, a word weighs in each field about as it does where it is most frequent, and there a little more. */
    private Plan acrossFields(Map<String, Float> fields, String term, float tieBreaker) {
        List<WordsPlan> plans = new ArrayList<>();
        fields.forEach((field, boost) -> {
            WordsPlan plan = terms.word(field, term, boost);
            if (plan != null) {
                plan.weight = boost;
                plans.add(plan);
            }
        });
        plans.sort(Comparator.comparingLong(plan -> -plan.words.getFirst().frequency));
        long blended = 0;
        long previous = 0;
        for (WordsPlan plan : plans) {
            long frequency = plan.words.getFirst().frequency;
            blended = blended == 0 ? frequency : blended + (frequency < previous ? 1 : 0);
            previous = frequency;
            long documents =
                    FieldSize.of(plan.field, planning.snapshot.global()).documents();
            plan.inverseFrequency = Bm25.inverseFrequency(Math.min(blended, documents), documents);
            plan.weight *= plan.inverseFrequency;
        }
        return best(List.copyOf(plans), tieBreaker);
    }

    private static List<String> endingIn(List<String> texts, String ending) {
        List<String> whole = new ArrayList<>(texts);
        whole.set(texts.size() - 1, ending);
        return whole;
    }

    /** Plans the terms at hand as a phrase whose last word stands for the first few terms that start with it. */
    private Plan phrasePrefix(String field, Matching how, float boost) {
        planning.countExpansion();
        List<String> texts = analyzed.texts();
        List<Integer> positions = analyzed.positions();
        int last = texts.size() - 1;
        List<NearTerms.Near> endings = planning.find(new Expansion(
                field, false, texts.getLast(), "", -1, true, how.fuzziness().maxExpansions()));
        if (last == 0) {
            List<Plan> any = new ArrayList<>();
            endings.forEach(ending -> add(any, terms.word(field, ending.term(), boost)));
            return planning.group(List.of(), any, 0);
        }
        // A root has no postings, and must still find the words that an expansion starts from.
        endings.forEach(
                ending -> terms.highlight(field, endingIn(texts, ending.term()), positions, how.slop(), null, boost));
        WordsPlan head = terms.words(phraseOf(texts.subList(0, last), positions), field, how.slop(), boost);
        if (head == null) {
            return planning.group();
        }
        List<WordsPlan> others = new ArrayList<>();
        List<Plan> phrases = new ArrayList<>();
        double inverseFrequency = head.inverseFrequency;
        for (NearTerms.Near ending : endings) {
            List<String> whole = endingIn(texts, ending.term());
            WordsPlan word = terms.words(phraseOf(List.of(ending.term()), positions), field, 0, 0);
            if (word != null) {
                inverseFrequency += word.inverseFrequency;
                // With slop, one occurrence could stand for both words, unless the phrase knows that they repeat.
                if (how.slop() > 0 && whole.indexOf(ending.term()) < last) {
                    add(phrases, terms.words(phraseOf(whole, positions), field, how.slop(), boost));
                } else {
                    others.add(word);
                }
            }
        }
        phrases.add(new PhrasePrefixPlan(head, others, positions.getLast()));
        for (Plan phrase : phrases) {
            phrase.weight = boost * (float) inverseFrequency;
            phrase.description = planning.describes() ? field + ":\"" + String.join(" ", texts) + "*\"" : null;
        }
        return best(phrases, 0);
    }

    private QueryTerms phraseOf(List<String> texts, List<Integer> positions) {
        analyzed.set(new Phrase(texts, positions));
        return analyzed;
    }
}
