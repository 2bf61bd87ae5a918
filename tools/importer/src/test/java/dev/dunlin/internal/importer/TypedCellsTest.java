package dev.dunlin.internal.importer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.internal.importer.table.TableOptions;
import dev.dunlin.internal.importer.table.TableOptions.DateOrder;
import dev.dunlin.internal.importer.table.TableOptions.DecimalMark;
import dev.dunlin.model.FieldType;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TypedCellsTest {
    /** A column's cells are parted by slashes with spaces. An outcome that starts with ! is part of a rejection. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            float   | , | 12.50 / 1.234 / -3 / 1e-7 / .5          | 12.50 / 1.234 / -3 / 1e-7 / 0.5
            float   | ; | 1.234 / 12,50 / 1.234,5 / 1 234,5       | 1234 / 12.50 / 1234.5 / 1234.5
            float   | , | 1,234 / 1,234.5 / 1'234.5 / 1,23,456.5  | 1234 / 1234.5 / 1234.5 / 123456.5
            float   | , | −1.5 / (2.5) / 3.5- / +4                | -1.5 / -2.5 / -3.5 / 4
            float   | , | $5 / -$6.50 / 7 €                       | 5 / -6.50 / !another currency
            float   | , | 1,234 / 7                               | !1234 with --decimal point, and 1.234 with / 7
            float   | ; | 1.234 / 7                               | !--decimal comma / 7
            float   | , | 1,5 / 2.5 / 1,234                       | 1.5 / 2.5 / !--decimal
            float   | , | 12% / 1,23,4 / N/A                      | !is not a number / !is not a number / none
            integer | , | 1,234 / 1,234,567 / 9007199254740993    | 1234 / 1234567 / 9007199254740993
            integer | , | １２                                    | 12
            date    | , | 45322                                   | !count of days
            integer | , | 1.000                                   | !--decimal
            boolean | , | TRUE / no / Y / 0 / WAHR / ложь / maybe | true / false / true / false / true / false / !neither
            date    | , | 2024-02-01 / 1.2.2024 / 1 Feb 2024      | '2024-02-01' / '2024-02-01' / '2024-02-01'
            date    | , | 01/02/2024 / 31/01/2024 9:30            | '2024-02-01' / '2024-01-31T09:30:00Z'
            date    | , | 01/02/2024 / 1/31/2024 9:30 PM          | '2024-01-02' / '2024-01-31T21:30:00Z'
            date    | , | 01/02/2024 / 02/02/2024 / 1/2/24        | !--date-order / '2024-02-02' / !century
            date    | , | 31/02/2024 / soon                       | !is no date / !is not a date
            keyword | , | 007 / 1,5 / N/A                         | '007' / '1,5' / 'N/A'
            none    | , | 12 / 1.10 / -3 / NULL                   | 12 / 1.10 / -3 / none
            none    | ; | 12,50 / 1.234                           | 12.50 / 1234
            none    | , | TRUE / false                            | true / false
            none    | , | 007 / 12                                | '007' / '12'
            none    | , | +4912 / 5                               | '+4912' / '5'
            none    | , | 12E3 / 5                                | '12E3' / '5'
            none    | , | 555 123 456                             | '555 123 456'
            none    | , | 192.168.100.200                         | '192.168.100.200'
            none    | , | 1234567890123456                        | '1234567890123456'
            none    | , | 1,234 / 5                               | '1,234' / '5'
            none    | , | yes / no                                | 'yes' / 'no'
            """)
    void aCellHasItsCleanValueOrIsRejectedWithTheReason(String type, char separator, String cells, String outcomes)
            throws IOException {
        Schema schema = type.equals("none") ? Schema.empty() : Schema.parse("{\"fields\": {\"v\": \"" + type + "\"}}");
        StringBuilder table = new StringBuilder("id" + separator + "v\n");
        for (String cell : cells.split(" / ", -1)) {
            table.append("k").append(separator).append('"').append(cell).append("\"\n");
        }
        Imported imported = read(new TableOptions(null, List.of(), schema, null, null, true), table.toString());
        Iterator<String> documents = imported.plain().iterator();
        Iterator<String> rejections = imported.rejections.iterator();
        for (String outcome : outcomes.split(" / ", -1)) {
            if (outcome.startsWith("!")) {
                String rejection = rejections.next();
                assertTrue(
                        rejection.contains("field \"v\" is " + type) && rejection.contains(outcome.substring(1)),
                        rejection);
            } else {
                assertTrue(documents.hasNext(), imported.rejections::toString);
                assertEquals(outcome.equals("none") ? "k {}" : "k {'v':" + outcome + "}", documents.next());
            }
        }
        assertFalse(documents.hasNext() || rejections.hasNext());
    }

    @Test
    void optionsSettleWhatTheCellsDoNotAndAHeaderFindsItsDeclaration() throws IOException {
        Schema schema = Schema.empty().with("netPrice", FieldType.FLOAT).with("day", FieldType.DATE);
        Imported imported = read(
                new TableOptions(null, List.of(), schema, DecimalMark.COMMA, DateOrder.MDY, false),
                "id;Net Price;DAY;stock\n1;1.234;01/02/2024;5\n2;1.5;;\n3;;31/01/2024;\n");
        assertEquals(List.of("1 {'netPrice':1234,'day':'2024-01-02','stock':'5'}"), imported.plain());
        assertLinesMatch(
                List.of(".*:3: .*not a number with --decimal comma", ".*:4: .*no date with --date-order mdy"),
                imported.rejections);
    }

    @Test
    void withoutASchemaEveryGuessIsNotedAndALateCodeStaysAsItIs() throws IOException {
        Imported imported = read(
                new TableOptions(null, List.of(), Schema.empty(), null, null, true),
                "id;title;price;day\n" + "1;1984;2,5;2024-01-31\n".repeat(1000) + "2;1984;007;\n");
        assertEquals(
                "1 {'title':'1984','price':2.5,'day':'2024-01-31'}",
                imported.plain().getFirst());
        assertEquals("2 {'title':'1984','price':'007'}", imported.plain().getLast());
        assertLinesMatch(
                List.of(".*:2: .*\"2,5\" is read as 2.5.*", ".*:1002: .*\"007\".*stays text.*"), imported.notes);
    }

    @Test
    void amountsAndCodesStayAsTypedAndAnOddCellRetypesNothing() throws IOException {
        Imported imported = read(
                new TableOptions(null, List.of(), Schema.empty(), null, null, true),
                "id,price,stock,zip\n1,$5,3,01234\n2,$6,ask,02345\n3,$7,4,03456\n");
        assertEquals(
                "1 {'price':'$5','stock':3,'zip':'01234'}", imported.plain().getFirst());
        assertLinesMatch(List.of(".*:3: .*\"stock\".*\"ask\".*stays text.*"), imported.notes);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1;#DIV/0!\\n2;8,25\\n3;30                | {}, {'v':8.25}, {'v':30}
            1;unknown\\n2;8,25\\n3;30                | {'v':'unknown'}, {'v':8.25}, {'v':30}
            ;EUR\\n2;8,25                            | {'v':8.25}
            1;1.234,50 €\\n2;(5)\\n3;8,25 €          | {'v':1234.50}, {'v':-5}, {'v':8.25}
            1;TRUE\\n2;maybe\\n3;false               | {'v':true}, {'v':'maybe'}, {'v':false}
            1;7\\n2;007\\n3;8                        | {'v':'7'}, {'v':'007'}, {'v':'8'}
            1;31/1/2024\\n2;1/2/2024                 | {'v':'31/1/2024'}, {'v':'1/2/2024'}
            1;31. 1. 2024\\n2;1. 2. 2024             | {'v':'2024-01-31'}, {'v':'2024-02-01'}
            """)
    void anUndeclaredColumnIsWhatMostOfItsCellsAre(String rows, String documents, @TempDir Path folder)
            throws IOException {
        Path file = Files.writeString(folder.resolve("a.csv"), "id;v\n" + rows.replace("\\n", "\n"));
        TableOptions inferring = new TableOptions(null, List.of(), Schema.empty(), null, null, true);
        assertEquals(
                documents,
                Imported.paths(Imported.options(null, inferring), file).plain().stream()
                        .map(document -> document.substring(2))
                        .collect(Collectors.joining(", ")));
    }

    private static Imported read(TableOptions cells, String table) throws IOException {
        return Imported.with(Imported.options(Format.CSV, cells), table);
    }
}
