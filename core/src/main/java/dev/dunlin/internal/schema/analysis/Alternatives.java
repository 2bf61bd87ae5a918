package dev.dunlin.internal.schema.analysis;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.model.DunlinException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Finds what may stand for the words of a query: their synonyms, and the other forms that a custom analyzer gives. What
 * was typed comes first, unless a rule replaces it.
 *
 * <p>A synonym of several words is listed under each of them: {@code new york} becomes {@code (new OR ny) (york OR ny)}.
 * That means the right thing whether a query needs all its words, any, or some number of them.
 */
public final class Alternatives {
    private Alternatives() {}

    /** Returns the alternatives for each word of a text. */
    public static List<List<Phrase>> ofWords(Analyzer analyzer, Synonyms synonyms, String text) {
        return of(synonyms, Word.allOf(analyzer, text).stream().map(List::of).toList());
    }

    /** Returns the alternatives for each of some adjacent words or phrases. One that has no terms gets none. */
    public static List<List<Phrase>> ofTexts(Analyzer analyzer, Synonyms synonyms, List<String> texts) {
        return of(
                synonyms, texts.stream().map(text -> Word.allOf(analyzer, text)).toList());
    }

    private static List<List<Phrase>> of(Synonyms synonyms, List<List<Word>> parts) {
        List<Word> words = parts.stream().flatMap(List::stream).toList();
        Synonyms.Match[] covering = new Synonyms.Match[words.size()];
        for (Synonyms.Match match : synonyms.find(words)) {
            Arrays.fill(covering, match.from(), match.to(), match);
        }
        List<List<Phrase>> alternatives = new ArrayList<>();
        int start = 0;
        for (List<Word> part : parts) {
            int end = start + part.size();
            List<Phrase> phrases = List.of(Phrase.EMPTY);
            for (int from = start, to; from < end; from = to) {
                Synonyms.Match match = covering[from];
                to = match == null ? from + 1 : Math.min(match.to(), end);
                List<Phrase> choices = match == null || match.kept() ? forms(words.subList(from, to)) : List.of();
                choices = match == null
                        ? choices
                        : Stream.concat(choices.stream(), match.others().stream())
                                .toList();
                phrases = product(phrases, words.get(from).gap(), choices);
            }
            alternatives.add(
                    part.isEmpty() ? List.of() : phrases.stream().distinct().toList());
            start = end;
        }
        return alternatives;
    }

    private static List<Phrase> forms(List<Word> words) {
        List<Phrase> phrases = List.of(Phrase.EMPTY);
        for (Word word : words) {
            phrases = product(phrases, word.gap(), word.forms());
        }
        return phrases;
    }

    private static List<Phrase> product(List<Phrase> starts, int gap, List<Phrase> ends) {
        checkCount((long) starts.size() * ends.size());
        if (starts.getFirst().terms().size() > Limits.MAX_QUERY_LISTS) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "a phrase has more words than the limit of " + Limits.MAX_QUERY_LISTS);
        }
        return starts.stream()
                .flatMap(start -> ends.stream().map(end -> start.then(gap, end)))
                .toList();
    }

    static void checkCount(long count) {
        if (count > Limits.MAX_ALTERNATIVES) {
            throw new DunlinException(
                    DunlinException.Kind.LIMIT_EXCEEDED,
                    "a word or phrase has more than " + Limits.MAX_ALTERNATIVES + " alternatives, by synonyms or by its"
                            + " analyzer. A field of n-grams or shingles needs a search_analyzer");
        }
    }
}
