package dev.dunlin.internal.node.api;

import dev.dunlin.internal.engine.Engine;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.node.http.Call;
import dev.dunlin.internal.node.http.Refusal;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** What stands behind the port. The port opens first, to answer probes during a recovery. Thread-safe. */
final class Service {
    private enum Phase {
        STARTING,
        SERVING,
        STOPPING
    }

    /** Written before the phase, and read after it. */
    private @Nullable Engine engine;

    private volatile Phase phase = Phase.STARTING;

    void serve(@Nullable Engine opened) {
        engine = opened;
        phase = Phase.SERVING;
    }

    void stop() {
        phase = Phase.STOPPING;
    }

    /** Throws unless requests are being served. Returns null on a cluster's root. */
    @Nullable
    Engine serving() {
        return switch (phase) {
            case STARTING -> throw Refusal.of(ErrorCode.UNAVAILABLE, "the server is starting");
            case SERVING -> engine;
            case STOPPING -> throw Refusal.of(RequestFailure.shuttingDown());
        };
    }

    Engine engine() {
        Engine opened = serving();
        if (opened == null) {
            throw new Refusal(
                    HttpStatus.NOT_IMPLEMENTED_501,
                    ErrorCode.UNSUPPORTED,
                    "a cluster's root is searched and written through its binary port; this one is for monitoring");
        }
        return opened;
    }

    IndexHandle index(Call call) {
        return engine().index(call.index());
    }
}
