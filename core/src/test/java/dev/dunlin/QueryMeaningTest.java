package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.QueryText;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Write;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A query is understood or refused, and a delete removes no more than it says. */
class QueryMeaningTest {
    private static final IndexOptions OPTIONS =
            IndexOptions.defaults().withAnalyzer("english").withSchema(Schema.parse("""
            {"fields": {"name": {"type": "text", "analyzer": "standard"}, "tag": "keyword", "day": "date", "n": "integer"}}"""));

    @TempDir
    static Path folder;

    private static Dunlin dunlin;
    private static Index reports;

    @BeforeAll
    static void open() {
        dunlin = Dunlin.open(folder);
        reports = reports("reports");
    }

    @AfterAll
    static void close() {
        dunlin.close();
    }

    private static Index reports(String name) {
        Instant now = Instant.now();
        return index(
                name,
                OPTIONS,
                "'dept':'IT','t':'old','title':'library for python','status':'keep','size':2000,'tag':'9','n':1,'day':'"
                        + now + "','ts':'" + now + "'",
                "'dept':'HR','t':'old','title':'the calculator','name':'vitamin c','ip':'10.1.2.3','flag':true,'day':'"
                        + now.minus(Duration.ofDays(10)) + "'",
                "'dept':'Sales','t':'old','title':'running cat','name':'vitamin a','id':'other','trace':'x',"
                        + "'day':'2020-05-17T10:00:00Z'",
                "'dept':'Sales','t':'new','name':'python library','author':{'name':'ann'},'tag':'cart'");
    }

    /** The documents' ids are a, b, c and so on. */
    private static Index index(String name, IndexOptions options, String... members) {
        Index index = dunlin.createIndex(name, options);
        List<Write> puts = new ArrayList<>();
        for (String each : members) {
            puts.add(
                    Write.put(Document.of(Character.toString('a' + puts.size()), "{" + each.replace('\'', '"') + "}")));
        }
        index.write(puts);
        return index;
    }

    private static String ids(Index index, String query) {
        SearchResult result = index.search(SearchRequest.of(query));
        assertEquals(
                result.hits().size(),
                index.search(SearchRequest.of(query).withLimit(0)).total().orElseThrow(),
                query);
        return result.hits().stream().map(Hit::id).sorted().collect(Collectors.joining());
    }

    @Test
    void aDeleteRefusesAValueThatWouldBeReadAsAnother() {
        Index index = index("values", IndexOptions.defaults(), "'lang':'C++','p':'12.50'", "'lang':'C','p':3,'n':-5");
        assertEquals(1, index.dryRunDelete("lang:C++").total().orElseThrow());
        assertEquals(0, index.dryRunDelete("lang:\"C#\"").total().orElseThrow());
        assertRefused("loses its signs", () -> index.deleteByQuery("lang:C-"));
        Index standard = index("signs", IndexOptions.defaults().withAnalyzer("standard"), "'lang':'C++'", "'lang':'C'");
        assertRefused("loses its signs", () -> standard.deleteByQuery("lang:C++"));
        assertRefused("loses its signs", () -> standard.deleteByQuery("lang:\"C#\""));
        assertRefused("is no number", () -> index.deleteByQuery("NOT p:1..20"));
        assertRefused("[12.5 TO 12.5]", () -> index.deleteByQuery("NOT p:12.5"));
        assertRefused("is one id", () -> index.deleteByQuery("NOT _id:a,b"));
        assertEquals(1, index.dryRunDelete("n:-5").total().orElseThrow());
        assertEquals(1, index.deleteByQuery("NOT p:[12.5 TO 12.5]"));
        assertEquals("a", ids(index, "*"));
    }

    private static void assertRefused(String reason, Executable request) {
        DunlinException refusal = assertThrows(DunlinException.class, request);
        assertEquals(DunlinException.Kind.BAD_QUERY, refusal.kind());
        assertTrue(refusal.getMessage().contains(reason), refusal.getMessage());
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            +title:the +title:cat              ; c
            title:cat -title:the               ; c
            +title:the +title:(cat dog) +t:old ; c
            dept:IT OR dept:HR                 ; b
            dept:IT                            ; ``
            dept:(IT) AND t:old                ; ``
            +library +for +python              ; a
            python AND for AND title:library   ; a
            +for python                        ; a
            +(library OR cat) +for +the        ; ac
            +vitamin +a                        ; c
            +for                               ; ``
            calculator*                        ; b
            calcula*                           ; b
            title:Calculato*                   ; b
            runni*                             ; c
            title:library*                     ; a
            catal*                             ; ``
            calculator~2                       ; b
            kalkulator~2                       ; b
            calculatr~1                        ; b
            runnig~1                           ; c
            t:old -calcula*                    ; ac
            tag:cat~1                          ; d
            id:a                               ; a
            -id:a                              ; bcd
            id:c OR id:other                   ; c
            _id:other                          ; ``
            NOT _exists_:trace                 ; abd
            _exists_:(trace OR flag)           ; bc
            _exists_:author                    ; d
            day:<now-7d                        ; bc
            day:[now-11d/d TO now+1h]          ; ab
            day:2020-04-17||+1M/d              ; c
            day:<=2020-05-01||/M               ; c
            day:<2020-05-31||/M                ; ``
            day:2020-05-11||/w                 ; c
            ip:10.1.*                          ; b
            ip:("10.1.0.0/16")                 ; ``
            size:>1000                         ; a
            """)
    void aSearchFindsWhatItSays(String query, String expected) {
        assertEquals(expected, ids(reports, query));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            dept:IT AND t:old                  ; "IT" in field "dept" analyzes to nothing
            +dept:IT t:old                     ; analyzes to nothing
            -dept:IT t:old                     ; analyzes to nothing
            -dept:IT                           ; analyzes to nothing
            dept:IT -t:new                     ; analyzes to nothing
            (dept:IT AND t:old) OR dept:HR     ; analyzes to nothing
            (dept:IT OR title:the) AND t:old   ; analyzes to nothing
            t:old -(dept:IT OR title:cat)      ; analyzes to nothing
            dept:* AND dept:IT                 ; analyzes to nothing
            name:"" AND t:old                  ; analyzes to nothing
            flag:"" AND t:old                  ; analyzes to nothing
            name:<now-7d                       ; holds text
            ts:<yesterday                      ; holds dates
            name:now-1d/d                      ; holds text
            tag:<now                           ; holds text
            name:>2024-01-01                   ; holds text
            ip:[10.0.0.1 TO 10.0.0.99]         ; holds text
            day:<now-7days                     ; nor date math
            size:>1,000                        ; holds numbers
            size:1,000                         ; holds numbers
            size:<10kb                         ; holds numbers
            size:1..5                          ; holds numbers
            size:<now                          ; holds numbers
            n:>1,000                           ; not a number
            ip:10.1.0.0/16                     ; is a network
            ip:"2001:db8::/32"                 ; is a network
            tag:10.1.0.0/16                    ; is a network
            _missing_:trace                    ; _exists_
            _exists_:tr*                       ; whole name
            title:c?t                          ; wildcard
            name:/p[xy]thon/                   ; regular expression
            size>5                             ; field:>value
            id:a*                              ; is the key
            """)
    void whatWouldBeMisreadIsRefusedInSearchesFiltersAndDeletes(String query, String reason) {
        assertRefused(reason, () -> reports.search(SearchRequest.of(query)));
        assertRefused(reason, () -> reports.search(SearchRequest.of("*").withFilter(query)));
        assertRefused("", () -> reports.deleteByQuery(query));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '`', textBlock = """
            dept:IT                            ; analyzes to nothing
            dept:IT OR dept:HR                 ; analyzes to nothing
            +title:the +title:cat              ; analyzes to nothing
            t:old AND NOT for                  ; analyzes to nothing with the analyzer "english"
            dept:"IT sales"                    ; starts or ends with a stop word
            title:cat-a                        ; starts or ends with a stop word
            -staus:keep                        ; did you mean "status"?
            t:old AND (t:new OR NOT (nme:x))   ; did you mean "name"?
            NOT _exists_:tracer                ; did you mean "trace"?
            ` dept:hr  t:old`                  ; operator between
            dept:hr and t:old                  ; operator between
            dept:hr -t:new                     ; operator between
            t:old AND dept:(hr sales)          ; operator between
            +t:old +dept:hr AND title:cat      ; use brackets
            -dept: t:old                       ; directly
            -tag:""                            ; empty value
            tag:>""                            ; empty value
            NOT n:[9 TO 1]                     ; empty range
            NOT name:[z TO a]                  ; empty range
            NOT n:1.5                          ; no integer
            NOT size:big                       ; no text
            NOT flag:yes                       ; no text
            NOT size:2*                        ; no text
            tag:<10                            ; compared as text
            name:<m                            ; each word
            NOT ts:2027-01-02                  ; compared as words
            NOT name:vitamin-a*                ; not one word
            NOT tag:'cart'                     ; quote it
            NOT staus=keep                     ; quote it
            NOT name:vitami?                   ; quote it
            NOT dept:*                         ; stop words alone
            title:calcula*                     ; stems [calcul]
            title:calculator~2                 ; near its stem
            id:*                               ; write *
            """)
    void aDeleteRefusesWhatASearchTakesLoosely(String query, String reason) {
        assertRefused(reason, () -> reports.deleteByQuery(query));
        assertEquals("abcd", ids(reports, "*"));
        assertTrue(ids(reports, query).matches("a?b?c?d?"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            *                                  ; ''
            dept:hr AND t:old                  ; acd
            +t:old -dept:hr                    ; bd
            t:old NOT dept:hr                  ; bd
            -id:a                              ; a
            id:a OR _id:b                      ; cd
            day:<now-7d                        ; ad
            title:"library for python"         ; bcd
            name:pyhton~1 OR title:calc*       ; ac
            name:[a TO b]                      ; abd
            NOT _exists_:name                  ; bcd
            size:>1000 OR flag:true OR n:7     ; cd
            """)
    void aDeleteRemovesWhatItSays(String query, String left) {
        Index index = reports("doomed");
        try {
            assertEquals(4 - left.length(), index.deleteByQuery(query));
            assertEquals(left, ids(index, "*"));
        } finally {
            dunlin.dropIndex("doomed");
        }
    }

    @Test
    void aDeleteOfThousandsIsReplayedBySerials(@TempDir Path other) {
        List<String> left = new ArrayList<>();
        try (Dunlin first = Dunlin.open(other)) {
            Index index = first.createIndex("many", IndexOptions.defaults());
            Random random = new Random(1);
            for (int round = 0; round < 3; round++) {
                // Replacing documents and merging leaves gaps among the serials.
                index.merge();
                index.write(random.ints(4000, 0, 9000)
                        .mapToObj(id -> Write.put(Document.of("d" + id, "{\"n\": " + random.nextInt(10) + "}")))
                        .toList());
            }
            assertTrue(index.deleteByQuery("n:>1") > 4096);
            index.put(Document.of("late", "{\"n\": 5}"));
            index.scan(document -> left.add(document.id()));
            try (Dunlin reader = Dunlin.openReadOnly(other)) {
                List<String> replayed = new ArrayList<>();
                reader.index("many").scan(document -> replayed.add(document.id()));
                assertEquals(left, replayed);
            }
        }
    }

    @Test
    void aFilterOfAStopWordIsRefused() {
        assertRefused(
                "filter 1: \"IT\"", () -> reports.search(SearchRequest.of("old").withFilter("dept:IT")));
    }

    @Test
    void typedTextIsNeverRefused() {
        for (String text : List.of("the", "to be", "", "c?t 10.1.0.0/16", "size>5 /a|b/ now-1d", "the cat ?")) {
            for (String words : List.of(QueryText.anyWord(text), QueryText.allWords(text))) {
                for (String query : List.of(words, "title:" + words, "+t:old +title:" + words)) {
                    if (!text.isEmpty() || !query.startsWith("+")) {
                        assertEquals(text.contains("cat") ? "c" : "", ids(reports, query), query);
                    }
                }
            }
        }
    }

    @Test
    void aSearchNotesUnknownFieldsAndClausesLeftOut() {
        assertEquals(
                List.of(
                        "\"IT\" in field \"dept\" analyzes to nothing, as stop words and punctuation do, so it is left out",
                        "no such field \"staus\"; did you mean \"status\"?"),
                reports.search(SearchRequest.of("dept:IT t:old").withFilter("-staus:keep"))
                        .notes());
        assertEquals(List.of(), reports.search(SearchRequest.of("id:a n:1 cat")).notes());
    }

    @ParameterizedTest
    @CsvSource({
        "english, happiness, happine*",
        "english, nationalization, nationaliz*",
        "english, studies, studie*",
        "french, calculatrice, calculatri*",
        "german, Häusern, häuse*",
        "spanish, canciones, cancione*",
        "russian, федеральными, федеральным*",
        "finnish, talossa, taloss*",
        "german, Zeitungen, zeitungem~1"
    })
    void aPrefixOrAFuzzyWordFindsAWordByItsStem(String analyzer, String word, String query) {
        Index index = index("stems", IndexOptions.defaults().withAnalyzer(analyzer), "'t':'" + word + "'", "'t':'x'");
        try {
            assertEquals("a", ids(index, query));
            assertEquals(
                    1,
                    index.search(SearchRequest.of(query).withSnippets(1, 50))
                            .hits()
                            .getFirst()
                            .snippets()
                            .size());
        } finally {
            dunlin.dropIndex("stems");
        }
    }

    @Test
    void aFuzzyWordMatchesAllItsTermsAndDeadOnesTakeNoPlace() {
        Index index = dunlin.createIndex(
                "near", IndexOptions.defaults().withSchema(Schema.parse("{\"fields\": {\"tag\": \"keyword\"}}")));
        List<Write> puts = new ArrayList<>();
        for (int i = 0; i < 26 * 26; i++) {
            String word = "ca" + (char) ('a' + i / 26) + (char) ('a' + i % 26);
            puts.add(Write.put(Document.of(word, "{\"t\": \"" + word + "\", \"tag\": \"" + word + "\"}")));
        }
        index.write(puts);
        long live = puts.size();
        for (Tier tier : List.of(Tier.FAST, Tier.COMPACT, Tier.FAST)) {
            for (int round = 0; round < 2; round++) {
                SearchResult best =
                        index.search(SearchRequest.of("cart~2").withLimit(50).withSnippets(1, 50));
                assertEquals(live, best.total().orElseThrow());
                assertEquals(
                        live,
                        index.search(SearchRequest.of("tag:cart~2")).total().orElseThrow());
                assertTrue(best.hits().stream()
                        .allMatch(hit -> hit.score() > 0 && hit.snippets().size() == 1));
                index.write(
                        best.hits().stream().map(hit -> Write.delete(hit.id())).toList());
                live -= 50;
            }
            index.merge(tier);
        }
        assertEquals(live, index.deleteByQuery("cart~2"));
    }
}
