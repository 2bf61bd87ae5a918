package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.schema.analysis.Phrase;
import dev.dunlin.internal.search.expand.ListedTerms;
import dev.dunlin.internal.search.expand.TermSet;
import dev.dunlin.internal.search.match.TypedFormula.Source;
import dev.dunlin.internal.search.plan.WordForm.Kind;
import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plans the ways in which a document can have one typed word, as parts of a {@link TypedPlan}. */
final class TypedSources {
    /** About the normalized count of one occurrence in a field of usual length. */
    private static final float ONCE = 0.8f;

    /** The lists that all the words of a text have open together. Each takes some kilobytes. */
    private static final int MOST_LISTS = 2048;

    /**
     * A source, and where it comes from.
     *
     * @param field null for a whole value, and for the surplus fields
     * @param term null unless it is one term that is scored by its counts
     */
    record Entry(
            Source source,
            @Nullable TypedField field,
            @Nullable WordForm term) {}

    final WordForms word;
    private final List<Entry> entries = new ArrayList<>();
    private final Map<TypedField, List<Entry>> trustedByField = new HashMap<>();

    private final Planning planning;
    private final TextPlanner text;
    private final List<Plan> parts;

    /** Adds its plans to the parts. In the surplus fields, it only counts whether a document has the word. */
    TypedSources(
            WordForms word,
            List<TypedField> fields,
            Set<TypedField> surplus,
            Planning planning,
            TextPlanner text,
            List<Plan> parts) {
        this.word = word;
        this.planning = planning;
        this.text = text;
        this.parts = parts;
        for (TypedField field : fields) {
            if (surplus.contains(field)) {
                continue;
            }
            int first = entries.size();
            in(field, word.scored()).forEach(term -> addTerm(term, field));
            in(field, word.phrases).forEach(phrase -> addPhrase(phrase, field));
            addUnscored(field, true, true);
            addUnscored(field, false, true);
            addUnscored(field, false, false);
            trustedByField.put(
                    field,
                    entries.subList(first, entries.size()).stream()
                            .filter(entry -> entry.source.trusted())
                            .toList());
        }
        if (!surplus.isEmpty()) {
            addSurplus(surplus, form -> form.kind == Kind.EXACT, true);
            addSurplus(surplus, form -> form.kind != Kind.EXACT && form.trusted, true);
            addSurplus(surplus, form -> !form.trusted, false);
        }
    }

    /** Returns the least important fields, whose lists for these words would be too many to be open with the others. */
    static Set<TypedField> surplus(List<TypedField> fields, List<WordForms> words) {
        if (fields.size() < 2) {
            return Set.of();
        }
        Map<TypedField, Integer> lists = new HashMap<>();
        for (WordForms word : new HashSet<>(words)) {
            for (List<WordForm> forms : List.of(word.scored(), word.phrases, word.prefixes)) {
                forms.forEach(form -> form.fields.forEach(field -> lists.merge(field, 1, Integer::sum)));
            }
            word.unscored().stream()
                    .flatMap(form -> form.fields.stream())
                    .distinct()
                    .forEach(field -> lists.merge(field, 1, Integer::sum));
        }
        Set<TypedField> surplus = new HashSet<>();
        int open = 0;
        for (TypedField field :
                lists.keySet().stream().sorted(TypedField.BY_IMPORTANCE).toList()) {
            int more = lists.getOrDefault(field, 0);
            if (open > 0 && open + more > MOST_LISTS) {
                surplus.add(field);
            } else {
                open += more;
            }
        }
        return surplus;
    }

    private void addSurplus(Set<TypedField> surplus, Predicate<WordForm> ofSort, boolean trusted) {
        List<WordForm> forms = Stream.concat(word.terms.stream(), word.prefixes.stream())
                .filter(form -> ofSort.test(form) && form.fields.stream().anyMatch(surplus::contains))
                .toList();
        if (!forms.isEmpty()) {
            float quality = lowestQuality(forms.stream());
            float weight = (float)
                    surplus.stream().mapToDouble(TypedField::weight).min().orElseThrow();
            List<FieldStatistics> statistics = planning.snapshot.fields();
            Plan union = new UnitedPlan(() -> forms.stream().flatMap(form -> {
                TermSet set = word.prefixes.contains(form)
                        ? new TermSet.Prefix(form.text)
                        : new ListedTerms(List.of(form.text), List.of());
                return form.fields.stream()
                        .filter(surplus::contains)
                        .<Plan>map(field -> new Plan.Terms(statistics.get(field.number()), set, 0));
            }));
            add(union, ONCE * weight * quality, quality, trusted, null, null);
        }
    }

    private static float lowestQuality(Stream<WordForm> forms) {
        return (float) forms.mapToDouble(form -> form.quality).min().orElseThrow();
    }

    private static Stream<WordForm> in(TypedField field, List<WordForm> forms) {
        return forms.stream().filter(form -> form.fields.contains(field));
    }

    private void addTerm(WordForm term, TypedField field) {
        WordsPlan plan = text.planUnscored(field.number(), new Phrase(List.of(term.text), List.of(0)), 0);
        if (plan != null) {
            plan.weight = field.weight() * term.quality;
            plan.saturates = false;
        }
        add(plan, 0, term.quality, term.trusted, field, term);
    }

    private void addPhrase(WordForm phrase, TypedField field) {
        Plan plan = text.planUnscored(field.number(), Objects.requireNonNull(phrase.phrase), 0);
        add(plan, ONCE * field.weight() * phrase.quality, phrase.quality, phrase.trusted, field, null);
    }

    /** The forms of one sort are read as one union, which counts as the least likely of them. */
    private void addUnscored(TypedField field, boolean completions, boolean trusted) {
        List<WordForm> terms = ofSort(in(field, word.unscored()), completions, trusted);
        List<WordForm> prefixes = ofSort(in(field, word.prefixes), completions, trusted);
        if (terms.isEmpty() && prefixes.isEmpty()) {
            return;
        }
        float quality = lowestQuality(Stream.concat(terms.stream(), prefixes.stream()));
        Plan union = planning.terms(
                planning.snapshot.fields().get(field.number()), ListedTerms.of(textsOf(terms), textsOf(prefixes)), 0);
        add(union, ONCE * field.weight() * quality, quality, trusted, field, null);
    }

    private static List<WordForm> ofSort(Stream<WordForm> forms, boolean completions, boolean trusted) {
        return forms.filter(form -> (form.kind == Kind.COMPLETION) == completions && form.trusted == trusted)
                .toList();
    }

    private static List<String> textsOf(List<WordForm> forms) {
        return forms.stream().map(form -> form.text).toList();
    }

    /** Adds a keyword, a number or an id that stands for the word, and returns its source. */
    Source addValue(Plan plan, boolean trusted) {
        add(plan, ONCE, 1, trusted, null, null);
        return entries.getLast().source;
    }

    /** A part that this shard lacks is kept, so that every shard has the same formula. */
    private void add(
            @Nullable Plan plan,
            float count,
            float quality,
            boolean trusted,
            @Nullable TypedField field,
            @Nullable WordForm term) {
        entries.add(new Entry(new Source(parts.size(), count, quality, trusted), field, term));
        parts.add(Objects.requireNonNullElseGet(plan, planning::group));
    }

    List<Entry> trustedIn(TypedField field) {
        return trustedByField.getOrDefault(field, List.of());
    }

    /** Returns the sources, those that promise most first. */
    List<Source> sources() {
        return entries.stream()
                .sorted(Comparator.comparing((Entry entry) -> !entry.source.trusted())
                        .thenComparing(entry -> entry.field != null && !entry.field.isShort())
                        .thenComparingDouble(entry ->
                                -entry.source.quality() * (entry.field == null ? 1 : entry.field.importance())))
                .map(Entry::source)
                .toList();
    }

    /** Marks the word's forms in snippets. */
    void highlight(TypedField field) {
        Token own = word.word.terms().get(field.analyzer());
        if (own != null) {
            planning.leaves.add(new Leaf(field.name(), List.of(own.term()), List.of(0), 0, null, field.weight()));
        }
        List<String> others = textsOf(
                in(field, word.terms).filter(form -> form.kind != Kind.EXACT).toList());
        List<String> prefixes = textsOf(in(field, word.prefixes).toList());
        if (!prefixes.isEmpty()) {
            planning.leaves.add(new Leaf(
                    field.name(), List.of(), List.of(), 0, ListedTerms.of(others, prefixes), field.weight() / 2));
        } else if (!others.isEmpty()) {
            planning.leaves.add(new Leaf(field.name(), others, List.of(), 0, null, field.weight() / 2));
        }
        in(field, word.phrases)
                .map(form -> Objects.requireNonNull(form.phrase))
                .forEach(phrase -> planning.leaves.add(
                        new Leaf(field.name(), phrase.terms(), phrase.positions(), 0, null, field.weight() / 2)));
    }
}
