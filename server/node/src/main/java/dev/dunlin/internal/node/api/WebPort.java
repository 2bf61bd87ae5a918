package dev.dunlin.internal.node.api;

import dev.dunlin.internal.engine.Engine;
import dev.dunlin.internal.node.http.HttpOptions;
import dev.dunlin.internal.node.http.HttpPort;
import dev.dunlin.internal.node.http.Route;
import dev.dunlin.internal.node.http.Surroundings;
import dev.dunlin.internal.node.metrics.Exposition;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.stream.Stream;

/** A node's HTTP port, with all its routes. Only a node that has one loads Jetty and the Prometheus client. */
public final class WebPort implements AutoCloseable {
    private final Service service = new Service();
    private final ReadThreads reads;
    private final HttpPort port;
    private final List<Route> routes;

    /** Starts answering probes. All else is refused until {@link #serve}. */
    public WebPort(HttpOptions options, Surroundings server, int readers, IntSupplier binaryConnections)
            throws IOException {
        reads = new ReadThreads(readers, server.limits(), server.log());
        port = new HttpPort(options, server);
        Changes changes = new Changes(service, server.log());
        Exposition metrics = new Exposition(
                service::serving,
                server.monitor(),
                server.access(),
                () -> new Exposition.Network(
                        binaryConnections.getAsInt(),
                        port.connections(),
                        server.budget().used()));
        routes = Stream.of(
                        new ReadRoutes(service).routes(),
                        new WriteRoutes(service, changes).routes(),
                        new IndexRoutes(service, changes).routes(),
                        new StatusRoutes(service, metrics, server.monitor().slowQueries()).routes(),
                        ConsoleFiles.routes())
                .flatMap(List::stream)
                .toList();
        port.start(routes);
    }

    public void serve(Engine engine) {
        service.serve(new EngineIndexes(engine, reads), engine);
    }

    /** Serves a cluster's root, which has no engine, and so no metrics of indexes. */
    public void serve(Indexes indexes) {
        service.serve(indexes, null);
    }

    /** Returns the console's address. */
    public URI address() {
        return port.address();
    }

    List<Route> routes() {
        return routes;
    }

    /** Fails the readiness probe and new requests. Those under way go on. */
    public void stopServing() {
        service.stop();
    }

    @Override
    public void close() {
        stopServing();
        try (reads) {
            port.close();
        }
    }
}
