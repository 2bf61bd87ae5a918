package dev.dunlin.internal.cli.manual;

import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.internal.node.Node;
import dev.dunlin.internal.node.NodeOptions;
import java.nio.file.Path;
import java.util.List;

/** A server on loopback with the indexes "default" and "books", which every example reaches, whatever it names. */
public abstract class RemoteScene extends Scene {
    protected DunlinClient client;
    protected RemoteIndex index;
    protected RemoteIndex books;

    private Node node;

    @Override
    final void stage(Path data) throws Exception {
        try (Node started = Node.start(NodeOptions.of(data).withPort(0).withReaders(1));
                DunlinClient connected = DunlinClient.connect("127.0.0.1", started.port())) {
            node = started;
            client = connected;
            for (String name : List.of("default", "books")) {
                client.createIndex(name, IndexOptions.defaults().withSchema(SCHEMA));
                client.index(name).put("1", PRODUCT);
            }
            index = client.index("default");
            books = client.index("books");
            play();
        }
    }

    protected final DunlinClient connect(String host, int port) {
        return DunlinClient.connect("127.0.0.1", node.port());
    }

    protected final DunlinClient connect(String host, int port, ClientOptions options) {
        return connect(host, port);
    }
}
