package dev.dunlin.internal.search.query;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QueryParserTest {
    private final QueryParser parser = new QueryParser();

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            a                           => <a>
            +a                          => <a>
            ((a))                       => <a>
            -a                          => (-<a>)
            a b OR c || d               => (<a> <b> <c> <d>)
            +a b !c                     => (+<a> <b> -<c>)
            a AND b && c                => (+<a> +<b> +<c>)
            a OR b AND c                => (<a> (+<b> +<c>))
            a AND b OR c AND d          => ((+<a> +<b>) (+<c> +<d>))
            a b AND c                   => (<a> (+<b> +<c>))
            +a OR b                     => (+<a> <b>)
            (a OR b)AND(c)              => (+(<a> <b>) +<c>)
            tea AND NOT milk            => (+<tea> -<milk>)
            tea AND -milk               => (+<tea> -<milk>)
            +tea -milk                  => (+<tea> -<milk>)
            NOT a AND b                 => (-<a> +<b>)
            a b NOT c                   => (<a> <b> -<c>)
            a OR b -c                   => (<a> <b> -<c>)
            a NOT b OR c                => (<a> -<b> <c>)
            a OR NOT b                  => (<a> (-<b>))
            -a OR b                     => ((-<a>) <b>)
            a OR NOT b AND c            => (<a> (-<b> +<c>))
            a NOT b AND c               => (+<a> -<b> +<c>)
            x OR a^2 NOT b AND NOT c    => (<x> (+<a>^2.0 -<b> -<c>))
            NOT(NOT a)                  => (-(-<a>))
            a and b ANDROID NOTE        => (<a> <and> <b> <ANDROID> <NOTE>)
            e-mail c++ a&&b hi! a[0]    => (<e-mail> <c++> <a&&b> <hi!> <a[0]>)
            what is it?                 => (<what> <is> <it?>)
            a - b -- c + d ! e          => (<a> <-> <b> <--> <c> <+> <d> <!> <e>)
            - a : b --all               => (<-> <a> <:> <b> <--all>)
            “a b”~1 -„c d“ t:«e» ‘f’s g’ => (<a b>~1 -<c d> t:<e> <f’s g>)
            "a “b” c" “d e              => (<a “b” c> <“d> <e>)
            [note] {a b} ::1            => (<[note]> <{a> <b}> <::1>)
            "a  b" "AND" ""             => (<a  b> <AND> <>)
            "a b"~2^3 "c"^.5~1          => (<a b>~2^3.0 <c>~1^0.5)
            "a b"~99999999999           => <a b>~536870912
            (a^2)^1.25 (b c)^0          => (<a>^2.5 (<b> <c>)^0.0)
            title:a title: "b c"        => (title:<a> title:<b c>)
            -t:(a u:b *:c (d))          => (-(t:<a> u:<b> <c> t:<d>))
            pre* t:é*^2 a\\**            => (<pre>* t:<é>*^2.0 <a*>*)
            a~ b~1^2 c^2~0 (d~)         => (<a>~~2 <b>~~1^2.0 <c>~~0^2.0 <d>~~2)
            y:[1 TO 2] {a TO *]^2       => (y:[<1> <2>] {<a> *^2.0)
            y:{ "a b" TO \\* } [* TO *]  => (y:{<a b> <*>} * *)
            y:>1 y:<=-2.5^2 <3          => (y:{<1> * y:* <-2.5>]^2.0 <<3>)
            y:(>=1 AND <2) t:>10:30     => ((+y:[<1> * +y:* <2>}) t:{<10:30> *)
            y:>1 NOT a AND b            => (+y:{<1> * -<a> +<b>)
            y:-5 y:+.5 -y:-5            => (y:<-5> y:<+.5> -y:<-5>)
            state:OR tag:size:9         => (state:<OR> tag:<size:9>)
            * *:* t:* t:(*)^2           => (ALL ALL t:EXISTS t:EXISTS^2.0)
            first\\ name:\\-a\\*\\\\    => first name:<-a*\\>
            \\AND \\* "a \\" *" \\é     => (<AND> <*> <a " *> <é>)
            """)
    void aQueryBecomesItsTree(String query, String tree) {
        assertEquals(tree, parse(query));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            ``              => 1 => empty
            `  `            => 1 => empty
            - *             => 1 => must follow -
            a +             => 3 => must follow +
            (a              => 1 => never closed
            é𐐀 "a           => 4 => never closed
            a)              => 2 => never opened
            ()              => 2 => expected a word
            a AND           => 6 => expected a word
            a OR            => 5 => expected a word
            NOT             => 4 => expected a word
            AND a           => 1 => not an operator
            a OR AND b      => 6 => not an operator
            t: OR b         => 4 => not an operator
            t:              => 3 => expected a word
            :a              => 1 => expected a word
            a ^2            => 3 => expected a word
            +-a             => 2 => one sign
            t:-a            => 3 => one sign
            a^              => 2 => must follow ^
            a^-1            => 2 => must follow ^
            a^1e9           => 2 => must follow ^
            a^2^3           => 4 => one boost
            "a b"~          => 6 => whole number
            "a b"~1.5       => 6 => whole number
            a\\             => 2 => backslash
            p*e             => 2 => can only end a word
            *a              => 1 => can only end a word
            a**             => 2 => can only end a word
            a*:b            => 2 => can only end a word
            pre*~1          => 5 => only a word or a phrase
            (a)~1           => 4 => only a word or a phrase
            word~x          => 5 => number of edits
            word~0.5        => 5 => number of edits
            a~1~1           => 4 => one slop
            y:[1 to 2]      => 6 => expected TO
            t:[note]        => 8 => expected TO
            a AND - b       => 7 => must follow -
            +a - b          => 4 => must follow -
            a - t:b         => 3 => must follow -
            y:[1 TO 2       => 3 => never closed
            y:[1 TO ]       => 9 => expected a bound
            y:>= 1          => 5 => expected a bound
            """)
    void aSyntaxErrorGivesItsCharacterAndCause(String query, int position, String cause) {
        String message = refusal(Kind.BAD_QUERY, query);
        assertTrue(message.contains("character " + position + ":") && message.contains(cause), message);
        assertEquals("<next>", parse("next"));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            Dune: Messiah               => (<Dune:> <Messiah>)
            t: a Part two:              => (t:<a> <Part> <two:>)
            std::vector -Foo::bar()     => (<std::vector> -<Foo::bar()>)
            (https://a.org/~b_(c)?d=*^2) => <https://a.org/~b_(c)?d=*>^2.0
            at 10:30 C:\\temp           => (<at> <10:30> <C:\\temp>)
            t://a id: 1 _id: 2 u:a      => (t:<//a> id:<1> _id:<2> u:<a>)
            u: a AND b                  => (+u:<a> +<b>)
            """)
    void aColonIsTextWhereItPlainlyNamesNoField(String query, String tree) {
        byte[] utf8 = query.getBytes(UTF_8);
        assertEquals(tree, print(parser.parse(utf8, 0, utf8.length, "t"::equals)));
    }

    @Test
    void aDeleteTakesNothingPastedAsText() {
        for (String query : List.of("a - b", "--all", "[note]", "“a b”", "a : b")) {
            byte[] utf8 = query.getBytes(UTF_8);
            assertThrows(DunlinException.class, () -> parser.parse(utf8, 0, utf8.length, QueryParser.Syntax.DELETION));
        }
    }

    @Test
    void aFilterTakesNoSignAsText() {
        for (String query : List.of("! a", "t:a - b", "--all", "[1 to 5]")) {
            byte[] utf8 = query.getBytes(UTF_8);
            assertThrows(DunlinException.class, () -> parser.parse(utf8, 0, utf8.length, QueryParser.Syntax.FILTER));
        }
    }

    @Test
    void aBracketWithinABoundMakesNoLabel() {
        assertEquals(parse("t:[\"a]\" TO b]"), "t:" + parse("[\"a]\" TO b]"));
        assertEquals(parse("t:[a\\] TO b]"), "t:" + parse("[a\\] TO b]"));
    }

    @Test
    void unicodeSpacesSeparateClauses() {
        assertEquals("(<a> <b> <c> <é> <d>)", parse("a\u00a0b\u3000c\u2028é\r\n\td"));
    }

    @Test
    void malformedBytesAreASyntaxError() {
        byte[] query = {'a', ' ', (byte) 0xC3};
        DunlinException e = assertThrows(DunlinException.class, () -> parser.parse(query, 0, query.length));
        assertEquals("syntax error at character 3: the query is not valid UTF-8", e.getMessage());
    }

    @Test
    void eachLimitIsReachedAndThenNamed() {
        int depth = Limits.MAX_QUERY_DEPTH;
        assertEquals("<a>", parse("(".repeat(depth) + "a" + ")".repeat(depth)));
        assertTrue(refusal(Kind.LIMIT_EXCEEDED, "(".repeat(10_000) + "a" + ")".repeat(10_000))
                .contains(depth + " nested"));
        int clauses = Limits.MAX_QUERY_CLAUSES;
        assertEquals(4 * clauses + 1, parse("a ".repeat(clauses)).length());
        assertTrue(refusal(Kind.LIMIT_EXCEEDED, "a ".repeat(clauses + 1)).contains(clauses + " clauses"));
        int bytes = Limits.MAX_QUERY_BYTES;
        assertEquals(bytes + 2, parse("a".repeat(bytes)).length());
        assertTrue(refusal(Kind.LIMIT_EXCEEDED, "a".repeat(bytes + 1)).contains("limit is " + bytes));
        assertTrue(refusal(Kind.LIMIT_EXCEEDED, "(a^9999999 b)^9999999").contains("boost"));
        assertTrue(refusal(Kind.LIMIT_EXCEEDED, "(a^" + "9".repeat(400) + ")^0").contains("boost"));
    }

    @Test
    void anyTextParsesAsInANewParserOrIsRefusedWithAPosition() {
        String[] pieces = {
            "a", "é", "t:", " ", " ", " AND ", " OR ", "NOT ", "-", "+", "(", ")", "\"", "^2", "~1", "*", "\\", "[",
            " TO ", "}", ">", "“", "”", ":"
        };
        for (int seed = 0; seed < 30_000; seed++) {
            Random random = new Random(seed);
            StringBuilder query = new StringBuilder();
            for (int left = random.nextInt(12); left > 0; left--) {
                query.append(random.nextBoolean() ? "b" : pieces[random.nextInt(pieces.length)]);
            }
            try {
                assertEquals(parse(query.toString()), new QueryParserTest().parse(query.toString()), "seed " + seed);
            } catch (DunlinException e) {
                assertTrue(e.getMessage().startsWith("syntax error at character "), "seed " + seed);
            }
        }
    }

    @Test
    void aWarmParserAllocatesNothing() {
        byte[] query = "+title:(a OR NOT b)^1.5 \"c é\"~2 NOT d AND e\\:f *".getBytes(UTF_8);
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        parser.parse(query, 0, query.length);
        int rounds = 10_000;
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int round = 0; round < rounds; round++) {
            parser.parse(query, 0, query.length);
        }
        assertEquals(0, (threads.getCurrentThreadAllocatedBytes() - before) / rounds);
    }

    private String refusal(Kind kind, String query) {
        DunlinException e = assertThrows(DunlinException.class, () -> parse(query));
        assertEquals(kind, e.kind());
        return e.getMessage();
    }

    private String parse(String query) {
        byte[] padded = ("x" + query + "x").getBytes(UTF_8);
        return print(parser.parse(padded, 1, padded.length - 2));
    }

    private String print(Query clause) {
        String field = clause instanceof Query.Leaf leaf && !leaf.field.isEmpty() ? leaf.field + ":" : "";
        String sign = switch (clause.role) {
            case OPTIONAL -> "";
            case REQUIRED -> "+";
            case EXCLUDED -> "-";
        };
        String body = switch (clause) {
            case Query.Structured json -> json.clause.toString();
            case Query.Typed _ -> throw new AssertionError("typed text has no syntax");
            case Query.All _ -> "ALL";
            case Query.Exists _ -> "EXISTS";
            case Query.Text text -> "<" + text.text + ">" + (text.slop == 0 ? "" : "~" + text.slop);
            case Query.Prefix prefix -> "<" + prefix.text + ">*";
            case Query.Fuzzy fuzzy -> "<" + fuzzy.text + ">~~" + fuzzy.edits;
            case Query.Range range -> print(range.low, "[%s", "{%s") + " " + print(range.high, "%s]", "%s}");
            case Query.Group group ->
                group.children.stream().map(this::print).collect(Collectors.joining(" ", "(", ")"));
        };
        return sign + field + body + (clause.boost == 1 ? "" : "^" + clause.boost);
    }

    private String print(Query.Bound bound, String included, String excluded) {
        return bound.open ? "*" : (bound.included ? included : excluded).replace("%s", "<" + bound + ">");
    }
}
