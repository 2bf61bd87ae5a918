package dev.dunlin.internal.node;

import static dev.dunlin.internal.node.TestNode.assertFails;
import static dev.dunlin.internal.node.TestNode.text;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.ErrorKind;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.internal.node.access.Access;
import dev.dunlin.internal.node.access.Tokens;
import dev.dunlin.internal.node.net.RawClient;
import dev.dunlin.internal.protocol.messages.CreateIndexEncoder;
import dev.dunlin.internal.protocol.messages.DropIndexEncoder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class GuardedNodeTest {
    private static final String OWNER = "the-secret-of-the-owner";
    private static final String APP = "the-secret-of-the-app";

    @TempDir
    Path folder;

    private Access access;
    private TestNode test;
    private DunlinClient app;

    @BeforeEach
    void start() throws IOException {
        Path tokens = Files.writeString(folder.resolve("tokens"), "app " + APP + " write:books write:new read:films");
        access = Access.OPEN.withTokens(Tokens.parse("owner " + OWNER + " admin:*", "test"), tokens);
        test = new TestNode(
                folder.resolve("data"),
                options -> options.withAccess(access),
                ClientOptions.defaults().withToken(OWNER));
        app = connect(APP + "\n");
    }

    @AfterEach
    void stop() {
        app.close();
        test.close();
        assertEquals(List.of(), test.logged);
    }

    @Test
    void aTokenLearnsNothingOfOtherIndexes() {
        test.client.createIndex("secrets", IndexOptions.defaults());
        assertEquals(List.of("books"), app.indexNames());
        assertFails(
                ErrorKind.FORBIDDEN,
                "\"app\" has no read right",
                () -> app.index("secrets").count("*"));
        assertFails(
                ErrorKind.FORBIDDEN,
                "\"app\" has no read right",
                () -> app.index("absent").count("*"));
        assertFails(ErrorKind.UNAUTHENTICATED, "none was given", () -> connect(""));
        assertFails(ErrorKind.UNAUTHENTICATED, "does not accept", () -> connect(APP + "2"));
    }

    @Test
    void aWriterCanMakeSureOfAnIndexButNotCreateOne() {
        app.ensureIndex("books", IndexOptions.defaults().withSchema("{\"fields\": {\"year\": \"integer\"}}"));
        app.index("books").put("1", "{\"year\": 1999}");
        assertEquals(1, app.index("books").count("year:1999"));
        test.client.createIndex("films", IndexOptions.defaults());
        assertFails(ErrorKind.FORBIDDEN, "no admin right", () -> app.ensureIndex("new", IndexOptions.defaults()));
        assertFails(ErrorKind.FORBIDDEN, "no admin right", () -> app.ensureIndex("films", IndexOptions.defaults()));
        assertEquals(List.of("books", "films"), test.client.indexNames());
    }

    @Test
    void aChangeOfRightsReachesOpenConnectionsAndScans() {
        RemoteIndex books = app.index("books");
        WriteBatch batch = new WriteBatch();
        List.of("1", "2", "3").forEach(id -> batch.put(id, text("tea ".repeat(40_000))));
        books.write(batch);
        rewriteTokens("app " + APP + " read:books");
        assertFails(ErrorKind.FORBIDDEN, "no write right", () -> books.delete("1"));
        assertFails(
                ErrorKind.FORBIDDEN,
                "no read right",
                () -> books.scan(_ -> rewriteTokens("app " + APP + " read:films")));
        app.ping();
        rewriteTokens("");
        assertFails(ErrorKind.UNAUTHENTICATED, "revoked", app::ping);
        assertEquals(3, test.books.count("*"));
    }

    @Test
    void aWriterDoesNotBringBackAnIndexThatIsBeingDropped() throws IOException {
        byte[] name = {'n', 'e', 'w'};
        byte[] drop = RawClient.frame(2, new DropIndexEncoder(), 7, each -> each.putIndex(name, 0, 3));
        byte[] ensure = RawClient.frame(2, new CreateIndexEncoder(), 15, each -> {
            each.flags().ifMissing(true);
            each.putIndex(name, 0, 3).putAnalyzer(name, 0, 0);
        });
        try (RawClient owner = RawClient.greeted(test.node.address(), OWNER);
                RawClient writer = RawClient.greeted(test.node.address(), APP)) {
            for (int round = 0; round < 10; round++) {
                test.client.createIndex("new", IndexOptions.defaults());
                owner.send(drop);
                writer.send(ensure);
                owner.expectDone(2);
                writer.read();
                assertEquals(List.of("books"), test.client.indexNames());
            }
        }
    }

    @Test
    void noNameReachesOutsideTheDataFolder() throws IOException {
        String absolute = folder.resolve("escaped").toString();
        for (String name : List.of(
                "..", ".", "../escaped", "a/../../../escaped", absolute, "..\\escaped", "a\0", "_backups", "")) {
            assertFails(ErrorKind.BAD_REQUEST, "", () -> test.client.createIndex(name, IndexOptions.defaults()));
            assertFails(ErrorKind.BAD_REQUEST, "", () -> test.client.dropIndex(name));
            assertFails(ErrorKind.BAD_REQUEST, "", () -> test.client.index(name).count("*"));
            assertFails(ErrorKind.BAD_REQUEST, "", () -> test.books.backup(name));
        }
        try (Stream<Path> files = Files.list(folder)) {
            assertEquals(
                    List.of("data", "tokens"),
                    files.map(file -> file.getFileName().toString()).sorted().toList());
        }
        assertFalse(Files.exists(folder.resolve("data/_backups")));
    }

    private DunlinClient connect(String token) {
        return DunlinClient.connect(
                "127.0.0.1", test.node.port(), ClientOptions.defaults().withToken(token));
    }

    private void rewriteTokens(String text) {
        try {
            Files.writeString(folder.resolve("tokens"), text);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        List.of(1, 2).forEach(_ -> access.refresh((_, cause) -> test.logged.add(cause)));
    }
}
