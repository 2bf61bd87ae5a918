package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.schema.analysis.Phrase;
import dev.dunlin.internal.search.expand.ListedTerms;
import dev.dunlin.internal.search.match.TypedFormula.Source;
import dev.dunlin.internal.search.plan.WordForm.Kind;
import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plans the ways in which a document can have one typed word, as parts of a {@link TypedPlan}. */
final class TypedSources {
    /** About the normalized count of one occurrence in a field of usual length. */
    private static final float ONCE = 0.8f;

    /**
     * A source, and where it comes from.
     *
     * @param field null for a whole value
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

    /** Adds its plans to the parts. */
    TypedSources(WordForms word, List<TypedField> fields, Planning planning, TextPlanner text, List<Plan> parts) {
        this.word = word;
        this.planning = planning;
        this.text = text;
        this.parts = parts;
        for (TypedField field : fields) {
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
        float quality = (float) Stream.concat(terms.stream(), prefixes.stream())
                .mapToDouble(form -> form.quality)
                .min()
                .orElseThrow();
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
