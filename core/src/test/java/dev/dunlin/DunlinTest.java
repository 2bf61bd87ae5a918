package dev.dunlin;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.DunlinException.Kind;
import dev.dunlin.model.Hit;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.QueryText;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Write;
import dev.dunlin.model.WriteResult;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

class DunlinTest {
    @TempDir
    Path root;

    private Path folder;
    private Dunlin dunlin;
    private Index index;

    @BeforeEach
    void open() {
        folder = root.resolve("new/data");
        dunlin = Dunlin.open(folder);
        index = dunlin.indexNames().isEmpty()
                ? dunlin.createIndex("books", IndexOptions.defaults())
                : dunlin.index("books");
    }

    @AfterEach
    void close() {
        dunlin.close();
    }

    private static Document document(String id, String text) {
        return Document.builder(id).text("text", text).build();
    }

    private static List<String> ids(SearchResult result) {
        return result.hits().stream().map(Hit::id).toList();
    }

    private static String assertFails(Kind kind, Executable action) {
        DunlinException error = assertThrows(DunlinException.class, action);
        assertEquals(kind, error.kind(), error.getMessage());
        return error.getMessage();
    }

    @Test
    void tenReplacedIdsHaveTheNewestTextAfterEveryStep() {
        for (String text : List.of("old", "new")) {
            IntStream.range(0, 10).forEach(i -> index.put(document("id" + i, text)));
        }
        for (Runnable step : List.<Runnable>of(() -> {}, this::restart, () -> index.merge(), this::restart)) {
            step.run();
            assertEquals(
                    List.of(10L, 10L, 0L),
                    Stream.of("*", "new", "old").map(index::count).toList());
            assertEquals(Optional.of(document("id3", "new")), index.get("id3"));
            assertEquals(20, index.stats().sequence());
        }
    }

    private void restart() {
        close();
        open();
    }

    @Test
    void anIdThatIsReplacedInALoopHasExactlyOneHitEveryTime() {
        index.put(document("a", "tea"));
        CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> {
            for (int i = 1; i <= 200; i++) {
                index.put(document("a", "tea " + i));
                if (i % 50 == 0) {
                    index.merge();
                }
            }
        });
        while (!writer.isDone()) {
            assertEquals(List.of("a"), ids(index.search("tea")));
            assertTrue(index.get("a").isPresent());
        }
        writer.join();
    }

    @Test
    void aBadWriteIsRejectedAloneAndLeavesTheOldVersion() {
        index.put(document("a", "tea"));
        WriteResult result = index.writeAsync(List.of(
                        Write.put(Document.of("a", "{\"text\":")),
                        Write.put(document("b@example.org", "milk")),
                        Write.deleteByQuery("(tea"),
                        Write.delete("nobody"),
                        Write.put(document("", "tea")),
                        Write.delete("b@example.org")))
                .join();
        assertEquals(List.of(0, 2, 4), List.copyOf(result.rejected().keySet()));
        assertEquals(Kind.BAD_QUERY, result.rejected().get(2).kind());
        assertEquals(List.of(0L, 1L), List.of(result.removed(3), result.removed(5)));
        restart();
        assertEquals(List.of("a"), ids(index.search("*")));
    }

    @Test
    void pagesEndWhereTheHitsDo() {
        index.write(IntStream.range(0, 5)
                .mapToObj(i -> Write.put(document("id" + i, "tea")))
                .toList());
        SearchRequest request = SearchRequest.of("tea").withOffset(4).withLimit(4);
        assertEquals(List.of("id4"), ids(index.search(request)));
        assertEquals(5, index.search(request.withOffset(9)).total().orElseThrow());
        assertTrue(index.search(request.withTotal(false)).total().isEmpty());
        assertEquals(
                "{}",
                index.search(request.withFields(false))
                        .hits()
                        .getFirst()
                        .document()
                        .json());
        assertEquals(
                1,
                index.search(request.withTimeout(Duration.ofSeconds(Long.MAX_VALUE)))
                        .hits()
                        .size());
        assertFails(Kind.LIMIT_EXCEEDED, () -> index.search(request.withLimit(Integer.MAX_VALUE)));
        assertFails(Kind.DEADLINE_EXCEEDED, () -> index.search(request.withTimeout(Duration.ofSeconds(-1))));
    }

    @Test
    void textStaysTextInAQuery() {
        index.put(document("a", "tea and milk"));
        index.put(document("b", "coffee"));
        assertEquals(List.of("a"), ids(index.search(QueryText.anyWord("-tea (x:* \"\\ NOT"))));
        assertEquals(List.of("a"), ids(index.search(QueryText.allWords("milk - AND tea"))));
        assertEquals(List.of("a"), ids(index.search("text:" + QueryText.phrase("tea\" AND \\milk"))));
        assertEquals(0, index.count(QueryText.allWords(" ")) + index.count(QueryText.anyWord("*")));
    }

    @Test
    void aDocumentKeepsAnyStringsAndRefusesHalfACharacter() {
        Document built = Document.builder("?")
                .text("a\"", "x\n\\")
                .text("b", "😀")
                .text("b", "z")
                .build();
        index.put(built);
        assertEquals(
                Map.of("a\"", List.of("x\n\\"), "b", List.of("😀", "z")),
                index.get("?").orElseThrow().texts());
        assertEquals(
                Optional.of("Ann"),
                Document.of("c", "{\"by\":[{\"name\":\"Ann\"}]}").text("by.name"));
        assertFails(Kind.BAD_DOCUMENT, () -> document("\uD83D", "tea"));
        assertFails(Kind.BAD_DOCUMENT, () -> index.delete("\uD83D"));
        assertEquals(Optional.empty(), index.get("\uD83D"));
    }

    @Test
    void aLoadIsInvisibleUntilItCommitsAndThenReplacesById() {
        index.put(document("a", "old"));
        try (BulkLoad discarded = index.bulkLoad()) {
            discarded.add(document("z", "never"));
        }
        try (BulkLoad load = index.bulkLoad()) {
            load.add(document("a", "older"));
            assertFails(Kind.BAD_DOCUMENT, () -> load.add(Document.of("c", "[]")));
            load.add(document("b", "new"));
            load.add(document("a", "new"));
            index.put(document("b", "old"));
            assertEquals(0, index.count("new"));
            assertEquals(3, load.commit());
            assertFails(Kind.CLOSED, load::commit);
        }
        restart();
        assertEquals(List.of("b", "a"), ids(index.search("new old older never")));
        assertEquals(2, index.deleteByQuery("new"));
    }

    @Test
    void theFieldLimitCoversTheWholeIndex() {
        Document.Builder wide = Document.builder("wide");
        IntStream.range(0, 1000).forEach(i -> wide.text("f" + i, "tea"));
        index.put(wide.build());
        restart();
        assertFails(Kind.LIMIT_EXCEEDED, () -> index.put(document("wide", "one more")));
        try (BulkLoad load = index.bulkLoad()) {
            assertFails(Kind.LIMIT_EXCEEDED, () -> load.add(document("wide", "one more")));
        }
        assertEquals(1, index.count("f999:tea"));
    }

    @Test
    void optionsLastAndAnIndexWithoutTextKeepsItsIds() {
        IndexOptions options = IndexOptions.defaults().withK1(0.9f).withB(0.4f).withStore(false);
        dunlin.createIndex("bare", options).put(document("a", "tea"));
        restart();
        assertEquals(options, dunlin.index("bare").options());
        assertEquals(Optional.of(Document.of("a", "{}")), dunlin.index("bare").get("a"));
        assertFails(Kind.INDEX_EXISTS, () -> dunlin.createIndex("bare", options));
        assertFails(Kind.BAD_REQUEST, () -> dunlin.createIndex("odd", options.withAnalyzer("klingon")));
        dunlin.dropIndex("bare");
        assertEquals(List.of("books"), dunlin.indexNames());
        assertFails(Kind.NO_SUCH_INDEX, () -> dunlin.dropIndex("bare"));
    }

    @Test
    void noNameLeavesTheFolderAndOtherFoldersAreLeftAlone() throws IOException {
        for (String name : List.of("", "..", "../x", "a/b", "/x", "Books", ".a", "a\n", "é", "x".repeat(65))) {
            assertFails(Kind.BAD_REQUEST, () -> dunlin.createIndex(name, IndexOptions.defaults()));
            assertFails(Kind.BAD_REQUEST, () -> dunlin.dropIndex(name));
            assertFails(Kind.BAD_REQUEST, () -> dunlin.index(name));
            assertFails(Kind.BAD_REQUEST, () -> Dunlin.check(folder, name));
        }
        Path photo = Files.writeString(
                Files.createDirectory(folder.resolve("photos")).resolve("20240101.log"), "mine");
        restart();
        assertEquals(List.of("books"), dunlin.indexNames());
        assertFails(Kind.NO_SUCH_INDEX, () -> dunlin.dropIndex("photos"));
        assertFails(Kind.BAD_REQUEST, () -> dunlin.createIndex("photos", IndexOptions.defaults()));
        assertEquals("mine", Files.readString(photo));
    }

    @Test
    void aSecondWriterIsRefusedInThisProcessAndInAnother() throws Exception {
        assertFails(Kind.LOCKED, () -> Dunlin.open(folder.resolve("../data")));
        assertFails(Kind.LOCKED, () -> Dunlin.repair(folder, "books"));
        assertFails(Kind.LOCKED, () -> index.backup(folder));
        String output = runJava(SecondWriter.class, 1);
        assertTrue(output.contains("is locked: another process is writing it"), output);
    }

    /** Runs a class on the folder in a JVM that lists what it loads, and returns its output. */
    private String runJava(Class<?> main, int status) throws IOException, InterruptedException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process other = new ProcessBuilder(
                        java,
                        "-verbose:class",
                        "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED",
                        "-cp",
                        System.getProperty("java.class.path"),
                        main.getName(),
                        folder.toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(other.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertEquals(status, other.waitFor(), output);
        return output;
    }

    @Test
    void aReadOnlyOpenLoadsNeitherChronicleNorTheAgentsThreads() throws Exception {
        index.put(document("a", "tea"));
        index.merge();
        index.put(document("b", "tea"));
        String output = runJava(OtherReader.class, 0);
        assertTrue(output.contains("matches: 2"), output);
        assertEquals(
                List.of(),
                output.lines()
                        .filter(line -> line.matches(".*(net.openhft|AgentThread).*"))
                        .toList());
    }

    static final class OtherReader {
        private OtherReader() {}

        public static void main(String[] arguments) {
            try (Dunlin dunlin = Dunlin.openReadOnly(Path.of(arguments[0]))) {
                System.out.println("matches: " + dunlin.index("books").count("tea"));
            }
        }
    }

    static final class SecondWriter {
        private SecondWriter() {}

        public static void main(String[] arguments) {
            Dunlin.open(Path.of(arguments[0])).close();
        }
    }

    @Test
    void aReaderBesideTheWriterSeesItsWritesAndChangesNothing() throws IOException {
        index.put(document("a", "tea"));
        List<String> before = listing();
        try (Dunlin reader = Dunlin.openReadOnly(folder)) {
            assertEquals(1, reader.index("books").count("tea"));
            assertFails(Kind.BAD_REQUEST, () -> reader.index("books").delete("a"));
            assertFails(Kind.NO_SUCH_INDEX, () -> reader.index("none"));
        }
        assertEquals(List.of(), Dunlin.check(folder).getFirst().problems());
        assertEquals(before, listing());
        assertFails(Kind.BAD_REQUEST, () -> Dunlin.openReadOnly(root.resolve("none")));
    }

    private List<String> listing() throws IOException {
        try (Stream<Path> files = Files.walk(root)) {
            return files.map(file -> file + " " + file.toFile().length() + " "
                            + file.toFile().lastModified())
                    .sorted()
                    .toList();
        }
    }

    @Test
    void aBackupRestoresWithTheWritesBeforeItAndTakesNewOnes() {
        index.write(Stream.of("a", "b", "c", "d")
                .map(id -> Write.put(document(id, "tea")))
                .toList());
        index.merge();
        index.delete("b");
        index.put(document("e", "tea"));
        Path backup = root.resolve("backup");
        index.backup(backup);
        assertFails(Kind.INDEX_EXISTS, () -> index.backup(backup));
        dunlin.dropIndex("books");
        close();
        try (Dunlin saved = Dunlin.openReadOnly(backup)) {
            saved.index("books").backup(folder);
        }
        open();
        assertEquals(4, index.put(document("f", "tea")));
        assertEquals(List.of("a", "c", "d", "e", "f"), ids(index.search("tea")));
    }

    @Test
    void aClosedFolderSaysSo() {
        BulkLoad load = index.bulkLoad();
        load.add(document("a", "tea"));
        close();
        assertFails(Kind.CLOSED, () -> index.search("tea"));
        assertFails(Kind.CLOSED, () -> index.delete("a"));
        assertFails(Kind.CLOSED, index::merge);
        assertFails(Kind.CLOSED, load::commit);
        load.close();
    }
}
