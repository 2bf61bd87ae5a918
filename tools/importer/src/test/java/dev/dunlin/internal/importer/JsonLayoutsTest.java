package dev.dunlin.internal.importer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonLayoutsTest {
    private static final List<String> DOCUMENTS =
            List.of("007 {'t':'a \"}] b','n':[1.50,{'id':1E3}]}", "9007199254740993 {}");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[{'id':'007','t':'a \\'}] b','n':[1.50,{'id':1E3}]},{'id':9007199254740993}]",
                "\uFEFF[\r {\r  't': 'a \\'}] b',\r  'id': '007',\r  'n': [\r1.50,\r{\r'id': 1E3}]\r },\r {'id': 9007199254740993},\r]\r",
                "{\n 'id': '007', 't': 'a \\'}] b',\n 'n': [1.50, {'id': 1E3}]\n}\n{\n 'id': 9007199254740993\n}",
                "{'id': '007',\n 't': 'a \\'}] b', 'n': [1.50, {'id': 1E3}]}\n{'id': 9007199254740993}",
                "[{'id':'007','t':'a \\'}] b','n':[1.50,{'id':1E3}]}]\n[]\n[{'id':9007199254740993}]",
                "{'_index':'a','_id':'007','_score':1,'_source':{'t':'a \\'}] b','n':[1.50,{'id':1E3}]}}\n{'sort':[1], '_source': {}, '_id':9007199254740993}",
                "{'fields':{'_routing':'r'},'_id':'007','_source':{'t':'a \\'}] b','n':[1.50,{'id':1E3}]},'highlight':{}}\n{'_id':9007199254740993,'found':true,'_source':{},'matched_queries':['q'],'inner_hits':{}}",
                "[{'_id':'007','_source':{'t':'a \\'}] b','n':[1.50,{'id':1E3}]}},{'_id':9007199254740993,'_source':{}}]",
                "{'index':{'_id':'007'}}\n{'t':'a \\'}] b','n':[1.50,{'id':1E3}]}\n\n{ 'create': {} }\n{'id':9007199254740993}"
            })
    void everyLayoutGivesTheSameDocuments(String text) throws IOException {
        Imported imported = Imported.text(text.replace('\'', '"'));
        assertEquals(DOCUMENTS, imported.plain());
        assertEquals(List.of(), imported.rejections);
        assertEquals(List.of(), imported.failures);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"id":2,"t":"open},   | still open at line 4
            {"id":2,"t":{"a":1},  | still open at line 4
            {"id":2,},            | bad JSON: Unexpected character
            {"id":NaN},           | must be a string or a number
            {"id":2,"t":nan},     | bad JSON: Unrecognized token 'nan'
            {"id":[1]},           | must be a string or a number
            {"id":1,"id":2},      | occurs more than once
            {"id":"\\ud83d"},     | half of a surrogate pair
            {"id":2,"\\ud83d":1}, | surrogate
            "a, b",               | expected a JSON object
            [{"id":2}],           | found an array
            // a, b               | found a comment
            """)
    void aBadElementIsNamedByItsLineAndTheRestGoIn(String element, String reason) throws IOException {
        Imported imported = Imported.text("[\r\n {\"id\":1},\r\n " + element + "\r\n {\"id\":3}\r\n]");
        assertEquals(List.of("1 {}", "3 {}"), imported.documents);
        assertEquals(List.of(3), imported.rejectedLines());
        assertTrue(imported.rejections.getFirst().contains(reason), imported.rejections::toString);
    }

    @Test
    void anArrayCutAtAnyByteIsReported() throws IOException {
        String whole = "[{\"id\":1,\"t\":[\"é\"]},{\"id\":2}]";
        for (int length = 1; length < whole.length(); length++) {
            assertLinesMatch(List.of(".*never closed.*"), Imported.text(whole.substring(0, length)).failures);
        }
    }

    @Test
    void longValuesAndManyRecordsCrossEveryBuffer() throws IOException {
        List<String> fields = IntStream.range(0, 60)
                .mapToObj(id ->
                        "{\"a\":[\"" + "é\\\\".repeat(400 * id) + "\"],\"b\":\"" + "x".repeat(999 * id) + "\",\"c\":1}")
                .toList();
        String array = fields.stream()
                .map(each -> "{\"id\":1," + each.substring(1))
                .collect(Collectors.joining(",", "[", "]"));
        assertEquals(fields.stream().map(each -> "1 " + each).toList(), Imported.text(array).documents);
    }

    @Test
    void aDumpKeepsItsOwnIdFieldUnlessThatIsNamedAsTheKey() throws IOException {
        String dump = "{\"_id\":\"a\",\"_source\":{\"id\":5}}";
        assertEquals(List.of("a {'id':5}"), Imported.text(dump).plain());
        assertEquals(
                List.of("5 {}"),
                Imported.with(Imported.options("id", null, null, null), dump).plain());
    }

    @Test
    void aBrokenBulkLineNeverPairsADocumentWithAnotherId() throws IOException {
        Imported imported = Imported.text("""
                {"index":{"_id":1}}
                {"t":"broken
                {"index":{"_id":2
                {"t":"orphan"}
                {"index":{"_id":3}}
                {"index":{"_id":4}}
                {"update":{"t":"a field"}}
                {"delete":{}}
                {"index":{"_id":5}}
                """);
        assertEquals(List.of("4 {'update':{'t':'a field'}}"), imported.plain());
        assertEquals(List.of(2, 3, 4, 5, 8, 9), imported.rejectedLines());
    }

    @Test
    void bulkDocumentsWithoutIdsGetTheSameDistinctOnesEachTime() throws IOException {
        String bulk = "{\"index\":{\"_index\":\"a\"}}\n{\"t\":\"x\"}\n{\"index\":{\"_index\":\"b\"}}\n{\"t\":\"x\"}\n";
        Imported imported = Imported.text(bulk);
        assertEquals(2, Set.copyOf(imported.documents).size());
        assertEquals(imported.documents, Imported.text(bulk).documents);
        assertLinesMatch(List.of(".*:3: a second \"_index\".*"), imported.notes);
    }
}
