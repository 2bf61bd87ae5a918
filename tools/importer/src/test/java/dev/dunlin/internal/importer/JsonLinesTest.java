package dev.dunlin.internal.importer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.dunlin.internal.base.util.Limits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonLinesTest {
    private static final JsonFactory JSON = new JsonFactory();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {"id":"a","t":"x"}                     | a {"t":"x"}
            {"n":1.50,"id":"a","t":"x"}            | a {"n":1.50,"t":"x"}
            { "t": "x" , "id" : "a" }              | a { "t": "x" }
            {"id":"a"}                             | a {}
            {"_id":"a","t":"x"}                    | a {"t":"x"}
            {"_id":"b","id":"a"}                   | a {"_id":"b"}
            {"u":{"id":"inner"},"id":"a"}          | a {"u":{"id":"inner"}}
            {"\\u0069d":"\\u00e9\\/\\ud83d\\ude00"}  | é/😀 {}
            {"id":"007"}                           | 007 {}
            {"id":9007199254740993}                | 9007199254740993 {}
            {"id":-1.50E+3}                        | -1.50E+3 {}
            """)
    void cutsTheKeyOutAndKeepsEveryOtherByte(String line, String document) throws IOException {
        assertEquals(List.of(document), Imported.text(line).documents);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"id":null}          | the key "id" must be a string or a number; --id-field can name another field
            {"id":1,"id":2}      | the key "id" occurs more than once
            {"id":"\\ud83d"}     | the key "id" escapes half of a surrogate pair
            {"id":1,}            | bad JSON at column 9: Unexpected character ('}' (code 125)): was expecting double-quote to start field name
            {"id":"é","t":"x     | bad JSON at column 17: the record ends too soon
            {"id":1}{"id":2}     | bad JSON at column 9: expected the end of the line
            {"id":007}           | bad JSON at column 8: Invalid numeric value: Leading zeroes not allowed
            {“id”:1}             | bad JSON at column 2: Unexpected character ('“' (code 8220 / 0x201c)): was expecting double-quote to start field name
            [1]                  | bad JSON at column 1: expected a JSON object
            """)
    void rejectsABadRecordByItsLineAndTakesTheRest(String line, String reason) throws IOException {
        Imported imported = Imported.text("{\"id\":1}\n\n" + line + "\n{\"id\":2}\n");
        assertEquals(List.of("standard input:3: " + reason), imported.rejections);
        assertEquals(List.of("1 {}", "2 {}"), imported.documents);
    }

    @Test
    void takesTheKeyFromTheNamedFieldAlone() throws IOException {
        byte[] lines = "{\"id\":1,\"sku\":\"a\"}\n{\"id\":2}".getBytes(StandardCharsets.UTF_8);
        Imported imported = Imported.stream(Imported.options("sku", null, null, null), new ByteArrayInputStream(lines));
        assertEquals(List.of("a {\"id\":1}"), imported.documents);
        assertTrue(imported.rejections.getFirst().startsWith("standard input:2: the record has no \"sku\""));
    }

    @Test
    void handsOverWhatASlowStreamHasGivenBeforeWaitingForMore() throws IOException {
        InputStream slow = new SequenceInputStream(
                new ByteArrayInputStream("{\"id\":\"first\"}\n".getBytes(StandardCharsets.UTF_8)),
                new ByteArrayInputStream("{\"id\":\"second\"}\n".getBytes(StandardCharsets.UTF_8)));
        assertEquals(List.of(1, 2), Imported.stream(Imported.DEFAULTS, slow).documentsAtPauses);
    }

    @Test
    void refusesDeepNestingWithoutOverflowingTheStack() throws IOException {
        Imported imported = Imported.text("{\"id\":1,\"a\":" + "[".repeat(100_000));
        assertTrue(imported.rejections.getFirst().contains("limit of " + Limits.MAX_DOCUMENT_DEPTH));
    }

    @Test
    void rejectsALinePastTheLimitAndGoesOn() throws IOException {
        byte[] block = "x".repeat(1 << 20).getBytes(StandardCharsets.UTF_8);
        List<InputStream> parts = new ArrayList<>();
        for (int bytes = 0; bytes <= JsonReader.MAX_LINE_BYTES; bytes += block.length) {
            parts.add(new ByteArrayInputStream(block));
        }
        parts.add(new ByteArrayInputStream("\n{\"id\":2}".getBytes(StandardCharsets.UTF_8)));
        Imported imported = Imported.stream(Imported.DEFAULTS, new SequenceInputStream(Collections.enumeration(parts)));
        assertTrue(imported.rejections.getFirst().startsWith("standard input:1: the line is longer than the limit of"));
        assertEquals(List.of("2 {}"), imported.documents);
    }

    @Test
    void acceptsExactlyWhatJacksonAcceptsAndKeepsItsMeaning() throws IOException {
        String alphabet = "{}[]\",:\\ \t-+.eE019ntu\u0001é";
        int accepted = 0;
        for (int seed = 0; seed < 5000; seed++) {
            Random random = new Random(seed);
            List<String> members = new ArrayList<>(List.of(
                    "\"id\":\"k\"",
                    "\"a\":[1,-2.5e+3,{\"id\":null},[]]",
                    " \"b\" : \"a \\\"\\u00e9\\\\ text\"",
                    "\"c\":{}"));
            Collections.shuffle(members, random);
            StringBuilder line = new StringBuilder("{" + String.join(",", members) + "}");
            int at = 1 + random.nextInt(line.length() - 1);
            line.replace(
                    at,
                    at + random.nextInt(2),
                    random.nextBoolean() ? "" : "" + alphabet.charAt(random.nextInt(alphabet.length())));
            List<String> expected = tokensBesideKey(line.toString());
            Imported imported = Imported.text("{\"id\":0}\n" + line);
            String where = "seed " + seed + ": " + line;
            if (expected == null) {
                assertEquals(1, imported.rejections.size(), where);
            } else if (imported.rejections.isEmpty()) {
                assertEquals(expected, tokensBesideKey(imported.lastJson), where);
                accepted++;
            } else {
                assertTrue(imported.rejections.getFirst().contains("has no \"id\""), where);
            }
        }
        assertTrue(accepted > 1000);
    }

    /** Returns the tokens of one object, without its member "id", or null if the text is not one object. */
    private static List<String> tokensBesideKey(String json) throws IOException {
        List<String> tokens = new ArrayList<>();
        try (JsonParser parser = JSON.createParser(json)) {
            do {
                JsonToken token = parser.nextToken();
                String text = parser.getText();
                if (!parser.getParsingContext().pathAsPointer().toString().equals("/id")) {
                    tokens.add(token + " " + text);
                }
            } while (!parser.getParsingContext().inRoot());
            return parser.nextToken() == null ? tokens : null;
        } catch (JsonProcessingException notJson) {
            return null;
        }
    }

    @Test
    void aPlainRecordReadsAsBytesToWhatItDoesAsText() throws Exception {
        String[] pieces = {
            "\"id\":\"é1\"",
            "\"id\" : \"\"",
            "\"id\":7",
            "\"id\":\"a\\\"b\"",
            "\"t\":\"x\\n😀\"",
            "\"n\": [1, {\"id\":2}]",
            "\"_source\":{\"a\":1}",
            "\"_source\":3",
            "\"b\":tru",
            "\"c\":\"\t\"",
            "\"d\":null "
        };
        String[] joints = {",", ",", ",", " , ", "", "},{"};
        Random random = new Random(1);
        PlainRecord plain = new PlainRecord("id");
        int taken = 0;
        for (int round = 0; round < 20_000; round++) {
            StringBuilder text =
                    new StringBuilder(random.nextInt(9) == 0 ? "{ " : "{").append(pieces[random.nextInt(5)]);
            random.ints(random.nextInt(4), 0, pieces.length)
                    .forEach(piece ->
                            text.append(joints[random.nextInt(joints.length)]).append(pieces[piece]));
            String line = text + List.of("}", "}", " }", "} ", "}}", "").get(random.nextInt(6));
            byte[] bytes = ("[[" + line + "]}").getBytes(UTF_8);
            if (plain.read(bytes, 2, bytes.length - 2)) {
                taken++;
                JsonRecord record = new JsonRecord(line, 1, true);
                assertEquals(record.takeKey(List.of("id"), Set.of()), new String(plain.key(), UTF_8), line);
                assertEquals(null, record.contents(), line);
                assertEquals(record.document(), new String(plain.document(), UTF_8), line);
            }
        }
        assertTrue(taken > 200, "taken " + taken);
    }
}
