package dev.dunlin.internal.schema.analysis;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.model.Token;
import java.io.IOException;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.apache.lucene.analysis.Tokenizer;
import org.apache.lucene.analysis.classic.ClassicTokenizer;
import org.apache.lucene.analysis.core.KeywordTokenizer;
import org.apache.lucene.analysis.core.LetterTokenizer;
import org.apache.lucene.analysis.core.WhitespaceTokenizer;
import org.apache.lucene.analysis.email.UAX29URLEmailTokenizer;
import org.apache.lucene.analysis.icu.segmentation.ICUTokenizer;
import org.apache.lucene.analysis.ngram.EdgeNGramTokenizer;
import org.apache.lucene.analysis.ngram.NGramTokenizer;
import org.apache.lucene.analysis.path.PathHierarchyTokenizer;
import org.apache.lucene.analysis.path.ReversePathHierarchyTokenizer;
import org.apache.lucene.analysis.standard.StandardTokenizer;
import org.apache.lucene.analysis.tokenattributes.CharTermAttribute;
import org.apache.lucene.analysis.tokenattributes.OffsetAttribute;
import org.apache.lucene.analysis.util.CharTokenizer;

/** Lucene's tokenizers, under the names and parameters that OpenSearch gives them. */
final class Tokenizers {
    private static final String TYPES = "char_group, classic, edge_ngram, icu_tokenizer, keyword, letter, lowercase,"
            + " ngram, path_hierarchy, pattern, standard, uax_url_email, universal, whitespace";

    private Tokenizers() {}

    static Tokenizer of(Parameters given) {
        return switch (given.type()) {
            case "universal" -> new Listed(Locator.of(Analyzers.UNIVERSAL)::tokens);
            case "standard" -> {
                StandardTokenizer words = new StandardTokenizer();
                words.setMaxTokenLength(longest(given));
                yield words;
            }
            case "classic" -> {
                ClassicTokenizer words = new ClassicTokenizer();
                words.setMaxTokenLength(longest(given));
                yield words;
            }
            case "uax_url_email" -> {
                UAX29URLEmailTokenizer words = new UAX29URLEmailTokenizer();
                words.setMaxTokenLength(longest(given));
                yield words;
            }
            case "icu_tokenizer" -> new ICUTokenizer();
            case "whitespace" -> new WhitespaceTokenizer(longest(given));
            // The analyzer adds the filter that makes the letters small.
            case "letter", "lowercase" -> new LetterTokenizer();
            case "keyword" -> new KeywordTokenizer();
            case "char_group" ->
                CharTokenizer.fromSeparatorCharPredicate(anyOf(given.requiredTexts("tokenize_on_chars"), ""));
            case "ngram", "edge_ngram" -> grams(given);
            case "path_hierarchy" -> paths(given);
            case "pattern" -> {
                Patterns pattern = new Patterns(given, "\\W+");
                int group = given.number("group", -1, -1, pattern.groups());
                yield new Listed(text -> pattern.split(text, group));
            }
            default -> throw Parameters.refusal("the type is not known; the types are " + TYPES);
        };
    }

    private static int longest(Parameters given) {
        return given.number("max_token_length", Limits.MAX_TERM_BYTES, 1, 1 << 20);
    }

    static int shortestGram(Parameters given) {
        return given.number("min_gram", 1, 1, Limits.MAX_TERM_BYTES);
    }

    /** Every length of an n-gram costs a term at each character, and of an edge n-gram only one at each word. */
    static int longestGram(Parameters given) {
        int shortest = shortestGram(given);
        int most = given.type().equals("ngram") ? shortest + Limits.MAX_GRAM_SPREAD : Limits.MAX_TERM_BYTES;
        return given.number("max_gram", Math.max(2, shortest), shortest, most);
    }

    private static Tokenizer grams(Parameters given) {
        List<String> classes = given.texts("token_chars");
        IntPredicate kept = anyOf(classes, given.text("custom_token_chars", ""));
        if (given.type().equals("ngram")) {
            return new NGramTokenizer(shortestGram(given), longestGram(given)) {
                @Override
                protected boolean isTokenChar(int codePoint) {
                    return classes.isEmpty() || kept.test(codePoint);
                }
            };
        }
        return new EdgeNGramTokenizer(shortestGram(given), longestGram(given)) {
            @Override
            protected boolean isTokenChar(int codePoint) {
                return classes.isEmpty() || kept.test(codePoint);
            }
        };
    }

    private static Tokenizer paths(Parameters given) {
        char delimiter = given.character("delimiter", '/');
        char replacement = given.character("replacement", delimiter);
        int skip = given.number("skip", 0, 0, Limits.MAX_TERM_BYTES);
        return given.flag("reverse", false)
                ? new ReversePathHierarchyTokenizer(delimiter, replacement, skip)
                : new PathHierarchyTokenizer(delimiter, replacement, skip);
    }

    /** Takes the names of classes of characters, and single characters. */
    private static IntPredicate anyOf(List<String> classes, String custom) {
        IntPredicate any = _ -> false;
        for (String name : classes) {
            any = any.or(
                    switch (name) {
                        case "letter" -> Character::isLetter;
                        case "digit" -> Character::isDigit;
                        case "whitespace" -> Character::isWhitespace;
                        case "punctuation" ->
                            ofTypes(Character.DASH_PUNCTUATION, Character.OTHER_PUNCTUATION)
                                    .or(ofTypes(
                                            Character.INITIAL_QUOTE_PUNCTUATION, Character.FINAL_QUOTE_PUNCTUATION));
                        case "symbol" -> ofTypes(Character.MATH_SYMBOL, Character.OTHER_SYMBOL);
                        case "custom" -> codePoint -> custom.indexOf(codePoint) >= 0;
                        default -> {
                            String one = name.length() == 1 ? name : name.translateEscapes();
                            if (one.codePoints().count() != 1) {
                                throw Parameters.refusal('"' + name + "\" is neither one character nor letter, digit,"
                                        + " whitespace, punctuation, symbol or custom");
                            }
                            yield codePoint -> codePoint == one.codePointAt(0);
                        }
                    });
        }
        return any;
    }

    private static IntPredicate ofTypes(int first, int last) {
        return codePoint -> Character.getType(codePoint) >= first && Character.getType(codePoint) <= last;
    }

    /** Hands out the tokens that a function finds in the whole text. */
    private static final class Listed extends Tokenizer {
        private final CharTermAttribute term = addAttribute(CharTermAttribute.class);
        private final OffsetAttribute place = addAttribute(OffsetAttribute.class);
        private final Function<String, List<Token>> splitter;
        private Iterator<Token> tokens = Collections.emptyIterator();

        Listed(Function<String, List<Token>> splitter) {
            this.splitter = splitter;
        }

        @Override
        public void reset() throws IOException {
            super.reset();
            tokens = splitter.apply(Patterns.readAll(input)).iterator();
        }

        @Override
        public boolean incrementToken() {
            clearAttributes();
            if (!tokens.hasNext()) {
                tokens = Collections.emptyIterator();
                return false;
            }
            Token token = tokens.next();
            term.append(token.term());
            int start = correctOffset(token.start());
            place.setOffset(start, Math.max(start, correctOffset(token.end())));
            return true;
        }
    }
}
