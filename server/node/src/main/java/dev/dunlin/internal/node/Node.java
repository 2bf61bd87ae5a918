package dev.dunlin.internal.node;

import dev.dunlin.internal.engine.Engine;
import dev.dunlin.internal.node.net.Server;
import dev.dunlin.internal.node.net.Waits;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.CountDownLatch;
import org.agrona.CloseHelper;

/** A running server: a data folder's engine, and the threads that serve it. Thread-safe. */
public final class Node implements AutoCloseable {
    private final Server server;
    private final Engine engine;
    private final Backups backups;
    private final Warmer warmer;
    private final CountDownLatch closed = new CountDownLatch(1);

    private Node(Server server, Engine engine, NodeOptions options) {
        this.server = server;
        this.engine = engine;
        this.backups = new Backups(engine, options.dataFolder());
        this.warmer = new Warmer(engine, options.log());
    }

    /** Opens the folder, creating and recovering it as need be, and returns once requests are being served. */
    public static Node start(NodeOptions options) throws IOException {
        // The port comes first: if it is taken, that is known at once, and the folder is left alone.
        Server server = Server.bind(options.host(), options.port(), options.limits(), options.access(), options.log());
        Node node = null;
        try {
            node = new Node(server, Engine.open(options.dataFolder(), options.folderOptions()), options);
            node.serve(options);
            return node;
        } catch (IOException | RuntimeException | Error failure) {
            CloseHelper.quietClose(node == null ? server : node);
            throw failure;
        }
    }

    public InetSocketAddress address() {
        return server.address();
    }

    public int port() {
        return address().getPort();
    }

    /** Waits until another thread has closed the node. */
    public void awaitClose() {
        Waits.uninterruptibly(closed::await);
    }

    /** Takes no more requests, finishes and answers the writes that it has taken, and releases the folder. */
    @Override
    public synchronized void close() {
        if (closed.getCount() == 0) {
            return;
        }
        // They close from last to first: the engine completes its writes while the server can still answer them.
        try (server;
                backups;
                engine;
                warmer) {
            server.stopServing();
        } finally {
            closed.countDown();
        }
    }

    private void serve(NodeOptions options) throws IOException {
        engine.failures()
                .forEach((index, failure) -> options.log().accept("the index " + index + " did not open", failure));
        server.start(options.readers(), () -> new EngineHandler(engine, backups));
        warmer.start();
    }
}
