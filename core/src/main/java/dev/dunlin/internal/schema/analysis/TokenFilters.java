package dev.dunlin.internal.schema.analysis;

import static org.apache.lucene.analysis.miscellaneous.WordDelimiterGraphFilter.CATENATE_ALL;
import static org.apache.lucene.analysis.miscellaneous.WordDelimiterGraphFilter.CATENATE_NUMBERS;
import static org.apache.lucene.analysis.miscellaneous.WordDelimiterGraphFilter.CATENATE_WORDS;
import static org.apache.lucene.analysis.miscellaneous.WordDelimiterGraphFilter.GENERATE_NUMBER_PARTS;
import static org.apache.lucene.analysis.miscellaneous.WordDelimiterGraphFilter.GENERATE_WORD_PARTS;
import static org.apache.lucene.analysis.miscellaneous.WordDelimiterGraphFilter.PRESERVE_ORIGINAL;
import static org.apache.lucene.analysis.miscellaneous.WordDelimiterGraphFilter.SPLIT_ON_CASE_CHANGE;
import static org.apache.lucene.analysis.miscellaneous.WordDelimiterGraphFilter.SPLIT_ON_NUMERICS;
import static org.apache.lucene.analysis.miscellaneous.WordDelimiterGraphFilter.STEM_ENGLISH_POSSESSIVE;

import com.ibm.icu.text.Normalizer2;
import com.ibm.icu.text.Transliterator;
import dev.dunlin.internal.base.util.Limits;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.lucene.analysis.CharArraySet;
import org.apache.lucene.analysis.LowerCaseFilter;
import org.apache.lucene.analysis.StopFilter;
import org.apache.lucene.analysis.TokenStream;
import org.apache.lucene.analysis.ar.ArabicNormalizationFilter;
import org.apache.lucene.analysis.cjk.CJKBigramFilter;
import org.apache.lucene.analysis.cjk.CJKWidthFilter;
import org.apache.lucene.analysis.classic.ClassicFilter;
import org.apache.lucene.analysis.compound.DictionaryCompoundWordTokenFilter;
import org.apache.lucene.analysis.core.DecimalDigitFilter;
import org.apache.lucene.analysis.core.UpperCaseFilter;
import org.apache.lucene.analysis.de.GermanNormalizationFilter;
import org.apache.lucene.analysis.el.GreekLowerCaseFilter;
import org.apache.lucene.analysis.en.KStemFilter;
import org.apache.lucene.analysis.en.PorterStemFilter;
import org.apache.lucene.analysis.fa.PersianNormalizationFilter;
import org.apache.lucene.analysis.fr.FrenchAnalyzer;
import org.apache.lucene.analysis.ga.IrishLowerCaseFilter;
import org.apache.lucene.analysis.hi.HindiNormalizationFilter;
import org.apache.lucene.analysis.icu.ICUFoldingFilter;
import org.apache.lucene.analysis.icu.ICUNormalizer2Filter;
import org.apache.lucene.analysis.icu.ICUTransformFilter;
import org.apache.lucene.analysis.in.IndicNormalizationFilter;
import org.apache.lucene.analysis.miscellaneous.ASCIIFoldingFilter;
import org.apache.lucene.analysis.miscellaneous.KeepWordFilter;
import org.apache.lucene.analysis.miscellaneous.KeywordRepeatFilter;
import org.apache.lucene.analysis.miscellaneous.LengthFilter;
import org.apache.lucene.analysis.miscellaneous.LimitTokenCountFilter;
import org.apache.lucene.analysis.miscellaneous.ScandinavianFoldingFilter;
import org.apache.lucene.analysis.miscellaneous.ScandinavianNormalizationFilter;
import org.apache.lucene.analysis.miscellaneous.SetKeywordMarkerFilter;
import org.apache.lucene.analysis.miscellaneous.StemmerOverrideFilter;
import org.apache.lucene.analysis.miscellaneous.TrimFilter;
import org.apache.lucene.analysis.miscellaneous.TruncateTokenFilter;
import org.apache.lucene.analysis.miscellaneous.WordDelimiterGraphFilter;
import org.apache.lucene.analysis.ngram.EdgeNGramTokenFilter;
import org.apache.lucene.analysis.ngram.NGramTokenFilter;
import org.apache.lucene.analysis.reverse.ReverseStringFilter;
import org.apache.lucene.analysis.shingle.ShingleFilter;
import org.apache.lucene.analysis.sr.SerbianNormalizationFilter;
import org.apache.lucene.analysis.synonym.SynonymGraphFilter;
import org.apache.lucene.analysis.synonym.SynonymMap;
import org.apache.lucene.analysis.tr.ApostropheFilter;
import org.apache.lucene.analysis.tr.TurkishLowerCaseFilter;
import org.apache.lucene.analysis.util.ElisionFilter;
import org.apache.lucene.util.CharsRef;
import org.apache.lucene.util.CharsRefBuilder;
import org.jspecify.annotations.Nullable;

/** Lucene's token filters, under the names and parameters that OpenSearch gives them. */
final class TokenFilters {
    private TokenFilters() {}

    /** Returns whether a filter may give several terms at one position. */
    static boolean stacks(Parameters given) {
        return switch (given.type()) {
            case "asciifolding" -> given.flag("preserve_original", false);
            case "cjk_bigram",
                    "dictionary_decompounder",
                    "edge_ngram",
                    "keyword_repeat",
                    "ngram",
                    "shingle",
                    "synonym",
                    "synonym_graph",
                    "word_delimiter",
                    "word_delimiter_graph" -> true;
            default -> false;
        };
    }

    /** Returns a filter that only respells letters, and so applies to a part of a word too, or null for another type. */
    static @Nullable UnaryOperator<TokenStream> normalizing(Parameters given) {
        return switch (given.type()) {
            case "lowercase" ->
                switch (given.choice("language", "", "", "greek", "irish", "turkish")) {
                    case "greek" -> GreekLowerCaseFilter::new;
                    case "irish" -> IrishLowerCaseFilter::new;
                    case "turkish" -> TurkishLowerCaseFilter::new;
                    default -> LowerCaseFilter::new;
                };
            case "uppercase" -> UpperCaseFilter::new;
            case "asciifolding" -> {
                boolean both = given.flag("preserve_original", false);
                yield tokens -> new ASCIIFoldingFilter(tokens, both);
            }
            case "icu_folding" -> ICUFoldingFilter::new;
            case "icu_normalizer" -> {
                Normalizer2 form = CharFilters.normalizer(given);
                yield tokens -> new ICUNormalizer2Filter(tokens, form);
            }
            case "icu_transform" -> {
                boolean forward =
                        given.choice("dir", "forward", "forward", "reverse").equals("forward");
                Transliterator rules = Transliterator.getInstance(
                        given.text("id"), forward ? Transliterator.FORWARD : Transliterator.REVERSE);
                yield tokens -> new ICUTransformFilter(tokens, rules);
            }
            case "cjk_width" -> CJKWidthFilter::new;
            case "decimal_digit" -> DecimalDigitFilter::new;
            case "arabic_normalization" -> ArabicNormalizationFilter::new;
            case "german_normalization" -> GermanNormalizationFilter::new;
            case "hindi_normalization" -> HindiNormalizationFilter::new;
            case "indic_normalization" -> IndicNormalizationFilter::new;
            case "persian_normalization" -> PersianNormalizationFilter::new;
            case "serbian_normalization" -> SerbianNormalizationFilter::new;
            case "scandinavian_folding" -> ScandinavianFoldingFilter::new;
            case "scandinavian_normalization" -> ScandinavianNormalizationFilter::new;
            default -> null;
        };
    }

    /** Adds a filter to a stream. The function gives a text's terms as they reach this filter. */
    static TokenStream add(Parameters given, TokenStream in, Function<String, List<String>> termsSoFar) {
        UnaryOperator<TokenStream> normalizing = normalizing(given);
        if (normalizing != null) {
            return normalizing.apply(in);
        }
        return switch (given.type()) {
            case "apostrophe" -> new ApostropheFilter(in);
            case "classic" -> new ClassicFilter(in);
            case "reverse" -> new ReverseStringFilter(in);
            case "trim" -> new TrimFilter(in);
            case "keyword_repeat" -> new KeywordRepeatFilter(in);
            case "kstem" -> new KStemFilter(in);
            case "porter_stem" -> new PorterStemFilter(in);
            // The analyzer does both for every chain.
            case "flatten_graph", "remove_duplicates" -> in;
            case "stemmer", "snowball" -> Stemmers.add(given.type(), Stemmers.nameIn(given), in);
            case "stemmer_override" -> overrides(given, in);
            case "keyword_marker" ->
                new SetKeywordMarkerFilter(in, given.words("keywords", given.flag("ignore_case", false)));
            case "stop" -> new StopFilter(in, stopWords(given));
            case "keep" -> new KeepWordFilter(in, given.words("keep_words", given.flag("keep_words_case", false)));
            case "elision" ->
                new ElisionFilter(
                        in,
                        given.has("articles")
                                ? given.words("articles", given.flag("articles_case", false))
                                : FrenchAnalyzer.DEFAULT_ARTICLES);
            case "length" -> new LengthFilter(in, count(given, "min", 0), count(given, "max", Integer.MAX_VALUE));
            case "limit" -> new LimitTokenCountFilter(in, count(given, "max_token_count", 1), true);
            case "truncate" -> TruncateTokenFilter.truncateAfterCodePoints(in, count(given, "length", 10));
            case "pattern_replace" -> {
                Patterns pattern = new Patterns(given, null);
                yield pattern.replaceInTokens(in, pattern.replacement(given), given.flag("all", true));
            }
            case "ngram" ->
                new NGramTokenFilter(
                        in,
                        Tokenizers.shortestGram(given),
                        Tokenizers.longestGram(given),
                        given.flag("preserve_original", false));
            case "edge_ngram" ->
                new EdgeNGramTokenFilter(
                        in,
                        Tokenizers.shortestGram(given),
                        Tokenizers.longestGram(given),
                        given.flag("preserve_original", false));
            case "cjk_bigram" -> new CJKBigramFilter(in, -1, given.flag("output_unigrams", false));
            case "shingle" -> shingles(given, in);
            case "dictionary_decompounder" ->
                new DictionaryCompoundWordTokenFilter(
                        in,
                        given.words("word_list", true),
                        count(given, "min_word_size", 5),
                        count(given, "min_subword_size", 2),
                        count(given, "max_subword_size", 15),
                        given.flag("only_longest_match", false));
            case "word_delimiter", "word_delimiter_graph" -> wordParts(given, in);
            case "synonym", "synonym_graph" -> synonyms(given, in, termsSoFar);
            default ->
                throw Parameters.refusal("the type is not known; the manual's page on analyzers lists the types");
        };
    }

    private static int count(Parameters given, String name, int usual) {
        return given.number(name, usual, 0, Integer.MAX_VALUE);
    }

    private static CharArraySet stopWords(Parameters given) {
        CharArraySet words = new CharArraySet(0, given.flag("ignore_case", false));
        for (String word : given.has("stopwords") ? given.texts("stopwords") : List.of("_english_")) {
            if (!word.matches("_[a-z]+_")) {
                words.add(word);
            } else if (!word.equals("_none_")) {
                words.addAll(LuceneChains.stopWords(word.substring(1, word.length() - 1)));
            }
        }
        return words;
    }

    private static TokenStream overrides(Parameters given, TokenStream in) {
        StemmerOverrideFilter.Builder stems = new StemmerOverrideFilter.Builder();
        for (String rule : given.requiredTexts("rules")) {
            String[] sides = CharFilters.sides(rule);
            for (String word : sides[0].split(",", -1)) {
                stems.add(word.strip(), sides[1]);
            }
        }
        try {
            return new StemmerOverrideFilter(in, stems.build());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static TokenStream shingles(Parameters given, TokenStream in) {
        int shortest = given.number("min_shingle_size", 2, 2, Limits.MAX_GRAM_SPREAD);
        ShingleFilter shingles = new ShingleFilter(
                in, shortest, given.number("max_shingle_size", shortest, shortest, Limits.MAX_GRAM_SPREAD));
        shingles.setOutputUnigrams(given.flag("output_unigrams", true));
        shingles.setOutputUnigramsIfNoShingles(given.flag("output_unigrams_if_no_shingles", false));
        shingles.setTokenSeparator(given.text("token_separator", " "));
        shingles.setFillerToken(given.text("filler_token", "_"));
        return shingles;
    }

    private static TokenStream wordParts(Parameters given, TokenStream in) {
        int flags = (given.flag("generate_word_parts", true) ? GENERATE_WORD_PARTS : 0)
                | (given.flag("generate_number_parts", true) ? GENERATE_NUMBER_PARTS : 0)
                | (given.flag("catenate_words", false) ? CATENATE_WORDS : 0)
                | (given.flag("catenate_numbers", false) ? CATENATE_NUMBERS : 0)
                | (given.flag("catenate_all", false) ? CATENATE_ALL : 0)
                | (given.flag("preserve_original", false) ? PRESERVE_ORIGINAL : 0)
                | (given.flag("split_on_case_change", true) ? SPLIT_ON_CASE_CHANGE : 0)
                | (given.flag("split_on_numerics", true) ? SPLIT_ON_NUMERICS : 0)
                | (given.flag("stem_english_possessive", true) ? STEM_ENGLISH_POSSESSIVE : 0);
        return new WordDelimiterGraphFilter(in, flags, new CharArraySet(given.texts("protected_words"), false));
    }

    private static TokenStream synonyms(Parameters given, TokenStream in, Function<String, List<String>> termsSoFar) {
        boolean expand = given.flag("expand", true);
        // An entry of which the chain leaves nothing is always passed over.
        given.flag("lenient", true);
        SynonymMap.Builder builder = new SynonymMap.Builder(true);
        for (Synonyms.Rule rule : Synonyms.parse(given.requiredTexts("synonyms"))) {
            List<CharsRef> targets = joined(rule.to(), termsSoFar);
            for (CharsRef source : joined(rule.from(), termsSoFar)) {
                targets.stream()
                        .limit(expand || rule.replaces() ? targets.size() : 1)
                        .forEach(target -> builder.add(source, target, false));
            }
        }
        try {
            SynonymMap map = builder.build();
            return map.fst == null ? in : new SynonymGraphFilter(in, map, false);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static List<CharsRef> joined(List<String> entries, Function<String, List<String>> termsSoFar) {
        return entries.stream()
                .map(termsSoFar)
                .filter(terms -> !terms.isEmpty())
                .map(terms -> SynonymMap.Builder.join(terms.toArray(String[]::new), new CharsRefBuilder()))
                .toList();
    }
}
