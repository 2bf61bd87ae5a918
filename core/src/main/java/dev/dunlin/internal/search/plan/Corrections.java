package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.base.util.EditDistance;
import dev.dunlin.internal.schema.analysis.Analyzer;
import dev.dunlin.internal.schema.analysis.Locator;
import dev.dunlin.internal.schema.analysis.Locators;
import dev.dunlin.internal.search.query.TypedText;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds what the writer of a text probably meant. Between a word's corrections, the word beside it decides. */
final class Corrections {
    private static final int CANDIDATES = 4;
    private static final int MOST_WORDS = 8;

    /** A pair of words that is so many times as frequent as the typed one was meant. */
    private static final int CLEAR = 10;

    private final Planning planning;
    private final Locators locators;

    Corrections(Planning planning, Locators locators) {
        this.planning = planning;
        this.locators = locators;
    }

    /** Returns the corrected text, or null if it looks right. Each word then prefers the term that was chosen. */
    @Nullable
    String correct(TypedText text, List<WordForms> words) {
        StringBuilder corrected = new StringBuilder();
        int copied = 0;
        for (int i = 0; i < words.size(); i++) {
            String meant = meant(text, words, i);
            if (meant != null) {
                TypedText.Word word = text.words().get(i);
                corrected
                        .append(text.text(), Math.min(copied, word.start()), word.start())
                        .append(meant);
                copied = word.end();
            }
        }
        return copied == 0
                ? null
                : corrected.append(text.text().substring(copied)).toString();
    }

    private @Nullable String meant(TypedText text, List<WordForms> words, int index) {
        WordForms word = words.get(index);
        List<WordForm> candidates = candidates(word);
        WordForm split = word.phrases.stream()
                .filter(form -> form.trusted && form.kind == WordForm.Kind.SPLIT)
                .max(Comparator.comparingLong(form -> form.frequency))
                .orElse(null);
        if (split != null && (candidates.isEmpty() || isLikelier(split, candidates.getFirst()))) {
            // A single letter that was split off stands beside an apostrophe or a point, which needs no correcting.
            boolean whole = Stream.of(split.text.split(" ", -1)).allMatch(part -> part.length() > 1);
            return whole && word.isFarCommoner(split) ? split.text : null;
        }
        if (candidates.isEmpty()) {
            return null;
        }
        boolean inDoubt = words.size() > 1 && words.size() <= MOST_WORDS && (word.isFound() || candidates.size() > 1);
        WordForm chosen = inDoubt ? chooseBeside(text, words, index, candidates) : null;
        boolean borneOut = chosen != null;
        if (chosen == null && (!word.isFound() || words.size() == 1)) {
            chosen = candidates.stream().filter(word::isFarCommoner).findFirst().orElse(null);
        }
        if (chosen == null) {
            return null;
        }
        word.prefer(chosen, borneOut);
        return spell(word, chosen);
    }

    private static List<WordForm> candidates(WordForms word) {
        return word.terms.stream()
                .filter(form -> form.edits > 0 && word.isCommoner(form))
                .limit(CANDIDATES)
                .toList();
    }

    private static boolean isLikelier(WordForm split, WordForm term) {
        boolean lacksApostrophe = split.text.endsWith(" s") || split.text.endsWith("n t");
        return lacksApostrophe || split.frequency >= Math.min(PhraseCounts.ENOUGH, term.frequency);
    }

    /** Returns the candidate that most often stands beside its neighbour, or null if none does more often than the word. */
    private @Nullable WordForm chooseBeside(
            TypedText text, List<WordForms> words, int index, List<WordForm> candidates) {
        boolean after = index == words.size() - 1
                || (index > 0 && !words.get(index - 1).word.minor());
        int second = after ? index : index + 1;
        WordForms word = words.get(index);
        WordForms neighbour = words.get(after ? index - 1 : index + 1);
        Stream<WordForm> others = neighbour.isKnown()
                ? candidates(neighbour).stream()
                : neighbour.terms.stream().limit(CANDIDATES);
        List<String> company = Stream.concat(Stream.of(neighbour.spelling), others.map(form -> spell(neighbour, form)))
                .toList();
        String between = text.before(second);
        List<String> phrases = Stream.concat(
                        Stream.of(word.spelling), candidates.stream().map(form -> spell(word, form)))
                .flatMap(own -> company.stream().map(other -> after ? other + between + own : own + between + other))
                .toList();
        List<Long> counts = planning.find(new PhraseCounts(phrases));
        long most = Collections.max(counts);
        int best = counts.indexOf(most) / company.size();
        long asTyped = Collections.max(counts.subList(0, company.size()));
        // A word that some documents have is given up only on strong evidence: of the word alone, or of the pair.
        boolean clear = best > 0 && (word.isFarCommoner(candidates.get(best - 1)) || most >= CLEAR * (asTyped + 1));
        return clear ? candidates.get(best - 1) : null;
    }

    /** Returns a term as a word. A stem gets the end of what was typed that brings it nearest to that. */
    private String spell(WordForms word, WordForm form) {
        String name = form.fields.getFirst().analyzer();
        Locator locator = locators.of(name);
        if (!locator.stems()) {
            return form.text;
        }
        String typed = locator.spelling(word.spelling);
        List<String> spellings = new ArrayList<>();
        for (int kept = form.text.length(); kept >= Math.max(1, form.text.length() - 2); kept--) {
            String stem = form.text.substring(0, kept);
            IntStream.rangeClosed(0, typed.length()).forEach(from -> spellings.add(stem + typed.substring(from)));
        }
        Analyzer analyzer = planning.analyzer(name);
        return spellings.stream()
                .filter(spelling -> analyzer.terms(spelling).equals(List.of(form.text)))
                .min(Comparator.comparingInt(spelling -> EditDistance.between(spelling, typed)))
                .orElse(form.text);
    }
}
