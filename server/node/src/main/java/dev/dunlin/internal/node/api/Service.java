package dev.dunlin.internal.node.api;

import dev.dunlin.internal.engine.Engine;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.node.http.Call;
import dev.dunlin.internal.node.http.Refusal;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import org.jspecify.annotations.Nullable;

/** The engine, for as long as it serves. The port opens before it, to answer probes during a recovery. Thread-safe. */
final class Service {
    private volatile @Nullable Engine engine;
    private volatile boolean stopping;

    void serve(Engine opened) {
        engine = opened;
    }

    void stop() {
        stopping = true;
    }

    Engine engine() {
        Engine opened = engine;
        if (opened == null || stopping) {
            throw Refusal.of(
                    ErrorCode.UNAVAILABLE, stopping ? "the server is shutting down" : "the server is starting");
        }
        return opened;
    }

    IndexHandle index(Call call) {
        return engine().index(call.index());
    }
}
