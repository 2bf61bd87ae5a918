package dev.dunlin.internal.node.http.routes;

import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.http.Call;
import dev.dunlin.internal.node.http.HttpOptions;
import dev.dunlin.internal.node.http.HttpPort;
import dev.dunlin.internal.node.http.Router;
import dev.dunlin.internal.node.http.Router.Route;
import dev.dunlin.internal.node.monitor.Monitor.Port;
import dev.dunlin.internal.node.monitor.metrics.Exposition;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.net.Server;
import dev.dunlin.internal.node.net.ServerContext;
import dev.dunlin.internal.node.service.Change;
import dev.dunlin.internal.node.service.Read;
import dev.dunlin.internal.node.service.Service;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Schema;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A node's HTTP port. It runs the service's work for its routes. It opens before
 * there is a service, to answer probes during a recovery. Only a node that has one loads Jetty and the Prometheus
 * client. Thread-safe.
 */
public final class WebPort implements AutoCloseable {
    private static final long FULL_QUEUE_PAUSE_NS = 2_000_000;

    /** Describes work for the service, which is due at a time on {@link System#nanoTime}. */
    interface Work<T> {
        T of(Service service, long deadlineNs);
    }

    /** A cluster's root has no engine. */
    record Served(Service service, @Nullable Engine engine) {}

    final ServerContext server;
    private final Router router = new Router();
    private final LocalReads reads;
    private final HttpPort port;
    private volatile @Nullable Served served;
    private volatile boolean stopping;

    /** Starts answering probes. All else is refused until {@link #serve}. */
    public WebPort(HttpOptions options, Server binary, ServerContext server, int readers) throws IOException {
        this.server = server;

        port = new HttpPort(options, binary.address().getAddress(), server, readers);
        reads = new LocalReads(port.readerThreads(), server);
        ToIntFunction<Port> connections = kind -> kind == Port.HTTP ? port.connections() : binary.connections();
        new SearchRoutes(this).addTo(router);
        new DocumentRoutes(this).addTo(router);
        new IndexRoutes(this).addTo(router);
        new AliasRoutes(this).addTo(router);
        new StatusRoutes(this, new Exposition(server, connections)).addTo(router);
        FileRoutes.addTo(router);
        port.start(router);
    }

    public void serve(Service service, @Nullable Engine engine) {
        served = new Served(service, engine);
    }

    /** Returns the console's address. */
    public URI address() {
        return port.address();
    }

    List<Route> routes() {
        return router.routes();
    }

    /** Fails the readiness probe and new requests. Those under way go on. */
    public void stopServing() {
        stopping = true;
    }

    @Override
    public void close() {
        stopServing();
        port.close();
    }

    /** Returns whether reads are of this machine's engine, and so never wait for another server. */
    boolean isLocal() {
        Served current = served;
        return current != null && current.engine != null;
    }

    /** Throws unless requests are being served. */
    Served served() {
        Served current = served;
        if (stopping) {
            throw RequestFailure.shuttingDown();
        } else if (current == null) {
            throw new RequestFailure(ErrorCode.UNAVAILABLE, "the server is starting");
        }
        return current;
    }

    <T> T read(Call call, Work<Read<T>> work) {
        Deadline deadline = Deadline.of(call);
        return switch (work.of(served().service, deadline.atNs())) {
            case Read.Quick<T> quick -> reads.run(quick, deadline);
            case Read.Local<T> local -> reads.run(local, deadline);
            case Read.Remote<T> remote -> {
                try {
                    yield remote.await(server.limits(), deadline.hungUp());
                } catch (DunlinException | RequestFailure cause) {
                    RequestFailure failure = RequestFailure.of(cause, server.log());
                    throw deadline.isClients() ? failure : server.limits().underSearchTimeout(failure);
                }
            }
        };
    }

    /** Returns what the name in the path stands for, as far as the token has the right on it. */
    IndexSelection select(Call call, Right right) {
        return served().service.select(call.index(), call.grant(), right);
    }

    Schema schema(Call call) {
        return read(call, (service, deadlineNs) -> service.schema(select(call, Right.READ), deadlineNs));
    }

    /** Returns once the change is durable. The wait for its sync has no deadline, so its outcome is known. */
    <T extends @Nullable Object> T change(Call call, Work<Change<T>> work) {
        Deadline deadline = Deadline.of(call);
        Change<T> change = work.of(served().service, deadline.atNs());
        CompletableFuture<T> outcome;
        while ((outcome = change.start()) == null) {
            if (deadline.leftNs() <= 0) {
                throw RequestFailure.passedInQueue();
            }
            LockSupport.parkNanos(FULL_QUEUE_PAUSE_NS);
            // A server that has begun to stop takes no more writes.
            served();
        }
        try {
            return outcome.join();
        } catch (CompletionException failure) {
            throw RequestFailure.of(failure, server.log()).duringChange();
        }
    }

    /** The same for a change without a result. */
    void apply(Call call, Function<Service, Change<?>> work) {
        change(call, (service, _) -> work.apply(service).then(_ -> true));
    }
}
