package dev.dunlin.internal.schema.analysis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Token;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CustomAnalyzerTest {
    private static final List<String> PIECES =
            List.of("a|Bc|ph|the|sofa|new york|Wi-Fi|2| | |/|-|<b>|&amp;|é|ß|😀|中文|'s|\n|\ud83d".split("\\|", -1));

    /** Each chain also meets random text, for which it must keep the promises of {@link TermSink}. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'tokenizer':'standard','filter':['lowercase','stop','porter_stem'] | The Dogs ran | dog@1 ran@2
            'tokenizer':'universal','filter':[{'type':'stemmer','language':'light_german'}] | Häuser_C++ | haus@0 c++@1
            'tokenizer':'lowercase','filter':[{'type':'snowball','language':'French'}] | Chevaux2x | cheval@0 x@1
            'tokenizer':'keyword','filter':['trim','uppercase','reverse'] | ` a b ` | B A@0
            'tokenizer':'whitespace','char_filter':'html_strip' | <p>a&amp;b <i>c</i> | a&b@0 c@1
            'tokenizer':'standard','char_filter':[{'type':'mapping','mappings':['ph => f','_ => \\\\u0020']}] | a_photo | a@0 foto@1
            'tokenizer':'standard','char_filter':[{'type':'pattern_replace','pattern':'(.)-(.)','replacement':'$1$2'}] | 1-2 b | 12@0 b@1
            'tokenizer':{'type':'pattern','pattern':'[-/]'} | a b-c//d | a b@0 c@1 d@2
            'tokenizer':{'type':'pattern','pattern':'<(.)>','group':1} | <a> b <c> | a@0 c@1
            'tokenizer':{'type':'char_group','tokenize_on_chars':['whitespace','-']} | a.b-c d | a.b@0 c@1 d@2
            'tokenizer':{'type':'ngram','min_gram':3,'max_gram':'3','token_chars':['letter']} | abcd e | abc@0 bcd@1
            'tokenizer':{'type':'edge_ngram','max_gram':3,'token_chars':['letter','digit']} | ab 1234 | a@0 ab@1 1@2 12@3 123@4
            'tokenizer':'path_hierarchy' | /a/b | /a@0 /a/b@1
            'tokenizer':'uax_url_email' | to a@b.org | to@0 a@b.org@1
            'tokenizer':'icu_tokenizer','char_filter':'icu_normalizer','filter':'icu_folding' | 北京大学 Élan | 北京@0 大学@1 elan@2
            'tokenizer':'standard','filter':{'type':'icu_transform','id':'Any-Latin'} | дом | dom@0
            'tokenizer':'standard','filter':{'type':'edge_ngram','max_gram':3} | abcd e | a@0 ab@0 abc@0 e@1
            'tokenizer':'standard','filter':{'type':'ngram','min_gram':2} | aaab | aa@0 ab@0
            'tokenizer':'standard','filter':{'type':'asciifolding','preserve_original':true} | é a | e@0 é@0 a@1
            'tokenizer':'standard','filter':['keyword_repeat','kstem'] | dogs cat | dogs@0 cat@1
            'tokenizer':'standard','filter':'shingle' | a b | a@0 a b@0 b@1
            'tokenizer':'whitespace','filter':{'type':'word_delimiter_graph','catenate_all':true} | WiFi x | WiFi@0 Wi@0 Fi@1 x@2
            'tokenizer':'standard','filter':['lowercase',{'type':'synonym_graph','synonyms':['New York => ny']},'stop'] | new york a b | ny@0 b@2
            'tokenizer':'standard','filter':[{'type':'stop','stopwords':['_german_','x']},{'type':'length','max':3}] | und x y long | y@2
            'tokenizer':'standard','filter':['elision',{'type':'truncate','length':3}] | l’avion | avi@0
            'tokenizer':'standard','filter':[{'type':'stemmer_override','rules':['mice => mouse']},'stemmer'] | mice cats | mouse@0 cat@1
            'tokenizer':'standard','filter':{'type':'pattern_replace','pattern':'^0+'} | 007 00 1 | 7@0 1@2
            """)
    void partsGiveTheTermsThatTheirNamesPromise(String definition, String text, String expected) {
        Locator analyzer = locator(definition);
        assertEquals(
                expected,
                analyzer.tokens(text).stream()
                        .map(token -> token.term() + "@" + token.position())
                        .collect(Collectors.joining(" ")));
        checkOnRandomText(analyzer, 100, definition);
    }

    /** A filter that throws would stop an index's writes. */
    @Test
    void anyChainTakesAnyText() {
        List<String> charFilters = List.of(
                "'html_strip'",
                "'icu_normalizer'",
                "{'type':'mapping','mappings':['ph=>','a=>x-y z']}",
                "{'type':'pattern_replace','pattern':'[a-]|$','replacement':'1-B '}",
                "{'type':'pattern_replace','pattern':'[^a]'}");
        List<String> tokenizers = List.of(
                "universal",
                "standard",
                "whitespace",
                "keyword",
                "ngram",
                "path_hierarchy",
                "pattern",
                "icu_tokenizer");
        List<String> filters = List.of(
                "'stop'",
                "'shingle'",
                "'ngram'",
                "'edge_ngram'",
                "'cjk_bigram'",
                "'icu_folding'",
                "'reverse'",
                "'trim'",
                "'keyword_repeat'",
                "'stemmer'",
                "'kstem'",
                "'word_delimiter'",
                "'elision'",
                "'apostrophe'",
                "'limit'",
                "'snowball'",
                "{'type':'word_delimiter_graph','catenate_all':true,'preserve_original':true}",
                "{'type':'synonym_graph','synonyms':['a, new york, the sofa']}",
                "{'type':'pattern_replace','pattern':'a'}");
        for (int seed = 0; seed < 150; seed++) {
            Random random = new Random(seed);
            String definition = "'char_filter':[%s],'tokenizer':'%s','filter':[%s]"
                    .formatted(
                            some(random, charFilters, 3),
                            tokenizers.get(random.nextInt(tokenizers.size())),
                            some(random, filters, 4));
            checkOnRandomText(locator(definition), 12, definition);
        }
    }

    private static String some(Random random, List<String> parts, int bound) {
        return random.ints(random.nextInt(bound), 0, parts.size())
                .mapToObj(parts::get)
                .collect(Collectors.joining(","));
    }

    private static void checkOnRandomText(Locator analyzer, int texts, String definition) {
        for (int seed = 0; seed < texts; seed++) {
            String random = new Random(seed)
                    .ints(seed, 0, PIECES.size())
                    .mapToObj(PIECES::get)
                    .collect(Collectors.joining());
            Set<String> seen = new HashSet<>();
            int last = -1;
            for (Token token : assertDoesNotThrow(() -> analyzer.tokens(random), definition)) {
                assertTrue(token.position() > last || (token.position() == last && ((Analyzer) analyzer).stacks()));
                assertTrue(seen.add(token.position() + " " + token.term()));
                assertTrue(!token.term().isEmpty() && token.term().getBytes(UTF_8).length <= Limits.MAX_TERM_BYTES);
                assertTrue(0 <= token.start() && token.start() <= token.end() && token.end() <= random.length());
                last = token.position();
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'filter':'lowercase' | "tokenizer" is missing
            'tokenizer':'standard','filters':[] | no parameter is named "filters"
            'tokenizer':'standrd' | in the tokenizer "standrd", the type is not known
            'tokenizer':{'type':'ngram','min_gram':3,'max_gram':2} | "max_gram" must be a whole number from 3 to 19
            'tokenizer':{'type':'pattern','pattern':'('} | Unclosed group
            'tokenizer':'standard','filter':{'type':'pattern_replace','pattern':'a','replacement':'$1'} | No group 1
            'tokenizer':'standard','filter':{'type':'stop','stopwords_path':'list.txt'} | no analyzer may read one
            'tokenizer':'standard','filter':{'type':'stop','stopwords':'_klingon_'} | no list of stop words
            'tokenizer':'standard','filter':{'type':'stemmer','language':'klingon'} | no stemmer is named
            'tokenizer':'standard','filter':'hunspell' | the type is not known
            'tokenizer':'standard','char_filter':{'type':'mapping','mappings':['a']} | has no =>
            """)
    void aMistakeIsRefusedByName(String definition, String message) {
        String refusal = String.valueOf(
                assertThrows(DunlinException.class, () -> locator(definition)).getMessage());
        assertTrue(refusal.startsWith("the analyzer \"mine\"") && refusal.contains(message), refusal);
    }

    @Test
    void aPatternThatBacktracksOrRecursesWithoutEndMatchesNothing() {
        String text = "a".repeat(60) + "!";
        assertEquals(
                text,
                locator("'tokenizer':{'type':'pattern','pattern':'(.*a){20}x'}")
                        .tokens(text)
                        .getFirst()
                        .term());
        assertEquals(
                1,
                locator("'tokenizer':{'type':'pattern','pattern':'(a|bc)*x'}")
                        .tokens("abc".repeat(50_000))
                        .size());
    }

    @Test
    void tokensArePlacedInTheTextAsItWasWritten() {
        String text = "<b>x</b> 1--2 photo";
        Locator analyzer = locator("'tokenizer':'universal','char_filter':['html_strip',"
                + "{'type':'pattern_replace','pattern':'-+'},{'type':'mapping','mappings':['ph=>f']}]");
        assertEquals(
                List.of("x</b>", "1--2", "photo"),
                analyzer.tokens(text).stream()
                        .map(token -> text.substring(token.start(), token.end()))
                        .toList());
    }

    private static Locator locator(String definition) {
        Schema schema = Schema.empty().withAnalysis(("{'analyzer':{'mine':{" + definition + "}}}").replace('\'', '"'));
        return Locator.of(new Definitions(schema).resolve("mine"));
    }
}
