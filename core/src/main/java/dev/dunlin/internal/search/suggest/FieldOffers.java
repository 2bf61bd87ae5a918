package dev.dunlin.internal.search.suggest;

import dev.dunlin.internal.schema.analysis.Locator;
import dev.dunlin.internal.schema.nearby.NearbyKeys;
import dev.dunlin.internal.schema.nearby.Paragraphs;
import dev.dunlin.internal.search.lexicon.Lexicon;
import dev.dunlin.internal.search.lexicon.TermCount;
import dev.dunlin.internal.search.lexicon.TextField;
import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds what one field suggests for one text. */
final class FieldOffers {
    /** Context reorders this many more of the commonest candidates than were asked for. */
    private static final int SPARE = 100;

    private final TextField field;
    private final Locator locator;
    private final Typed typed;
    private final int limit;
    private final List<Offer> offers = new ArrayList<>();

    FieldOffers(TextField field, Locator locator, String text, int limit) {
        this.field = field;
        this.locator = locator;
        this.typed = Typed.read(text, locator);
        this.limit = limit;
    }

    List<Offer> find() {
        boolean paired = field.window() > 0;
        if (paired && !typed.context().isEmpty()) {
            addSequels(typed.context().getLast(), Offer.Source.SEQUEL, Offer.Source.SEQUEL_OF_STEM);
        }
        boolean followed = !offers.isEmpty();
        String prefix = locator.spelling(typed.word()).strip();
        if (!prefix.isEmpty()) {
            addCompletions(prefix);
        }
        if (paired && typed.finished() != null) {
            addSequels(typed.finished(), Offer.Source.ONWARD, null);
        }
        if (paired) {
            Lexicon pairs = field.pairs();
            offers.replaceAll(offer -> offer.withAffinity(affinity(offer, pairs)));
        }
        // Once the text is known to go on somehow, a word that was never near it would only be noise.
        offers.removeIf(offer -> followed && offer.source() == Offer.Source.COMPLETION && offer.affinity() == 0);
        offers.sort(Offer.BEST_FIRST);
        // A word is offered once, in its likeliest form: the others would find the same documents.
        Set<Map.Entry<Boolean, String>> seen = new HashSet<>();
        offers.removeIf(offer -> !seen.add(Map.entry(offer.source() == Offer.Source.ONWARD, offer.term())));
        return offers.subList(0, Math.min(limit, offers.size()));
    }

    private void addSequels(Token word, Offer.Source ofSpelling, Offer.@Nullable Source ofStem) {
        String spelling =
                locator.stems() ? locator.spelling(typed.text().substring(word.start(), word.end())) : word.term();
        String rest = NearbyKeys.rest(typed.text().substring(word.end()), locator);
        Lexicon wording = field.wording();
        List<TermCount> exact = wording.commonest(NearbyKeys.sequel(word.term(), spelling, rest), limit + SPARE, "");
        exact.forEach(sequel -> addSequel(word, sequel, ofSpelling));
        if (ofStem != null && locator.stems() && exact.isEmpty() && !field.lacksAnswers()) {
            wording.commonest(NearbyKeys.sequels(word.term()), limit + SPARE, rest)
                    .forEach(sequel -> addSequel(word, sequel, ofStem));
        }
    }

    private void addSequel(Token word, TermCount sequel, Offer.Source source) {
        String text = typed.text().substring(0, word.end()) + NearbyKeys.restOfSequel(sequel.term());
        offers.add(new Offer(text, lastTerm(text.substring(word.start())), source, sequel));
    }

    private void addCompletions(String prefix) {
        String before = typed.text().substring(0, typed.wordStart());
        List<TermCount> spellings;
        if (!locator.stems()) {
            spellings = field.words().commonest(prefix, limit + (field.window() > 0 ? SPARE : 0), "");
        } else if (field.window() > 0) {
            spellings = field.wording().commonest(NearbyKeys.spelling(prefix), limit + SPARE, "").stream()
                    .map(key ->
                            new TermCount(NearbyKeys.wordOfSpelling(key.term()), key.documents(), key.occurrences()))
                    .toList();
        } else {
            spellings = new StoredSpellings(field, locator, prefix).find(limit);
        }
        for (TermCount word : spellings) {
            offers.add(new Offer(before + word.term(), lastTerm(word.term()), Offer.Source.COMPLETION, word));
        }
    }

    private String lastTerm(String text) {
        List<Token> tokens = locator.tokens(text);
        return tokens.isEmpty() ? text : tokens.getLast().term();
    }

    /** Adds up the pairs that the word would make. A sequel's own count already speaks for the nearest word. */
    private double affinity(Offer offer, Lexicon pairs) {
        List<Token> context = typed.context();
        int reach = field.window() - (offer.source() == Offer.Source.ONWARD ? 1 : 0);
        boolean sequel = offer.source() == Offer.Source.SEQUEL || offer.source() == Offer.Source.SEQUEL_OF_STEM;
        double affinity = 0;
        for (int i = Math.max(0, context.size() - reach); i < context.size() - (sequel ? 1 : 0); i++) {
            affinity += Math.log1p(
                    (double) pairs.documents(NearbyKeys.pair(context.get(i).term(), offer.term())));
        }
        return affinity;
    }

    /**
     * A suggestion, with what ranks it.
     *
     * @param term that of its last word
     * @param affinity how well that word is known beside those typed before it
     */
    record Offer(String text, String term, Source source, long documents, long occurrences, double affinity) {
        /** Where an offer comes from, the most telling first. */
        enum Source {
            /** It follows the word before, as that was spelled. */
            SEQUEL,
            /** It follows another form of the word before. */
            SEQUEL_OF_STEM,
            /** It starts as the unfinished word does. */
            COMPLETION,
            /** It follows the unfinished word, if that is taken as whole. */
            ONWARD
        }

        static final Comparator<Offer> BEST_FIRST = Comparator.comparing(Offer::source)
                .thenComparingDouble(offer -> -Math.log((double) offer.documents) - offer.affinity)
                .thenComparingLong(offer -> -offer.occurrences)
                .thenComparing(Offer::text);

        Offer(String text, String term, Source source, TermCount count) {
            this(text, term, source, count.documents(), count.occurrences(), 0);
        }

        Offer withAffinity(double known) {
            return new Offer(text, term, source, documents, occurrences, known);
        }
    }

    /**
     * What has been typed so far: whole words, and perhaps the start of one more.
     *
     * @param wordStart where the unfinished word starts, which is the text's end if there is none
     * @param context the words before it in its paragraph, without stop words
     * @param finished the unfinished word as a term, unless it is a stop word
     */
    private record Typed(
            String text,
            int wordStart,
            List<Token> context,
            @Nullable Token finished) {
        static Typed read(String text, Locator locator) {
            List<Token> tokens = locator.tokens(text);
            Token last = tokens.isEmpty() || tokens.getLast().end() < text.length() ? null : tokens.getLast();
            int wordStart = last != null ? last.start() : droppedWordStart(text);
            int paragraph = Paragraphs.lastStart(text);
            List<Token> context = tokens.stream()
                    .filter(token -> token.start() >= paragraph && token.start() < wordStart)
                    .filter(token -> !locator.isStopWord(token.term()))
                    .toList();
            return new Typed(text, wordStart, context, last == null || locator.isStopWord(last.term()) ? null : last);
        }

        /** An analyzer drops "the", which may yet become "theory". */
        private static int droppedWordStart(String text) {
            int start = text.length();
            while (start > 0 && Character.isAlphabetic(text.codePointBefore(start))) {
                start = text.offsetByCodePoints(start, -1);
            }
            return start;
        }

        String word() {
            return text.substring(wordStart);
        }
    }
}
