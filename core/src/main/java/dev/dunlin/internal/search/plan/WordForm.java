package dev.dunlin.internal.search.plan;

import dev.dunlin.internal.schema.analysis.Phrase;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A term, a prefix or a phrase that a typed word may stand for, and the fields that have it. */
final class WordForm {
    private static final Pattern DOUBLED = Pattern.compile("(.)\\1");

    enum Kind {
        EXACT,
        COMPLETION,
        CORRECTION,
        /** A completion of a start that has been corrected. */
        CORRECTED_START,
        /** The word and a neighbour, written as one. */
        JOINED,
        /** The word written as several. */
        SPLIT,
        /** A synonym, or another form that a custom analyzer gives. */
        SYNONYM
    }

    final String text;
    final Kind kind;
    final int edits;
    final SequencedSet<TypedField> fields = new LinkedHashSet<>();

    /** The most documents that have it in one field. */
    long frequency;

    /** From 0 to 1: what an occurrence counts, beside one of the word itself. */
    float quality = 1;

    /** False if the writer probably meant what they typed, and not this. */
    boolean trusted = true;

    /** Its terms, if it is a phrase. */
    @Nullable
    Phrase phrase;

    WordForm(String text, Kind kind, int edits) {
        this.text = text;
        this.kind = kind;
        this.edits = edits;
    }

    /** Returns whether a typed word differs only as people most often slip: in the order of letters, or in a double one. */
    boolean isUsualSlipFor(String typed) {
        return Arrays.equals(
                        text.chars().sorted().toArray(), typed.chars().sorted().toArray())
                || (Math.abs(text.length() - typed.length()) == edits
                        && undoubled(text).equals(undoubled(typed)));
    }

    private static String undoubled(String word) {
        return DOUBLED.matcher(word).replaceAll("$1");
    }
}
