package dev.dunlin.internal.schema.analysis;

import dev.dunlin.internal.base.util.EditDistance;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds the stems of the words that a prefix or a fuzzy word stands for. An index holds only {@code calcul} of
 * "calculator", which does not start with {@code calcula}. So the text is completed with the language's usual endings,
 * and the stemmer says what it would make of each completion.
 */
public final class Stems {
    /**
     * A text that a fuzzy word is compared as.
     *
     * @param edits how far a term may be from the text
     * @param spent the edits that led from the word to the text
     */
    public record Variant(String text, int edits, int spent) {}

    /** An analyzer that may have a stemmer. */
    interface Stemming {
        Analyzers.@Nullable Language language();
    }

    /** No word that a stemmer knows is longer. */
    private static final int LONGEST = 64;

    private static final List<String> ENGLISH = endings(
            "s e es y ies ied ed ing ings ly al ally ance ancy ence ency er ic ical icate icity able ably ability ible"
                    + " ibility ant ent ently ement ment ion ism alism ate ator ation ational ative ity ities ality ous"
                    + " ously ousness ive ivity iveness ize izer ization alize ful fulness ness");
    private static final List<String> ROMANCE = endings(
            "s e es a as o os i er ir ar are ere ire ant ante ando endo ado ada ido ato ito ée ait aient aux eur euse"
                    + " ateur atrice ador adora atore ation acion ación ação azione ció ement mente amente amiento"
                    + " amento ité idad idade ità itat ique ico ica isme ismo iste ista able ible abile ance ancia"
                    + " encia oso osa ivo iva ilor ului");
    private static final List<String> GERMANIC = endings(
            "s e n en ene ens em er ern es est esten et ar arna erna orna erne ande ende ung ungen ing ingen heit heid"
                    + " heden hed het heten keit lich lijk lig ig isch baar");
    private static final List<String> RUSSIAN = endings(
            "а е и ы ь ами ями ах ях ам ов ев ом ем ей ой ий ый ая ое ые ого его ому ыми ими ых ую ия ие ию ость ать ять"
                    + " ить ает ают ала али ует ться ется");

    private Stems() {}

    private static List<String> endings(String list) {
        return List.of(list.split(" ", -1));
    }

    /** Returns the stems that do not start with the prefix, though words that they stand for do. It is normalized. */
    public static Set<String> ofPrefix(Analyzer analyzer, String prefix) {
        Analyzers.Language language = languageOf(analyzer);
        if (language == null || prefix.length() > LONGEST) {
            return Set.of();
        }
        // Some endings shorten what comes before them, as in "running".
        Set<String> rests = new TreeSet<>(List.of("", "ing", "en"));
        for (String ending : endingsOf(language)) {
            for (int typed = 1; typed < ending.length(); typed++) {
                if (prefix.regionMatches(prefix.length() - typed, ending, 0, typed)) {
                    rests.add(ending.substring(typed));
                }
            }
        }
        if (language != Analyzers.Language.ENGLISH) {
            // The lists are short or missing, so any of the word's own letters may also come next.
            prefix.codePoints().mapToObj(Character::toString).forEach(rests::add);
        }
        Set<String> stems = new TreeSet<>();
        rests.forEach(rest -> stems.add(stem(analyzer, prefix + rest)));
        stems.removeIf(stem -> stem.startsWith(prefix));
        return stems;
    }

    /** Returns a normalized fuzzy word, and then the stems of it and of its corrected endings that reach further. */
    public static List<Variant> ofFuzzyWord(Analyzer analyzer, String word, int edits) {
        List<Variant> variants = new ArrayList<>(List.of(new Variant(word, edits, 0)));
        Analyzers.Language language = languageOf(analyzer);
        if (language == null || word.length() > LONGEST) {
            return variants;
        }
        Map<String, Integer> spentOn = new TreeMap<>(Map.of(stem(analyzer, word), 0));
        for (String ending : endingsOf(language)) {
            int end = word.length() - ending.length();
            for (int kept = Math.max(1, end - edits); kept <= Math.min(word.length(), end + edits); kept++) {
                int spent = EditDistance.between(word.substring(kept), ending);
                // An ending of which nothing was typed is no correction.
                if (spent <= edits && spent < ending.length()) {
                    spentOn.merge(stem(analyzer, word.substring(0, kept) + ending), spent, Math::min);
                }
            }
        }
        spentOn.forEach((stem, spent) -> {
            // Two edits would make almost any short stem of another.
            int left = Math.min(edits - spent, stem.length() / 3);
            if (!stem.startsWith(word) && EditDistance.between(stem, word) + left > edits) {
                variants.add(new Variant(stem, left, spent));
            }
        });
        return variants;
    }

    private static Analyzers.@Nullable Language languageOf(Analyzer analyzer) {
        return analyzer instanceof Stemming stemming ? stemming.language() : null;
    }

    private static List<String> endingsOf(Analyzers.Language language) {
        return switch (language) {
            case ENGLISH -> ENGLISH;
            case CATALAN, FRENCH, ITALIAN, PORTUGUESE, ROMANIAN, SPANISH -> ROMANCE;
            case DANISH, DUTCH, GERMAN, NORWEGIAN, SWEDISH -> GERMANIC;
            case RUSSIAN -> RUSSIAN;
            default -> List.of();
        };
    }

    /** Returns the word itself unless it is one word with one term. */
    private static String stem(Analyzer analyzer, String word) {
        List<String> terms = analyzer.terms(word);
        return terms.size() == 1 && analyzer.words(word).equals(List.of(word)) ? terms.getFirst() : word;
    }
}
