package dev.dunlin;

import static dev.dunlin.model.StructuredQuery.bool;
import static dev.dunlin.model.StructuredQuery.functionScore;
import static dev.dunlin.model.StructuredQuery.ids;
import static dev.dunlin.model.StructuredQuery.match;
import static dev.dunlin.model.StructuredQuery.matchAll;
import static dev.dunlin.model.StructuredQuery.matchPhrasePrefix;
import static dev.dunlin.model.StructuredQuery.queryString;
import static dev.dunlin.model.StructuredQuery.term;
import static dev.dunlin.model.StructuredQuery.terms;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.FacetCount;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.ScoreFunction;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.StructuredQuery;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the model tests leave out: the grammar of a query string, undeclared fields, refusals, limits and deletes. */
class StructuredQueryTest {
    private static Dunlin dunlin;
    private static Index index;

    @BeforeAll
    static void fill(@TempDir Path folder) {
        dunlin = Dunlin.open(folder);
        Schema schema = Schema.empty().with("day", FieldType.DATE).withSynonyms(List.of("cocoa, hot chocolate"));
        index = dunlin.createIndex("shop", IndexOptions.defaults().withSchema(schema));
        List<String> documents = List.of(
                "{'name':'Green tea','shop':'North Road','price':4,'new':true,'day':'2020-03-01'}",
                "{'name':'Black tea with milk','shop':'North Road','price':3.5,'new':false,'boost':'high'}",
                "{'name':'Hot chocolate','shop':'Quay','price':-1}",
                "{'name':'Milk'}");
        for (int i = 0; i < documents.size(); i++) {
            index.put(Document.of("" + (char) ('a' + i), json(documents.get(i))));
        }
    }

    @AfterAll
    static void close() {
        dunlin.close();
    }

    private static String json(String text) {
        return text.replace('\'', '"');
    }

    private static String found(Object query) {
        return index.search(query.toString()).hits().stream()
                .map(Hit::id)
                .sorted()
                .collect(Collectors.joining());
    }

    private static void assertRefused(Kind kind, String message, Executable call) {
        DunlinException refusal = assertThrows(DunlinException.class, call);
        assertTrue(refusal.getMessage().contains(message), refusal.getMessage());
        assertEquals(kind, refusal.kind());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            {'term':{'shop.keyword':'North Road'}}                                  | ab
            {'term':{'name':'Green'}}                                               |
            {'term':{'shop.keyword':{'value':'QUAY','case_insensitive':true}}}      | c
            {'terms':{'shop.keyword':['Quay','quay']}}                              | c
            {'terms':{'price':[3.5,4,'x']}}                                         | ab
            {'terms':{'boost':['high']}}                                            | b
            {'exists':{'field':'shop.keyword'}}                                     | abc
            {'match':{'boost':'high'}}                                              | b
            {'terms':{'day':['2020-03','2021']}}                                    | a
            {'wildcard':{'shop.keyword':'N* R?ad'}}                                 | ab
            {'match':{'name':'cocoa'}}                                              | c
            {'match':{'name':{'query':'teas','analyzer':'english'}}}                | ab
            {'match':{'name':'?!'}}                                                 |
            {'match':{'name':{'query':'?!','zero_terms_query':'all'}}}              | abcd
            {'match':{'day':{'query':'tea','lenient':true}}}                        |
            {'multi_match':{'query':4}}                                             | a
            {'multi_match':{'query':'quay green'}}                                  | ac
            {'range':{'price':{'from':3.5,'include_lower':false,'to':null}}}        | a
            {'match':{'name':{'query':'black tea milk','minimum_should_match':'1<-1 5<10%'}}} | b
            """)
    void aQueryFindsWhatOpenSearchDoes(String query, String expected) {
        assertEquals(Objects.toString(expected, ""), found(json(query)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            green milk                      | abd | ''
            milk OR green AND tea           | a   | a
            green OR chocolate              | ac  | ac
            tea NOT milk                    | a   | a
            -tea                            | cd  | cd
            tea AND ...                     | ab  | ab
            "tea green"~2                   | a   | a
            GR?EN* /ch.*/                   | ac  | ''
            blakc~1 price:<4                | bc  | b
            price:{3.5 TO *] _exists_:new   | ab  | a
            shop.keyword:North\\ Road^2     | ab  | ab
            *:*                             | abcd | abcd
            """)
    void aQueryStringHasLucenesGrammar(String text, String byOr, String byAnd) {
        assertEquals(byOr, found(queryString(text, "name")));
        assertEquals(byAnd, found(queryString(text, "name").withAllWords()));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'bool':{'must':[{'match_all':{}},{'match':{'name':{'query':'a','cutoff':1}}}]}} | bool.must[1].match.name has the parameter "cutoff"
            {'span_near':{}}                                          | span_near is not a supported kind of query
            {'match_all':{},'size':1}                                 | must name one kind of query, not "match_all" and "size"
            {'match_all':{'_name':'x'}}                               | match_all has the parameter "_name"
            {'match_all':[]}                                          | match_all must be an object
            {'match':{'name':'a','shop':'b'}}                         | match must name one field
            {'term':{'name':['a']}}                                   | term.name must be a string, a number or a boolean
            {'term':{'name':'a','name':'b'}}                          | term.name is given more than once
            {'term':{'name':{'value':'a','boost':-1}}}                | term.name.boost must be a number from 0
            {'term':{'name':'\\ud800'}}                               | half of a surrogate pair
            {'term':{'day':'soon'}}                                   | field "day" is of type date
            {'terms':{'name':{'index':'other'}}}                      | a look-up in another document is not supported
            {'range':{'price':{'gt':1,'gte':2}}}                      | range.price.gte is a second bound
            {'regexp':{'name':'(a'}}                                  | regexp.name expected ')'
            {'regexp':{'name':'((a{999}){999}){999}'}}                | repeats too much
            {'regexp':{'name':'a?{3000}'}}                            | repeats too much
            {'regexp':{'name':'@{5000}'}}                             | repeats too much
            {'regexp':{'name':'[ab]*a[ab]{40}'}}                      | too complex
            {'match_phrase':{'name':{'query':'a','fuzziness':1}}}     | cannot be used with phrases
            {'query_string':{'query':'a AND (b'}}                     | at character 9 has a bracket that is never closed
            {'function_score':{'script_score':{}}}                    | has the parameter "script_score"
            {'function_score':{'gauss':{'day':{'scale':'1 week'}}}}   | is no time such as 10d
            {'match_all':{}} AND tea                                  | bad JSON at line 1
            {'match_all':{}}{}                                        | goes on after its JSON object
            """)
    void whatIsNotSupportedIsRefusedByNameAndPlace(String query, String message) {
        assertRefused(Kind.BAD_QUERY, message, () -> index.search(json(query)));
    }

    @Test
    void deepOrHugeQueriesAreRefused() {
        Map.of(
                        "{'bool':{'must':".repeat(100_000),
                        "64 nested clauses",
                        "{'bool':{'must':".repeat(70) + "{'match_all':{}}" + "}}".repeat(70),
                        "64 nested clauses",
                        "{'query_string':{'query':'" + "(".repeat(100_000) + "'}}",
                        "64 nested clauses",
                        "{'bool':{'must':[" + "{'match_all':{}},".repeat(5000) + "1]}}",
                        "4096 clauses",
                        "{'ids':{'values':[" + "1,".repeat(300_000),
                        "262144 values",
                        "{'ids':" + " ".repeat(17 << 20),
                        "16777216 bytes",
                        "{'bool':{'boost':1e9,'must':{'match_all':{'boost':1e9}}}}",
                        "a boost, times those around it")
                .forEach((query, message) ->
                        assertRefused(Kind.LIMIT_EXCEEDED, message, () -> index.search(json(query))));
    }

    @Test
    void aListMayHaveAHundredThousandValues() {
        List<String> values =
                IntStream.range(4, 100_004).mapToObj(Integer::toString).toList();
        assertEquals("a", found(terms("price", values)));
        assertEquals(
                "d", found(ids(Stream.concat(values.stream(), Stream.of("d")).toList())));
    }

    @Test
    void aFunctionFailsOnlyIfADocumentWithoutAScoreMatches() {
        StructuredQuery byPrice = functionScore(matchAll(), ScoreFunction.fieldValue("price"));
        assertEquals(
                4,
                index.search(bool().must(byPrice).filter(match("name", "tea")))
                        .hits()
                        .getFirst()
                        .score());
        for (String negativeOrMissing : List.of("c", "d")) {
            assertRefused(
                    Kind.BAD_QUERY,
                    "has no score for one of the matches",
                    () -> index.search(bool().must(byPrice).filter(ids(List.of("a", negativeOrMissing)))));
        }
    }

    @Test
    void oneOccurrenceIsNotBothAWordAndThePrefixAfterIt() {
        assertEquals("", found(matchPhrasePrefix("name", "milk mi").withSlop(3)));
        assertEquals("b", found(matchPhrasePrefix("name", "black mi").withSlop(3)));
    }

    @Test
    void snippetsMarkWhatAStructuredQueryFound() {
        SearchRequest request =
                SearchRequest.of(matchPhrasePrefix("name", "green t")).withSnippets(1, 50);
        assertEquals(
                "Green tea",
                index.search(request).hits().getFirst().snippets().getFirst().text());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'bool':{}}                                                            | write match_all
            {'match':{'name':'green tea'}}                                         | give an operator
            {'match':{'name':{'query':'?!','zero_terms_query':'all'}}}             | analyzes to nothing
            {'bool':{'must':{'match':{'name':'tea'}},'should':{'term':{'new':true}}}} | would be ignored
            {'bool':{'must_not':{'term':{'name':'Green'}}}}                        | is no term of that text field
            {'bool':{'must_not':{'term':{'nmae':'green'}}}}                        | "nmae"
            {'bool':{'must_not':{'terms':{'nmae':['green']}}}}                     | "nmae"
            {'bool':{'must_not':{'prefix':{'nmae':'g'}}}}                          | "nmae"
            {'bool':{'must_not':{'terms':{'price':['4 EUR']}}}}                    | holds numbers
            {'bool':{'must_not':{'ids':{'values':[]}}}}                            | there are none
            {'bool':{'must_not':{'prefix':{'name':'Gr'}}}}                         | use a keyword field
            {'bool':{'must_not':{'query_string':{'query':' '}}}}                   | a negated clause is empty
            {'bool':{'must_not':{'dis_max':{'queries':[]}}}}                       | a negated clause is empty
            {'wildcard':{'shop.keyword':'**'}}                                     | has an empty value
            {'prefix':{'shop.keyword':''}}                                         | has an empty value
            {'range':{'price':{'gt':9,'lt':1}}}                                    | is an empty range
            {'range':{'price':{'gt':null}}}                                        | has no bound
            {'fuzzy':{'name':'tea'}}                                               | depend on other documents
            {'multi_match':{'query':'tea'}}                                        | name each one
            {'query_string':{'query':'name:tea new:true'}}                         | needs an operator
            """)
    void aDoubtfulDeleteIsRefused(String query, String message) {
        assertRefused(Kind.BAD_QUERY, message, () -> index.deleteByQuery(json(query)));
        assertEquals(4, index.count(matchAll()));
    }

    @Test
    void aDeleteRemovesItsMatchesForGood(@TempDir Path folder) {
        try (Dunlin own = Dunlin.open(folder)) {
            Index shop = own.createIndex("shop", IndexOptions.defaults());
            List.of("a", "b", "c").forEach(id -> shop.put(Document.of(id, json("{'name':'tea " + id + "'}"))));
            assertEquals(2, shop.deleteByQuery(bool().must(term("name", "tea")).mustNot(ids(List.of("b")))));
        }
        try (Dunlin own = Dunlin.open(folder)) {
            assertEquals(1, own.index("shop").count(matchAll()));
        }
    }

    @Test
    void aCollapsedSearchHasNoCursors() {
        SearchRequest request = SearchRequest.of(matchAll()).withCollapse("shop");
        assertEquals(
                List.of("a", "c", "d"),
                index.search(request).hits().stream().map(Hit::id).toList());
        assertRefused(Kind.BAD_REQUEST, "page it by offset", () -> index.search(request.withCursors(true)));
    }

    @Test
    void listsAndFunctionsFindTheNumbersOfAColumnWithoutOrder() {
        Index numbers = dunlin.createIndex("unordered", IndexOptions.defaults());
        Map<Integer, String> odd = Map.of(1, "0.5", 700, "9007199254740993", 900, "0.5");
        numbers.write(IntStream.range(0, 1000)
                .mapToObj(i -> Write.put(Document.of("" + i, "{\"n\":" + odd.getOrDefault(i, "7") + "}")))
                .toList());
        assertEquals(
                List.of("1", "700", "900"),
                idsOf(numbers, SearchRequest.of(json("{'terms':{'n':[0.5,8,9007199254740993]}}"))));
        String byValue = json("{'function_score':{'field_value_factor':{'field':'n'}}}");
        assertEquals(List.of("700"), idsOf(numbers, SearchRequest.of(byValue).withLimit(1)));
    }

    private static List<String> idsOf(Index searched, SearchRequest request) {
        return searched.search(request).hits().stream().map(Hit::id).toList();
    }

    @Test
    void aFacetCountsZeroAmongFloatsOnce() {
        Index numbers = dunlin.createIndex("floats", IndexOptions.defaults());
        numbers.write(IntStream.range(0, 200)
                .mapToObj(i -> Write.put(Document.of("" + i, "{\"n\":" + (i - 100) / 7.0 + "}")))
                .toList());
        numbers.merge();
        numbers.put(Document.of("late", "{\"n\":0}"));
        assertEquals(
                List.of(new FacetCount(0L, 2)),
                numbers.search(SearchRequest.of("*").withFacet("n", 1)).facets().get("n"));
    }

    /** Among floats, zero lies next to the key of -0.0. Fractions beside integers past 2^53 have keys without any order. */
    @ParameterizedTest
    @CsvSource({"zero, 0, -0.123456789, 0.5", "mixed, 7, 0.5, 9007199254740993"})
    void aLargeGroupOfAnyNumberIsLeftOutOfLaterRounds(String name, String usual, String second, String third) {
        Index numbers = dunlin.createIndex(name, IndexOptions.defaults());
        numbers.write(IntStream.range(0, 1102)
                .mapToObj(i -> Document.of("" + i, "{\"n\":" + (i < 1100 ? usual : i == 1100 ? second : third) + "}"))
                .<Write>map(Write::put)
                .toList());
        SearchRequest request = SearchRequest.of("*").withCollapse("n").withTimeout(Duration.ofSeconds(10));
        assertEquals(List.of("0", "1100", "1101"), idsOf(numbers, request));
    }
}
