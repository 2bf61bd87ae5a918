package dev.dunlin.internal.schema.analysis;

import com.ibm.icu.text.FilteredNormalizer2;
import com.ibm.icu.text.Normalizer2;
import com.ibm.icu.text.UnicodeSet;
import java.lang.Character.UnicodeBlock;
import java.lang.Character.UnicodeScript;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.ar.ArabicNormalizationFilter;
import org.apache.lucene.analysis.core.KeywordTokenizer;
import org.apache.lucene.analysis.fa.PersianNormalizationFilter;
import org.apache.lucene.analysis.icu.ICUFoldingFilter;
import org.jspecify.annotations.Nullable;

/**
 * What the universal analyzer makes of one character, with its marks. ICU folds case and compatibility forms in every
 * script. Marks are dropped only in the scripts whose writers leave them out: in Japanese, Thai or Hindi they tell words
 * apart.
 *
 * @param text the replacement, which may be empty
 * @param spaced the same for the word scanner, with a space wherever a word must end
 * @param dependent whether it belongs to the character before it, so that the two are folded together
 */
record UniversalFolding(String text, String spaced, boolean dependent) {
    private static final int ZERO_WIDTH_NON_JOINER = 0x200C;

    /** Filled on demand by any thread. A race computes an equal, immutable entry twice. */
    private static final @Nullable UniversalFolding[] KNOWN = new UniversalFolding[0x20000];

    static UniversalFolding of(int codePoint) {
        if (codePoint >= KNOWN.length) {
            return compute(codePoint);
        }
        UniversalFolding folding = KNOWN[codePoint];
        if (folding == null) {
            folding = compute(codePoint);
            KNOWN[codePoint] = folding;
        }
        return folding;
    }

    /** Folds a text in which characters may combine. */
    static String fold(String text) {
        String normal = Tables.NORMALIZER.normalize(text);
        StringBuilder folded = new StringBuilder(normal.length());
        int base = ' ';
        for (int index = 0, codePoint; index < normal.length(); index += Character.charCount(codePoint)) {
            codePoint = normal.codePointAt(index);
            UniversalFolding folding = of(codePoint);
            if (!folding.dependent) {
                base = codePoint;
            } else if (codePoint == ZERO_WIDTH_NON_JOINER && UnicodeScript.of(base) == UnicodeScript.ARABIC) {
                // Persian writes it between a word and its ending, where many type a space.
                folded.append(' ');
            } else if (isEmojiGlue(codePoint) && Character.isExtendedPictographic(base)) {
                folded.appendCodePoint(codePoint);
            }
            folded.append(folding.text);
        }
        return folded.toString();
    }

    /** Returns what the word scanner reads for a character and those that depend on it. */
    static String spaced(String cluster) {
        return spaced(cluster.codePointAt(0), fold(cluster));
    }

    private static UniversalFolding compute(int codePoint) {
        if (codePoint < 0x80) {
            String text = Character.toString(Character.toLowerCase(codePoint));
            return new UniversalFolding(text, spaced(codePoint, text), false);
        }
        StringBuilder folded = new StringBuilder();
        Tables.NORMALIZER
                .normalize(Character.toString(codePoint))
                .codePoints()
                .forEach(part -> folded.append(plain(part)));
        String text = folded.toString();
        return new UniversalFolding(
                text, spaced(codePoint, text), text.isEmpty() || !Tables.NORMALIZER.hasBoundaryBefore(codePoint));
    }

    /** Returns a normalized character as most people would type it. */
    private static String plain(int codePoint) {
        String text = Character.toString(codePoint);
        if (isEmojiGlue(codePoint) || Character.isEmojiModifier(codePoint)) {
            return "";
        }
        return switch (codePoint) {
            case 'ё' -> "е";
            case 'ٱ' -> "ا";
            case '♯' -> "#";
            case '‘', '’', 'ʼ' -> "'";
            case '©', '®', '℠', '™', 0x200B -> " ";
            case ZERO_WIDTH_NON_JOINER, 0x20E3 -> "";
            default -> {
                UnicodeScript script = UnicodeScript.of(codePoint);
                if (!isTypedPlain(codePoint, script)) {
                    yield text;
                }
                String bare = ICUFoldingFilter.NORMALIZER.normalize(text).replaceAll("\\p{M}", "");
                yield script == UnicodeScript.ARABIC ? Tables.arabic(bare) : bare;
            }
        };
    }

    private static boolean isTypedPlain(int codePoint, UnicodeScript script) {
        return switch (script) {
            case LATIN, GREEK, HEBREW, ARABIC, SYRIAC -> true;
            // Those beyond are the long vowel and the voicing marks of Japanese.
            case INHERITED -> codePoint < 0x3000;
            case COMMON -> codePoint < 0x3000 && Character.isLetter(codePoint);
            default -> Character.isDigit(codePoint);
        };
    }

    /** The joiner of a sequence of emoji, and the tags that spell a flag. */
    private static boolean isEmojiGlue(int codePoint) {
        return Character.getType(codePoint) == Character.FORMAT && Character.isEmojiComponent(codePoint);
    }

    private static String spaced(int original, String folded) {
        StringBuilder spaced = new StringBuilder();
        for (int index = 0, codePoint; index < folded.length(); index += Character.charCount(codePoint)) {
            codePoint = folded.codePointAt(index);
            if (isSyllable(codePoint)) {
                spaced.append(' ').appendCodePoint(codePoint).append(' ');
            } else {
                spaced.appendCodePoint(separates(codePoint) ? ' ' : codePoint);
            }
        }
        return original >= 0x80 && Folding.standsApart(original, folded) ? " " + spaced + " " : spaced.toString();
    }

    /** Korean attaches particles to its words, and katakana runs words together, so each syllable is a term. */
    private static boolean isSyllable(int codePoint) {
        if (codePoint < 0x1100 || !Character.isLetter(codePoint)) {
            return false;
        }
        UnicodeScript script = UnicodeScript.of(codePoint);
        UnicodeBlock block = UnicodeBlock.of(codePoint);
        return script == UnicodeScript.HANGUL
                || script == UnicodeScript.KATAKANA
                || UnicodeBlock.KATAKANA.equals(block)
                || UnicodeBlock.CJK_SYMBOLS_AND_PUNCTUATION.equals(block);
    }

    /** Whether a point, a comma, a plus or a hash belongs to a word depends on its neighbours. */
    private static boolean separates(int codePoint) {
        if (codePoint < 0x80) {
            return !Character.isLetterOrDigit(codePoint) && ".,+#".indexOf(codePoint) < 0;
        }
        return switch (Character.getType(codePoint)) {
            case Character.CONNECTOR_PUNCTUATION,
                    Character.DASH_PUNCTUATION,
                    Character.OTHER_PUNCTUATION,
                    Character.MATH_SYMBOL,
                    Character.MODIFIER_SYMBOL -> !Character.isExtendedPictographic(codePoint);
            default -> false;
        };
    }

    /** Loaded at the first character beyond ASCII. */
    private static final class Tables {
        /** It spares the signs that {@link #plain} decides on, and the letters that Thai and Lao dictionaries spell whole. */
        static final Normalizer2 NORMALIZER = new FilteredNormalizer2(
                Normalizer2.getNFKCCasefoldInstance(),
                new UnicodeSet(0, Character.MAX_CODE_POINT)
                        .remove(0x200B, 0x200D)
                        .remove(0xE0020, 0xE007F)
                        .removeAll("℠™ำຳໜໝ")
                        .freeze());

        /** Gives one form to the letters that Arabic and Persian keyboards mix up. */
        static String arabic(String text) {
            try (var chain = new org.apache.lucene.analysis.Analyzer() {
                @Override
                protected TokenStreamComponents createComponents(String field) {
                    return new TokenStreamComponents(new KeywordTokenizer());
                }

                @Override
                protected TokenStream normalize(String field, TokenStream in) {
                    return new PersianNormalizationFilter(new ArabicNormalizationFilter(in));
                }
            }) {
                return chain.normalize("", text).utf8ToString();
            }
        }
    }
}
