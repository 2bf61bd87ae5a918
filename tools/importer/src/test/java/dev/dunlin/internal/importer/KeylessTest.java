package dev.dunlin.internal.importer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Records with no key, or with one that another system named or wrapped. */
class KeylessTest {
    @TempDir
    Path folder;

    private Imported read(String name, String text) throws IOException {
        return Imported.paths(Imported.DEFAULTS, Files.writeString(folder.resolve(name), text));
    }

    private static List<String> ids(Imported imported) {
        return imported.documents.stream().map(line -> line.split(" ", 2)[0]).toList();
    }

    @Test
    void aFileGetsTheSameIdsAgainAndEveryOtherInputGetsItsOwn() throws IOException {
        String twins = "{\"event\":\"click\"}\n".repeat(2);
        List<String> first = ids(read("a.jsonl", twins));
        assertNotEquals(first.get(0), first.get(1));
        assertEquals(first, ids(read("a.jsonl", twins)));
        assertNotEquals(first, ids(read("b.jsonl", twins)));
        assertNotEquals(first, ids(read("a.jsonl", twins.replace("click", "view"))));
        assertNotEquals(ids(Imported.text(twins)), ids(Imported.text(twins)));
    }

    @Test
    void theNoteNamesAFieldThatDiffersInEveryRecord() throws IOException {
        assertLinesMatch(
                List.of(".*generated ids; \"placeid\" looks like one.*--id-field"),
                read(
                                "a.json",
                                "[{\"name\":\"Leeds\",\"userid\":1,\"placeid\":7},{\"name\":\"York\",\"userid\":1,\"placeid\":8}]")
                        .notes);
        assertLinesMatch(
                List.of(".*generated ids; \"sku\" looks like one.*"), read("a.csv", "Price,SKU\n3,a\n4,b\n").notes);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"prizes": [{"a": 1}, {"a": NaN}]}                         | {"a":1} {"a":null}
            {\\n "n": 2,\\n "items": [\\n {"a": "one two"},\\n {"a": "three four five"}]} | {"a":"one two"} {"a":"three four five"}
            {"title":"Soup","steps":[{"a":"a long first step"}]}       | {"title":"Soup","steps":[{"a":"a long first step"}]}
            {"id":7,"items":[{"a":"a long first item"}]}               | {"items":[{"a":"a long first item"}]}
            {"items":[{"a":1}]}\\n{"items":[{"a":2}]}                  | {"items":[{"a":1}]} {"items":[{"a":2}]}
            {"items":[{"a":1},2]}                                      | {"items":[{"a":1},2]}
            """)
    void onlyAnObjectThatWrapsTheWholeFilesRecordsIsUnpacked(String text, String documents) throws IOException {
        assertEquals(
                documents,
                read("a.json", text.replace("\\n", "\n")).documents.stream()
                        .map(line -> line.split(" ", 2)[1])
                        .collect(Collectors.joining(" ")));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ,name,price\\n0,Mug,9                      | {'column_1':'0','name':'Mug','price':'9'}
            Report\\n\\nname;price\\nMug;9\\nCup;4       | {'name':'Mug','price':'9'} {'name':'Cup','price':'4'}
            a\tb\tc\\nMug\t9\tx                      | {'a':'Mug','b':'9','c':'x'}
            land,2023,2024\\nPeru,5,6                  | {'land':'Peru','2023':'5','2024':'6'}
            a,b,note\\nx,1,\\ny,2,\\nz,3,old            | {'a':'x','b':'1'} {'a':'y','b':'2'} {'a':'z','b':'3','note':'old'}
            a,b\\nx\ty,1\\nz,2                         | {'a':'x\\ty','b':'1'} {'a':'z','b':'2'}
            first,last\\nAnn,Lee                       | {'first':'Ann','last':'Lee'}
            """)
    void aHeaderNeedsNoKeyInAFileOrAStream(String table, String documents) throws IOException {
        String text = table.replace("\\n", "\n");
        for (Imported imported :
                List.of(read("a.csv", text), text.startsWith("Report") ? read("b.tsv", text) : Imported.text(text))) {
            assertEquals(
                    documents,
                    imported.plain().stream().map(line -> line.split(" ", 2)[1]).collect(Collectors.joining(" ")));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {"objectID":"7","a":1}                                       | 7 {"a":1}
            {"id":1,"objectID":"7"}                                      | 1 {"objectID":"7"}
            {"_id":{"$oid":"65a0"},"by":[{ "$oid" : "b" }]}              | 65a0 {"by":["b"]}
            {"_id":{"$numberLong":"9007199254740993"}}                   | 9007199254740993 {}
            {"_id":1,"at":{"$date":{"$numberLong":"-1000"}}}             | 1 {"at":"1969-12-31T23:59:59Z"}
            {"_id":1,"at":{"$date":"2024-05-17T09:30:00Z"}}              | 1 {"at":"2024-05-17T09:30:00Z"}
            {"_id":1,"a":{"$numberDecimal":"9.50"},"b":{"$numberDouble":"NaN"}} | 1 {"a":9.50,"b":null}
            {"id":1,"a":NaN,"b":[-Infinity, Infinity],"c":"x: NaN, y"}   | 1 {"a":null,"b":[null, null],"c":"x: NaN, y"}
            {"id":1,"a":{"$oid":"b","c":1},"$ref":"\\":NaN,"}            | 1 {"a":{"$oid":"b","c":1},"$ref":"\\":NaN,"}
            {"_id":"1","_source":{"a":{"$oid":"b"}}}                     | 1 {"a":{"$oid":"b"}}
            """)
    void otherSystemsKeysAndValuesAreUnderstood(String line, String document) throws IOException {
        assertEquals(List.of(document), Imported.text(line).documents);
    }
}
