package dev.dunlin.internal.schema.analysis;

import java.text.Normalizer;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What one character becomes once case, compatibility forms and Latin accents are ignored.
 *
 * @param text the replacement, which may be empty
 * @param dependent whether it may combine with what precedes it, so that the two need {@link #compose}
 */
record Folding(String text, boolean dependent) {
    private static final int ZERO_WIDTH_SPACE = 0x200B;
    private static final int ZERO_WIDTH_JOINER = 0x200D;

    /** Filled on demand by any thread. A race computes an equal, immutable entry twice. */
    private static final @Nullable Folding[] KNOWN = new Folding[0x20000];

    static Folding of(int codePoint) {
        if (codePoint >= KNOWN.length) {
            return compute(codePoint);
        }
        Folding folding = KNOWN[codePoint];
        if (folding == null) {
            folding = compute(codePoint);
            KNOWN[codePoint] = folding;
        }
        return folding;
    }

    /** Folds a text in which characters may combine. */
    static String fold(String text) {
        StringBuilder folded = new StringBuilder();
        Normalizer.normalize(text, Normalizer.Form.NFD)
                .codePoints()
                .forEach(codePoint -> folded.append(of(codePoint).text()));
        return compose(folded.toString());
    }

    /** Drops accents from Latin letters and joiners from all but emoji, and composes what is left. */
    private static String compose(String folded) {
        StringBuilder kept = new StringBuilder(folded.length());
        int base = ' ';
        int index = 0;
        while (index < folded.length()) {
            int codePoint = folded.codePointAt(index);
            index += Character.charCount(codePoint);
            boolean keep = true;
            if (codePoint == ZERO_WIDTH_JOINER) {
                keep = Character.isExtendedPictographic(base) || Character.isEmojiModifier(base);
            } else if (isMark(codePoint)) {
                keep = Character.UnicodeScript.of(base) != Character.UnicodeScript.LATIN;
            } else {
                base = codePoint;
            }
            if (keep) {
                kept.appendCodePoint(codePoint);
            }
        }
        return Normalizer.normalize(kept, Normalizer.Form.NFC);
    }

    private static Folding compute(int codePoint) {
        if (codePoint < 0x80) {
            return new Folding(Character.toString(Character.toLowerCase(codePoint)), false);
        }
        if (codePoint == ZERO_WIDTH_JOINER) {
            return new Folding(Character.toString(codePoint), true);
        }
        if (isInvisible(codePoint)) {
            return new Folding("", true);
        }
        String original = Character.toString(codePoint);
        // Twice, as the capital sharp s first becomes the small one, and only then "ss".
        String folded = foldCase(foldCase(original));
        String text = compose(folded);
        if (standsApart(codePoint, text) && !Normalizer.isNormalized(original, Normalizer.Form.NFKC)) {
            return new Folding(" " + text + " ", false);
        }
        return new Folding(text, isMark(codePoint) || combinesBackward(folded.codePointAt(0)));
    }

    /** Upper case and then lower, a character at a time, is full case folding that also joins the Turkish i's. */
    private static String foldCase(String text) {
        StringBuilder folded = new StringBuilder();
        String upper = Normalizer.normalize(text, Normalizer.Form.NFKD).toUpperCase(Locale.ROOT);
        upper.codePoints().map(Character::toLowerCase).forEach(codePoint -> folded.append(plain(codePoint)));
        return folded.toString();
    }

    /** Unicode decomposes none of these, yet people type them the plain way. */
    private static String plain(int codePoint) {
        return switch (codePoint) {
            case 'æ' -> "ae";
            case 'œ' -> "oe";
            case 'þ' -> "th";
            case 'ð', 'đ' -> "d";
            case 'ħ' -> "h";
            case 'ł' -> "l";
            case 'ø' -> "o";
            case 'ŧ' -> "t";
            case '‘', '’' -> "'";
            default -> Character.toString(codePoint);
        };
    }

    /** Soft hyphens, direction marks and variation selectors; not the tags that spell a flag. */
    private static boolean isInvisible(int codePoint) {
        if (Character.getType(codePoint) == Character.FORMAT) {
            return codePoint != ZERO_WIDTH_SPACE && !Character.isEmojiComponent(codePoint);
        }
        return (codePoint >= 0xFE00 && codePoint <= 0xFE0F) || (codePoint >= 0xE0100 && codePoint <= 0xE01EF);
    }

    /** A sign that is spelled out, such as ™ or ½, must not join the word beside it. The 2 of CO₂ does. */
    static boolean standsApart(int codePoint, String text) {
        return switch (Character.getType(codePoint)) {
            case Character.OTHER_SYMBOL, Character.CURRENCY_SYMBOL ->
                !Character.isAlphabetic(codePoint) && text.codePoints().anyMatch(Character::isLetterOrDigit);
            case Character.OTHER_NUMBER -> text.length() > 1 || codePoint > '₉';
            default -> false;
        };
    }

    /** Besides marks, the vowels and finals of Hangul and one vowel sign of Kirat Rai compose with what precedes. */
    private static boolean combinesBackward(int codePoint) {
        return isMark(codePoint) || (codePoint >= 0x1160 && codePoint <= 0x11FF) || codePoint == 0x16D67;
    }

    private static boolean isMark(int codePoint) {
        int type = Character.getType(codePoint);
        return type == Character.NON_SPACING_MARK
                || type == Character.COMBINING_SPACING_MARK
                || type == Character.ENCLOSING_MARK;
    }
}
