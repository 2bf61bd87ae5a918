package dev.dunlin.internal.node;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.dunlin.client.ClientException;
import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.ErrorKind;
import dev.dunlin.client.Hit;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.SearchRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;

/** A node on a free loopback port, with a client and an index named "books". */
final class TestNode implements AutoCloseable {
    /** On a busy machine, a restart can outlast the usual time for connecting. */
    private static final ClientOptions PATIENT = ClientOptions.defaults().withConnectTimeout(Duration.ofSeconds(30));

    final List<Throwable> logged = Collections.synchronizedList(new ArrayList<>());
    final DunlinClient client;
    final RemoteIndex books;
    Node node;

    private final Path folder;
    private final UnaryOperator<NodeOptions> settings;

    TestNode(Path folder) throws IOException {
        this(folder, options -> options, PATIENT);
    }

    TestNode(Path folder, UnaryOperator<NodeOptions> settings, ClientOptions clientOptions) throws IOException {
        this.settings = settings;
        this.folder = folder;
        node = start(0);
        client = DunlinClient.connect("127.0.0.1", node.port(), clientOptions);
        client.ensureIndex("books", IndexOptions.defaults());
        books = client.index("books");
    }

    static String text(String words) {
        return "{\"text\":\"" + words + "\"}";
    }

    static void assertFails(ErrorKind kind, String words, Runnable call) {
        ClientException failure = assertThrows(ClientException.class, call::run);
        assertEquals(kind, failure.kind(), failure.getMessage());
        assertTrue(failure.getMessage().contains(words), failure.getMessage());
        assertFalse(failure.outcomeUnknown(), failure.getMessage());
    }

    List<String> ids(SearchRequest request) {
        return books.search(request).hits().stream().map(Hit::id).toList();
    }

    /** Starts the node again on the same port, so that the same client goes on. */
    void restart() throws IOException {
        node.close();
        node = start(node.port());
    }

    @Override
    public void close() {
        client.close();
        node.close();
    }

    private Node start(int port) throws IOException {
        return Node.start(settings.apply(
                NodeOptions.of(folder).withPort(port).withReaders(1).withLog((message, cause) -> logged.add(cause))));
    }
}
