package dev.dunlin.internal.importer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FilesTest {
    @TempDir
    Path folder;

    @Test
    void aFolderGivesItsTextFilesAndRecordsAndNotesWhatItSkips() throws IOException {
        write("notes/a.md", "\uFEFF# Tea & \"milk\"\r\n\r\nStir\twell.\r\n\r\n");
        write("notes/deep/b.txt", "# Not Markdown");
        write("notes/deep/rows.jsonl", "{\"id\":7}");
        write("notes/empty", "");
        write("notes/.git/config", "hidden");
        write("notes/image.png", "PNG\0\0\0");
        write("notes/index/dunlin.lock", "");
        Files.createSymbolicLink(folder.resolve("notes/loop"), folder);

        Imported imported = Imported.paths(
                Imported.options(null, null, null, folder.resolve("notes/index")), folder.resolve("notes"));

        assertEquals(
                List.of(
                        "notes/a.md {\"title\":\"Tea & \\\"milk\\\"\",\"text\":\"Tea & \\\"milk\\\"\\nStir well.\"}",
                        "notes/deep/b.txt {\"title\":\"b\",\"text\":\"# Not Markdown\"}",
                        "7 {}",
                        "notes/empty {\"title\":\"empty\",\"text\":\"\"}"),
                imported.documents);
        assertEquals(
                List.of(".git: hidden", "image.png: binary", "index: the data folder", "loop: a symbolic link"),
                imported.skips);
    }

    @Test
    void inAFolderOnlyTablesAndJsonThatShowKeysAreRecords() throws IOException {
        write("all/a.csv", "id,text\n1,tea");
        write("all/b.csv", "x,y\n1,2");
        write("all/c.json", "[\n {\"text\": \"milk\", \"id\": 2}\n]");
        write("all/d.json", "{\"name\": \"app\", \"owner\": {\"id\": 9}}");
        write("all/e.tsv", "3\tcocoa");
        write("all/fr940104.0", "<DOC>\n<DOCNO> 4 </DOCNO>\nwater\n</DOC>");
        Imported imported = read(folder.resolve("all"));
        assertEquals(
                List.of("1", "all/b.csv", "2", "all/d.json", "3", "4"),
                imported.documents.stream()
                        .map(line -> line.substring(0, line.indexOf(' ')))
                        .toList());
        assertEquals(List.of(), imported.rejections);
    }

    @Test
    void aHadoopJobsOutputGivesTheRecordsOfItsPartsAndNothingElse() throws IOException {
        write("out/part-00000", "{\"id\":1}\n{\"id\":2}\n");
        write("out/part-00001", "");
        write("out/part-r-00002", "3\ttea\n");
        write("out/_day=1/000000_0", "{\"id\":0}\n");
        write("out/_SUCCESS", "");
        write("out/_logs/history", "a log");
        write("out/_temporary/0/part-00003", "{\"id\":4}\n");
        Imported imported = read(folder.resolve("out"));
        assertEquals(List.of("0 {}", "1 {}", "2 {}", "3 {'text':'tea'}"), imported.plain());
        assertEquals(List.of("_SUCCESS: hidden", "_logs: hidden", "_temporary: hidden"), imported.skips);
        assertEquals(List.of(), imported.failures);
    }

    @Test
    void aSitesPagesAreReadThoughTheirNamesStartWithAnUnderscore() throws IOException {
        write("site/_index.md", "tea");
        write("site/_posts/a.md", "tea");
        write("site/part-1.txt", "tea");
        assertEquals(3, read(folder.resolve("site")).documents.size());
    }

    @Test
    void aPageIsDecodedAsItDeclaresUnlessTheUserKnowsBetter() throws IOException {
        Path page = Files.writeString(
                folder.resolve("a.HTM"), "<meta charset=iso-8859-1><p>“café”", Charset.forName("windows-1252"));
        assertEquals(List.of("a.HTM {'title':'a','text':'“café”'}"), read(page).plain());
        ImportOptions cyrillic = Imported.options(null, Charset.forName("windows-1251"), null, null);
        assertEquals(
                List.of("a.HTM {'title':'a','text':'“cafй”'}"),
                Imported.paths(cyrillic, page).plain());
    }

    @Test
    void aTextInUtf16WithoutAMarkIsSkippedWithTheOptionThatReadsIt() throws IOException {
        Files.writeString(write("notes/a.txt", ""), "green tea", StandardCharsets.UTF_16LE);
        assertTrue(read(folder.resolve("notes")).skips.getFirst().contains("--encoding UTF-16LE"));
    }

    @Test
    void idsDoNotDependOnHowThePathIsTyped() throws IOException {
        write("notes/deep/b.txt", "text");
        assertEquals(read(folder.resolve("notes")).documents, read(folder.resolve("notes/deep/../.")).documents);
    }

    @Test
    void filesThatWouldShareAnIdDoNotReplaceEachOther() throws IOException {
        Imported imported = read(write("a/x.txt", "first"), write("b/x.txt", "second"));
        assertEquals(
                List.of("x.txt {'title':'x','text':'first'}", "b/x.txt {'title':'x','text':'second'}"),
                imported.plain());
    }

    @Test
    void aTextFileInACodePageIsRejectedByLine() throws IOException {
        Imported imported = read(Files.writeString(folder.resolve("a.txt"), "tea\ncafé", StandardCharsets.ISO_8859_1));
        assertEquals(List.of(), imported.documents);
        assertTrue(imported.rejections.getFirst().startsWith("a.txt:2: byte 0xE9 at column 4"));
    }

    @Test
    void twoColumnsAreAnIdAndATextAsTyped() throws IOException {
        Imported imported = read(write("a.tsv", "007\ta 5\" nail \\ \u0001\n7\t\t\t\n\t\t\nno tab\n8\tone\ttwo\n"));
        assertEquals(List.of("007 {\"text\":\"a 5\\\" nail \\\\ \\u0001\"}", "7 {}"), imported.documents);
        assertEquals(
                List.of("a.tsv:4", "a.tsv:5"),
                imported.rejections.stream().map(line -> line.substring(0, 7)).toList());
    }

    @Test
    void onlyTheQuotesThatASpreadsheetAddedAreRemoved() throws IOException {
        Imported imported =
                read(write("a.tsv", "1\t'tea'\n2\t'a 5'' nail'\n'3'\t'tea'\n4\t'a' or 'b'".replace('\'', '"')));
        assertEquals(
                List.of("1 {text:'tea'}", "2 {text:a 5' nail}", "3 {text:tea}", "4 {text:'a' or 'b'}"),
                imported.documents.stream()
                        .map(json -> json.replace("\\\"", "'").replace("\"", ""))
                        .toList());
    }

    @Test
    void aHeaderNamesTheFieldAndIsNoDocument() throws IOException {
        assertEquals(List.of("1 {\"title\":\"Tea\"}"), read(write("a.tsv", "ID\ttitle\n1\tTea")).documents);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a.csv   | x1,tea,3\\nx2,milk,4                 | has: x1, tea, 3. Name the key's column with --id-field
            a.tsv   | 1\ta\tb\\n2\tc\td                    | all columns with --columns
            a.csv   | id:text\\n1:tea                      | name it with --separator
            a.xml   | <shop><item id="1"/></shop>          | other XML is not read
            a.pdf   | %PDF-1.7                             | binary
            """)
    void aFileThatWouldBeMisreadIsRefusedWhole(String name, String text, String reason) throws IOException {
        Imported imported = read(write(name, text.replace("\\n", "\n")), write("good.txt", "{\"id\":1}"));
        assertTrue(imported.failures.getFirst().contains(reason), imported.failures::toString);
        assertEquals(List.of("1 {}"), imported.documents);
    }

    @Test
    void aNamedFormatOverridesTheExtension() throws IOException {
        Imported imported = Imported.paths(Imported.options(null, null, Format.TSV, null), write("a.csv", "1\ttea"));
        assertEquals(List.of("1 {\"text\":\"tea\"}"), imported.documents);
    }

    @Test
    void aMissingFileIsFoundBeforeAnyIsRead() {
        assertThrows(NoSuchFileException.class, () -> Inputs.of(List.of(folder, folder.resolve("missing"))));
    }

    private static Imported read(Path... paths) throws IOException {
        return Imported.paths(Imported.DEFAULTS, paths);
    }

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(folder.resolve(name).getParent());
        return Files.writeString(folder.resolve(name), text);
    }
}
