package dev.dunlin.internal.node;

import static dev.dunlin.internal.node.TestNode.assertFails;
import static dev.dunlin.internal.node.TestNode.text;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.ErrorKind;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import dev.dunlin.model.DunlinException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class AdminOverTcpTest {
    private static final IndexOptions DEFAULTS = IndexOptions.defaults();

    @TempDir
    Path root;

    private Path folder;
    private TestNode test;
    private DunlinClient client;

    @BeforeEach
    void start() throws IOException {
        folder = root.resolve("data");
        test = new TestNode(folder);
        client = test.client;
    }

    @AfterEach
    void stop() {
        test.close();
    }

    @Test
    void indexesAreCreatedListedAndDropped() {
        client.createIndex("atlas", DEFAULTS);
        assertFails(ErrorKind.INDEX_EXISTS, "atlas", () -> client.createIndex("atlas", DEFAULTS));
        assertEquals(List.of("atlas", "books"), client.indexNames());
        client.index("atlas").put("a", text("tea"));
        assertEquals(0, test.books.count("tea"));
        client.dropIndex("atlas");
        assertEquals(List.of("books"), client.indexNames());
        assertFails(
                ErrorKind.NO_SUCH_INDEX, "atlas", () -> client.index("atlas").count("tea"));
        assertFails(
                ErrorKind.NO_SUCH_INDEX, "atlas", () -> client.index("atlas").put("a", "{}"));
        assertFails(ErrorKind.NO_SUCH_INDEX, "atlas", () -> client.dropIndex("atlas"));
    }

    @Test
    void ensuringAnIndexComparesOnlyTheSettingsGiven() {
        client.ensureIndex("ids", DEFAULTS.withK1(0.9f).withB(0).withStore(false));
        client.ensureIndex("ids", DEFAULTS);
        client.ensureIndex("ids", DEFAULTS.withK1(0.9f).withAnalyzer("universal"));
        assertFails(
                ErrorKind.BAD_REQUEST, "text not stored", () -> client.ensureIndex("ids", DEFAULTS.withStore(true)));
        assertFails(ErrorKind.BAD_REQUEST, "k1", () -> client.ensureIndex("new", DEFAULTS.withK1(Float.NaN)));
        assertFails(
                ErrorKind.BAD_REQUEST, "standard", () -> client.ensureIndex("new", DEFAULTS.withAnalyzer("martian")));

        RemoteIndex ids = client.index("ids");
        ids.put("a", text("tea"));
        assertEquals(Optional.empty(), ids.get("a").orElseThrow().json());
        assertEquals(
                Optional.empty(),
                ids.search(SearchRequest.of("tea")).hits().get(0).json());
        assertTrue(ids.stats().contains("\"k1\":0.9,\"b\":0.0,\"store\":false,\"documents\":1"), ids.stats());
    }

    @Test
    void aMergeLeavesOneSegmentOfTheTier() {
        test.books.put("a", "{\"say \\\"hi\\\"\":\"tea\"}");
        assertFails(ErrorKind.BAD_REQUEST, "the tiers are: fast", () -> test.books.merge("slow"));
        test.books.merge("fast");
        String stats = test.books.stats();
        assertTrue(
                stats.contains("\"tier\":\"fast\",\"documents\":1")
                        && stats.contains("\"fields\":[\"say \\\"hi\\\"\"]"),
                stats);
    }

    @Test
    void aBackupIsADataFolderThatANodeCanServe() throws IOException {
        test.books.put("a", text("tea"));
        String path = test.books.backup("monday.1");
        test.books.put("b", text("tea"));
        assertFails(ErrorKind.INDEX_EXISTS, "backup monday.1", () -> test.books.backup("monday.1"));
        try (TestNode restored = new TestNode(folder.resolve(path))) {
            assertEquals(List.of("a"), restored.ids(SearchRequest.of("tea")));
        }
        test.restart();
        assertEquals(List.of("books"), client.indexNames());
        assertEquals(List.of(), test.logged);
    }

    @Test
    void noNameReachesOutsideTheDataFolder() throws IOException {
        String outside = root.resolve("outside").toString();
        for (String name : List.of(
                "", ".", "..", "../outside", "../../outside", outside, "a/b", "a\\b", "a\0", "a\n", "a".repeat(300))) {
            assertFails(ErrorKind.BAD_REQUEST, "", () -> test.books.backup(name));
            assertFails(ErrorKind.BAD_REQUEST, "", () -> client.createIndex(name, DEFAULTS));
            assertFails(ErrorKind.BAD_REQUEST, "", () -> client.dropIndex(name));
            assertFails(ErrorKind.BAD_REQUEST, "", () -> client.index(name).stats());
        }
        try (Stream<Path> files = Files.list(root)) {
            assertEquals(List.of(folder), files.toList());
        }
    }

    @Test
    void aSecondNodeIsRefusedTheFolderOrThePortAndHoldsNeither() throws IOException {
        assertTrue(test.node.address().getAddress().isLoopbackAddress());
        NodeOptions samePort = NodeOptions.of(root.resolve("other")).withPort(test.node.port());
        String message =
                assertThrows(IOException.class, () -> Node.start(samePort)).getMessage();
        assertTrue(message.startsWith("cannot listen on 127.0.0.1:" + test.node.port()), message);
        assertFalse(Files.exists(root.resolve("other")));
        DunlinException locked = assertThrows(
                DunlinException.class, () -> Node.start(NodeOptions.of(folder).withPort(0)));
        assertEquals(DunlinException.Kind.LOCKED, locked.kind());
    }

    @Test
    void aDamagedSegmentFailsOnlyTheRequestsThatNeedIt() throws IOException {
        client.createIndex("sound", DEFAULTS);
        client.index("sound").put("a", text("tea"));
        test.books.put("a", text("tea"));
        test.books.merge("fast");
        test.node.close();
        Path segment;
        try (Stream<Path> files = Files.list(folder.resolve("books"))) {
            segment = files.filter(file -> file.toString().endsWith(".segment"))
                    .findAny()
                    .orElseThrow();
        }
        byte[] bytes = Files.readAllBytes(segment);
        Files.write(segment, Arrays.copyOf(bytes, bytes.length / 2));
        test.restart();
        assertFails(ErrorKind.CORRUPT, segment.getFileName().toString(), () -> test.books.count("tea"));
        assertEquals(1, client.index("sound").count("tea"));
        assertEquals(1, test.logged.size());
    }
}
