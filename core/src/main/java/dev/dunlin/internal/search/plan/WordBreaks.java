package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.search.query.TypedText;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Finds the typed words where documents break them differently: "wifi" for "wi-fi", and "baker's" for "bakers". */
final class WordBreaks {
    /** A word of up to so many letters may be an abbreviation with points. */
    private static final int INITIALS = 5;

    private static final int LONGEST_SPLIT = 24;

    private final Planning planning;
    private final List<TypedField> fields;

    WordBreaks(Planning planning, List<TypedField> fields) {
        this.planning = planning;
        this.fields = fields;
    }

    /** Tries each two neighbours as one term, and all the words between two spaces. */
    void findJoins(List<WordForms> words, TypedText text) {
        for (int first = 0, end = 1; end <= words.size(); end++) {
            boolean attached = end < words.size() && !text.hasSpaceBefore(end);
            if (end < words.size()) {
                join(words.subList(end - 1, end + 1), attached);
            }
            if (!attached && end - first > 2) {
                join(words.subList(first, end), true);
            }
            first = attached ? first : end;
        }
    }

    private void join(List<WordForms> words, boolean attached) {
        List<String> parts = words.stream().map(word -> word.spelling).toList();
        if (words.stream().anyMatch(word -> word.word.quoted()) || !areSeparable(parts)) {
            return;
        }
        boolean likely = attached || !words.stream().allMatch(WordForms::isFound);
        for (TypedField field : fields) {
            List<String> terms = planning.analyzer(field.analyzer()).terms(String.join("", parts));
            for (TermLookup.Term term : terms.size() == 1 ? lookUp(field, terms) : List.<TermLookup.Term>of()) {
                words.forEach(word -> word.addJoined(term, field, likely));
            }
        }
    }

    /** Digits that are joined or split are other numbers. */
    private static boolean areSeparable(List<String> parts) {
        return parts.stream().noneMatch(String::isEmpty)
                && IntStream.range(1, parts.size())
                        .noneMatch(i -> Character.isDigit(
                                        parts.get(i - 1).charAt(parts.get(i - 1).length() - 1))
                                && Character.isDigit(parts.get(i).charAt(0)));
    }

    /** Tries a word as a phrase of two parts, and as initials. */
    void findSplits(WordForms word) {
        String spelling = word.spelling;
        if (word.word.quoted()
                || spelling.length() > LONGEST_SPLIT
                || spelling.codePoints().count() < spelling.length()) {
            return;
        }
        List<List<String>> splits = new ArrayList<>();
        for (int at = 1; at < spelling.length(); at++) {
            if (word.isRare() || (at == spelling.length() - 1 && word.mayLackApostrophe())) {
                splits.add(List.of(spelling.substring(0, at), spelling.substring(at)));
            }
        }
        if (word.isRare() && spelling.length() > 2 && spelling.length() <= INITIALS) {
            splits.add(spelling.codePoints().mapToObj(Character::toString).toList());
        }
        List<String> phrases =
                possible(splits.stream().filter(WordBreaks::areSeparable).toList());
        List<Long> counts = phrases.isEmpty() ? List.of() : planning.find(new PhraseCounts(phrases));
        for (int i = 0; i < counts.size(); i++) {
            if (counts.get(i) > 0) {
                word.addSplit(phrases.get(i), counts.get(i));
            }
        }
    }

    /** Returns the phrases of which some field has every part. A field that drops a part would find the other alone. */
    private List<String> possible(List<List<String>> splits) {
        Set<String> possible = new TreeSet<>();
        Set<String> dropped = new HashSet<>();
        Map<String, List<List<String>>> analyzed = new LinkedHashMap<>();
        for (TypedField field : splits.isEmpty() ? List.<TypedField>of() : fields) {
            List<List<String>> terms = analyzed.computeIfAbsent(
                    field.analyzer(),
                    name -> splits.stream()
                            .map(parts -> planning.analyzer(name).terms(String.join(" ", parts)))
                            .toList());
            Set<String> known = lookUp(
                            field,
                            terms.stream().flatMap(List::stream).distinct().toList())
                    .stream()
                    .map(TermLookup.Term::text)
                    .collect(Collectors.toSet());
            for (int i = 0; i < splits.size(); i++) {
                String phrase = String.join(" ", splits.get(i));
                if (known.containsAll(terms.get(i))) {
                    possible.add(phrase);
                }
                if (terms.get(i).size() != splits.get(i).size()) {
                    dropped.add(phrase);
                }
            }
        }
        possible.removeAll(dropped);
        return List.copyOf(possible);
    }

    private List<TermLookup.Term> lookUp(TypedField field, List<String> terms) {
        return planning.find(new TermLookup(field.name(), terms, 0)).stream()
                .filter(TermLookup.Term::live)
                .toList();
    }
}
