package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.schema.analysis.Alternatives;
import dev.dunlin.internal.schema.analysis.Locator;
import dev.dunlin.internal.schema.analysis.Locators;
import dev.dunlin.internal.schema.analysis.Phrase;
import dev.dunlin.internal.search.query.Query;
import dev.dunlin.internal.search.query.Query.Role;
import dev.dunlin.internal.search.query.TypedText;
import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Plans what a person typed into a search box. It cuts the text into words, finds each word's {@link WordForms}, plans
 * those as {@link TypedSources}, and has {@link TypedRanking} score them. Quotations are required beside that.
 */
final class TypedPlanner {
    /** Only the first so many words may have typos, other breaks and neighbours. */
    static final int CAREFUL_WORDS = 32;

    /** In a text with more words than these besides its stop words, one that any document has is left as it is. */
    private static final int FEW_WORDS = 6;

    private final Planning planning;
    private final TextPlanner text;
    private final ValuePlanner values;
    private final Locators locators = new Locators();

    TypedPlanner(Planning planning, TextPlanner text, ValuePlanner values) {
        this.planning = planning;
        this.text = text;
        this.values = values;
    }

    /** Returns the plan of a text that is not blank. */
    Plan plan(Query.Typed query) {
        List<TypedField> fields = TypedField.all(planning);
        TypedText typed = new TypedText(query.text, query.prefix, locatorsOf(fields));
        if (typed.isCut()) {
            planning.notes.add(Notes.Kind.TOO_LONG, "", new Query.Slice());
        }
        List<WordForms> words = findForms(typed, fields, query.typos);

        // The parts need no weights from other shards, and have no lines in explanations.
        planning.wanted = false;
        List<Plan> parts = new ArrayList<>();
        Set<TypedField> surplus = TypedSources.surplus(fields, words);
        Map<WordForms, TypedSources> byWord = new HashMap<>();
        List<TypedSources> sources = words.stream()
                .map(word -> byWord.computeIfAbsent(
                        word, _ -> new TypedSources(word, fields, surplus, planning, text, parts)))
                .toList();
        TypedValues whole = new TypedValues(planning, values);
        GroupPlan root = planning.group();
        if (words.isEmpty()) {
            Stream.concat(whole.inFields(typed.value()).stream(), whole.asId(typed.value()).stream())
                    .forEach(value -> root.add(Role.OPTIONAL, value));
        } else {
            TypedRanking ranking = new TypedRanking(planning, text, fields, typed, sources, parts);
            addValues(typed, whole, sources, ranking);
            root.add(Role.REQUIRED, ranking.plan(query.allWords));
            requireAny(words.size() > CAREFUL_WORDS ? List.of() : typed.syllableGroups(), true, fields, whole, root);
        }
        planning.wanted = true;
        boolean unordered = fields.stream().map(TypedField::name).noneMatch(planning.snapshot.schema()::hasPositions);
        typed.quotations()
                .forEach(quotation -> requireAny(List.of(typed.text(quotation)), unordered, fields, whole, root));
        if (planning.describes()) {
            sources.stream()
                    .distinct()
                    .filter(each -> !each.word.word.quoted())
                    .forEach(each -> fields.forEach(each::highlight));
        }
        return root;
    }

    private Map<String, Locator> locatorsOf(List<TypedField> fields) {
        Map<String, Locator> analyzers = new TreeMap<>();
        fields.forEach(field -> analyzers.computeIfAbsent(field.analyzer(), locators::of));
        if (analyzers.isEmpty()) {
            analyzers.computeIfAbsent(planning.snapshot.schema().analyzerOf(""), locators::of);
        }
        return analyzers;
    }

    /** Each step needs what the one before has found, which takes a root a round. A word that is repeated is one object. */
    private List<WordForms> findForms(TypedText typed, List<TypedField> fields, boolean typos) {
        Map<List<Object>, WordForms> known = new HashMap<>();
        List<WordForms> words = typed.words().stream()
                .map(word -> known.computeIfAbsent(
                        List.of(
                                word.terms().values().stream().map(Token::term).toList(),
                                word.unfinished(),
                                word.quoted()),
                        _ -> new WordForms(planning, fields, word, typed.spelling(word))))
                .toList();
        addAlternatives(words, fields);
        List<WordForms> careful = words.subList(0, typos ? Math.min(words.size(), CAREFUL_WORDS) : 0);
        WordBreaks breaks = new WordBreaks(planning, fields);
        breaks.findJoins(careful, typed);
        if (!planning.lacksAnswers()) {
            boolean few = words.stream().filter(word -> !word.word.minor()).count() <= FEW_WORDS;
            careful.stream().distinct().filter(word -> few || !word.isFound()).forEach(word -> {
                breaks.findSplits(word);
                if (word.mayBeMisspelled()) {
                    word.findCorrections();
                }
            });
        }
        known.values().forEach(word -> word.rank(words.size() > 1));
        if (!planning.lacksAnswers()) {
            planning.correction = new Corrections(planning, locators).correct(typed, careful);
        }
        return words;
    }

    private void addAlternatives(List<WordForms> words, List<TypedField> fields) {
        List<String> spellings = words.stream().map(word -> word.spelling).toList();
        Map<String, List<List<Phrase>>> byAnalyzer = new HashMap<>();
        for (TypedField field : fields) {
            if (planning.hasAlternatives(field.analyzer())) {
                List<List<Phrase>> alternatives = byAnalyzer.computeIfAbsent(
                        field.analyzer(),
                        name -> Alternatives.ofTexts(planning.analyzer(name), planning.synonyms(name), spellings));
                IntStream.range(0, words.size()).forEach(i -> words.get(i).addAlternatives(alternatives.get(i), field));
            }
        }
    }

    /** The whole text may be a value or an id, and so may each piece between spaces. */
    private static void addValues(
            TypedText typed, TypedValues whole, List<TypedSources> sources, TypedRanking ranking) {
        if (sources.size() > CAREFUL_WORDS) {
            return;
        }
        // A number is often an id or an amount by chance, so a title that is the number comes first.
        float importance = TypedValues.isNumber(typed.value()) ? 0.5f : 1;
        ranking.addWholeValues(whole.inFields(typed.value()), importance);
        ranking.addWholeValues(whole.asId(typed.value()), importance);
        List<TypedText.Span> pieces = typed.pieces();
        for (TypedText.Span piece : pieces.size() > 1 ? pieces : List.<TypedText.Span>of()) {
            String value = typed.text(piece);
            List<Plan> inFields = whole.inFields(value);
            List<Plan> ids = TypedValues.isCode(value) ? whole.asId(value) : List.of();
            IntStream.range(0, sources.size())
                    .filter(i -> piece.holds(typed.words().get(i)))
                    .forEach(i -> {
                        inFields.forEach(plan -> sources.get(i).addValue(plan, true));
                        ids.forEach(plan -> sources.get(i).addValue(plan, false));
                    });
        }
    }

    /**
     * Requires one of some phrases. A quotation without words asks for nothing.
     *
     * @param unordered whether a field without positions may have the words in any order, or is passed by
     */
    private void requireAny(
            List<String> phrases, boolean unordered, List<TypedField> fields, TypedValues whole, GroupPlan root) {
        GroupPlan any = planning.group();
        boolean hasWords = false;
        for (String phrase : phrases) {
            hasWords |= fields.isEmpty() && !phrase.isBlank();
            for (TypedField field : fields) {
                Query.Leaf leaf = new Query.Text().set(field.name(), phrase);
                leaf.plain = unordered;
                Plan inField = text.planInField(leaf, field.name(), field.weight());
                hasWords |= inField != null;
                Stream.ofNullable(inField).forEach(plan -> any.add(Role.OPTIONAL, plan));
            }
            Stream.concat(whole.inFields(phrase).stream(), whole.asId(phrase).stream())
                    .forEach(plan -> any.add(Role.OPTIONAL, plan));
        }
        if (hasWords) {
            root.add(Role.REQUIRED, planning.flat(any, 0));
        }
    }
}
