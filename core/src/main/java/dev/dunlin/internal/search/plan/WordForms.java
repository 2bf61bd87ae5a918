package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.EditDistance;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Phrase;
import dev.dunlin.internal.schema.analysis.Stems;
import dev.dunlin.internal.search.expand.ListedTerms;
import dev.dunlin.internal.search.plan.WordForm.Kind;
import dev.dunlin.internal.search.query.TypedText;
import dev.dunlin.internal.segment.scoring.Bm25;
import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What one typed word may stand for: itself, its completions if it is unfinished, its corrections, and the same letters
 * joined or split in another way. A word that many documents have is taken to be spelled right.
 */
final class WordForms {
    /** The fewest letters of a word that may have one typo, and two. */
    private static final int ONE_TYPO = 4;

    private static final int TWO_TYPOS = 8;
    private static final int LONGEST = 64;

    /** A word that so many documents have in one field needs no correction. */
    private static final int COMMON = 100;

    /** An unfinished word that fewer documents complete may have a typo already. */
    private static final int DEAD_END = 5;

    /** A term is taken for what was meant if it is so many times as frequent as the word. */
    static final int FAR_COMMONER = 20;

    /** The same factor for a term that only adds letters to the word. */
    private static final int COMMONER = 3;

    /** The quality of a term that is taken for what was meant, although some documents have the word. */
    private static final float LIKELY = 0.6f;

    /** So many terms besides the word's own are scored by their counts. The others only match. */
    private static final int SCORED = 4;

    final TypedText.Word word;
    final String spelling;

    /** Its terms: its own, and then the others, the likeliest first. */
    final List<WordForm> terms = new ArrayList<>();

    /** What its completions start with. */
    final List<WordForm> prefixes = new ArrayList<>();

    final List<WordForm> phrases = new ArrayList<>();

    private final Planning planning;
    private final List<TypedField> fields;
    private final Map<String, WordForm> exact = new HashMap<>();
    private final Map<String, WordForm> others = new HashMap<>();
    private long exactFrequency;

    /** About how many documents have the word as it was typed, or a completion of it, in one field. */
    private long reach;

    /** How many documents have it without its last letter. */
    private long stemFrequency;

    WordForms(Planning planning, List<TypedField> fields, TypedText.Word word, String spelling) {
        this.planning = planning;
        this.fields = fields;
        this.word = word;
        this.spelling = spelling;
        fields.forEach(this::findAsTyped);
    }

    private void findAsTyped(TypedField field) {
        Token own = word.terms().get(field.analyzer());
        String term = own == null ? "" : own.term();
        String stem = term.endsWith("s") || term.endsWith("nt") ? term.substring(0, term.length() - 1) : "";
        List<String> sought =
                new ArrayList<>(own == null ? List.of() : stem.isEmpty() ? List.of(term) : List.of(term, stem));
        Analyzer analyzer = planning.analyzer(field.analyzer());
        String start = word.unfinished() ? analyzer.normalize(spelling) : "";
        Set<String> stems = start.isEmpty() ? Set.of() : Stems.ofPrefix(analyzer, start);
        sought.addAll(stems);
        long documents = 0;
        for (TermLookup.Term found : lookUp(field, sought, 0)) {
            if (found.text().equals(term)) {
                add(exact, found, Kind.EXACT, 0, field);
                exactFrequency = Math.max(exactFrequency, found.frequency());
                documents += found.frequency();
            } else if (stems.contains(found.text())) {
                add(others, found, Kind.COMPLETION, 0, field);
                documents += found.frequency();
            } else {
                stemFrequency = Math.max(stemFrequency, found.frequency());
            }
        }
        reach = Math.max(reach, documents + (start.isEmpty() ? 0 : complete(field, List.of(start), Kind.COMPLETION)));
    }

    /** Returns the documents of the completions. Of too many, none is listed. */
    private long complete(TypedField field, List<String> starts, Kind kind) {
        Completions.Found found = planning.find(new Completions(field.name(), starts));
        // A completion of a corrected start is less likely than a corrected word, so it counts as two edits.
        int edits = kind == Kind.COMPLETION ? 0 : 2;
        boolean listed = found.listed();
        long documents = listed ? 0 : Math.max(COMMON, field.documents());
        for (TermLookup.Term term : found.terms()) {
            documents += term.live() && add(others, term, kind, edits, field) ? term.frequency() : 0;
        }
        for (String start : documents > 0 ? starts : List.<String>of()) {
            prefixes.add(new WordForm(start, kind, edits));
            prefixes.getLast().fields.add(field);
            prefixes.getLast().frequency = listed ? documents : COMMON;
        }
        return documents;
    }

    /** Returns whether it may have a typo. Another digit makes another number, and Han has no letters to slip on. */
    boolean mayBeMisspelled() {
        return isRare()
                && !word.quoted()
                && !word.minor()
                && letters() >= ONE_TYPO
                && letters() <= LONGEST
                && spelling.codePoints().noneMatch(each -> Character.isDigit(each) || Character.isIdeographic(each));
    }

    void findCorrections() {
        int edits = letters() >= TWO_TYPOS ? 2 : 1;
        for (TypedField field : fields) {
            Analyzer analyzer = planning.analyzer(field.analyzer());
            String typed = analyzer.normalize(spelling);
            for (Stems.Variant variant : Stems.ofFuzzyWord(analyzer, typed, edits)) {
                for (TermLookup.Term term : lookUp(field, List.of(variant.text()), variant.edits())) {
                    int distance = variant.spent() + EditDistance.between(term.text(), variant.text());
                    add(others, term, Kind.CORRECTION, Math.max(1, distance), field);
                }
            }
        }
        for (TypedField field : word.unfinished() && reach < DEAD_END ? fields : List.<TypedField>of()) {
            String typed = planning.analyzer(field.analyzer()).normalize(spelling);
            List<String> starts = ListedTerms.shortest(planning.find(new NearPrefixes(field.name(), typed)));
            if (!starts.isEmpty()) {
                complete(field, starts, Kind.CORRECTED_START);
            }
        }
    }

    private List<TermLookup.Term> lookUp(TypedField field, List<String> words, int edits) {
        return words.isEmpty()
                ? List.of()
                : planning.find(new TermLookup(field.name(), words, edits)).stream()
                        .filter(TermLookup.Term::live)
                        .toList();
    }

    /** Returns whether the field did not have the form before. */
    private boolean add(Map<String, WordForm> to, TermLookup.Term term, Kind kind, int edits, TypedField field) {
        WordForm own = exact.get(term.text());
        if (own != null && own.fields.contains(field)) {
            return false;
        }
        WordForm form = to.computeIfAbsent(term.text(), text -> new WordForm(text, kind, edits));
        form.frequency = Math.max(form.frequency, term.frequency());
        return form.fields.add(field);
    }

    /** Takes a term that is this word and its neighbours, and whether the writer may well have meant them as one. */
    void addJoined(TermLookup.Term term, TypedField field, boolean likely) {
        if (add(others, term, Kind.JOINED, 0, field)) {
            Objects.requireNonNull(others.get(term.text())).trusted = likely;
            reach = Math.max(reach, likely ? term.frequency() : 0);
        }
    }

    /** Takes its parts with spaces between them, and how many documents have those, up to {@link PhraseCounts#ENOUGH}. */
    void addSplit(String parts, long documents) {
        for (TypedField field : fields) {
            List<String> split = planning.analyzer(field.analyzer()).terms(parts);
            WordForm form = new WordForm(parts, Kind.SPLIT, 0);
            form.trusted = documents >= Math.min(PhraseCounts.ENOUGH, exactFrequency);
            addPhrase(
                    form,
                    new Phrase(split, IntStream.range(0, split.size()).boxed().toList()),
                    documents,
                    field);
        }
    }

    /** Takes what a field may have for the word, by synonyms or by its analyzer. */
    void addAlternatives(List<Phrase> alternatives, TypedField field) {
        Token own = word.terms().get(field.analyzer());
        List<String> ownTerms = own == null ? List.of() : List.of(own.term());
        if (own != null
                && exact.containsKey(own.term())
                && alternatives.stream().noneMatch(each -> each.terms().equals(ownTerms))) {
            // A rule has replaced it.
            exact.get(own.term()).fields.remove(field);
        }
        for (Phrase phrase : alternatives) {
            List<String> distinct = phrase.terms().stream().distinct().toList();
            List<TermLookup.Term> found = phrase.terms().equals(ownTerms) ? List.of() : lookUp(field, distinct, 0);
            long documents =
                    found.stream().mapToLong(TermLookup.Term::frequency).min().orElse(0);
            if (found.size() < distinct.size()) {
                continue;
            }
            reach = Math.max(reach, documents);
            if (phrase.terms().size() == 1) {
                add(others, found.getFirst(), Kind.SYNONYM, 0, field);
            } else {
                addPhrase(new WordForm(String.join(" ", phrase.terms()), Kind.SYNONYM, 0), phrase, documents, field);
            }
        }
    }

    private void addPhrase(WordForm form, Phrase phrase, long documents, TypedField field) {
        form.phrase = phrase;
        form.frequency = documents;
        form.quality = form.trusted ? 0.8f : 0.3f;
        form.fields.add(field);
        phrases.add(form);
    }

    /** Judges the forms, once all are found. Only a word that has company can be taken for a commoner one. */
    void rank(boolean hasCompany) {
        String typed = spelling.toLowerCase(Locale.ROOT);
        double commonest = Math.log1p((double)
                others.values().stream().mapToLong(form -> form.frequency).max().orElse(1));
        for (WordForm form : others.values()) {
            judge(form, hasCompany);
            form.quality *= (float) (0.6 + 0.4 * Math.log1p((double) form.frequency) / commonest);
            form.quality *= form.kind == Kind.CORRECTION && !form.isUsualSlipFor(typed) ? 0.8f : 1;
        }
        for (WordForm prefix : prefixes) {
            judge(prefix, hasCompany);
            prefix.quality /= 2;
        }
        others.values().removeIf(this::isNoise);
        prefixes.removeIf(this::isNoise);
        exact.values().stream().sorted(Comparator.comparing(form -> form.text)).forEach(terms::add);
        others.values().stream()
                .sorted(Comparator.<WordForm>comparingDouble(form -> -form.quality)
                        .thenComparing(form -> form.text))
                .forEach(terms::add);
    }

    private void judge(WordForm form, boolean hasCompany) {
        boolean extended = exact.keySet().stream().anyMatch(form.text::startsWith);
        boolean commoner = form.frequency >= Math.max(FAR_COMMONER, COMMONER * exactFrequency);
        if (form.kind == Kind.JOINED || form.kind == Kind.SYNONYM) {
            form.quality = form.trusted ? 0.8f : 0.3f;
        } else if (form.kind == Kind.COMPLETION) {
            form.quality = !isKnown() ? 0.95f : commoner ? 0.8f : 0.3f;
        } else if (!isFound()) {
            form.quality = form.edits == 1 ? 0.8f : 0.45f;
        } else {
            form.trusted = extended ? commoner : (hasCompany || !isKnown()) && isFarCommoner(form);
            form.quality = !form.trusted ? 0.3f / (1 + form.edits) : extended ? 0.8f : LIKELY / form.edits;
        }
    }

    /** A start or a short word is one edit away from many others that have nothing to do with it. */
    private boolean isNoise(WordForm form) {
        boolean loose = form.kind == Kind.CORRECTED_START || (form.kind == Kind.CORRECTION && letters() == ONE_TYPO);
        return loose && !form.trusted && !isFarCommoner(form);
    }

    private int letters() {
        return spelling.codePointCount(0, spelling.length());
    }

    /** Makes a term the likeliest but for the word's own, and trusts it if the words beside it bear it out. */
    void prefer(WordForm form, boolean borneOut) {
        form.trusted |= borneOut;
        form.quality = Math.max(terms.get(exact.size()).quality, borneOut ? LIKELY : 0);
        terms.remove(form);
        terms.add(exact.size(), form);
    }

    /** Returns whether some document has the word as it was typed. */
    boolean isKnown() {
        return !exact.isEmpty();
    }

    /** Returns whether any document has the word or a completion of it. */
    boolean isFound() {
        return reach > 0;
    }

    /** Returns whether few do. */
    boolean isRare() {
        return reach < COMMON;
    }

    /** Returns whether it looks like "womens" or "dont", which are far rarer than what stands before their apostrophe. */
    boolean mayLackApostrophe() {
        return stemFrequency > FAR_COMMONER * exactFrequency;
    }

    /** Returns whether a form is so much more frequent than the word that it may be what was meant. */
    boolean isFarCommoner(WordForm form) {
        return form.frequency >= FAR_COMMONER * reach;
    }

    /** Returns whether it is enough so for the words beside it to decide. */
    boolean isCommoner(WordForm form) {
        return form.frequency >= COMMONER * reach;
    }

    /** Returns the terms that are scored by their counts. */
    List<WordForm> scored() {
        return terms.subList(0, Math.min(terms.size(), exact.size() + SCORED));
    }

    /** Returns the terms that only match. */
    List<WordForm> unscored() {
        return terms.subList(scored().size(), terms.size());
    }

    /** Returns about how many documents have it in any form that is trusted. */
    long frequency() {
        return Stream.concat(terms.stream(), phrases.stream())
                .filter(form -> form.trusted)
                .mapToLong(form -> form.frequency)
                .reduce(reach, Math::max);
    }

    /** Returns the weight of the word, which is that of the commonest thing that it is taken for. */
    float inverseFrequency() {
        long documents = fields.stream().mapToLong(TypedField::documents).max().orElse(0);
        return Bm25.inverseFrequency(frequency(), Math.max(frequency(), documents));
    }
}
