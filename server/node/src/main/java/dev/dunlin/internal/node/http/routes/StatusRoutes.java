package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.http.routes.IndexRoutes.INDEX;
import static dev.dunlin.internal.node.json.JsonOutput.object;

import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.http.Call;
import dev.dunlin.internal.node.http.Reply;
import dev.dunlin.internal.node.http.Router;
import dev.dunlin.internal.node.http.Router.Route;
import dev.dunlin.internal.node.http.Router.Route.Need;
import dev.dunlin.internal.node.json.JsonOutput;
import dev.dunlin.internal.node.monitor.Monitor.Operation;
import dev.dunlin.internal.node.monitor.SlowQueryLog;
import dev.dunlin.internal.node.monitor.metrics.Exposition;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.eclipse.jetty.http.HttpStatus;

/** The routes that tell how the server is doing. */
final class StatusRoutes {
    /** The parameter by which Prometheus asks for only some metrics. */
    private static final String NAMES = "name[]";

    private final WebPort port;
    private final Exposition metrics;

    StatusRoutes(WebPort port, Exposition metrics) {
        this.port = port;
        this.metrics = metrics;
    }

    void addTo(Router router) {
        Route.Action alive = _ -> Reply.json(HttpStatus.OK_200, object("status", "alive"));
        router.add("GET /health", Need.NOTHING, Operation.OTHER, alive);
        router.add("GET /ready", Need.NOTHING, Operation.OTHER, _ -> ready());
        router.add("GET /metrics", Need.READ_EVERYWHERE, Operation.OTHER, this::metrics, NAMES);
        // They hold what other people searched for, which is more than a reader of the index may know.
        router.add("GET " + INDEX + "/slow-queries", Need.ADMIN, Operation.OTHER, this::slowQueries, "limit");
    }

    /** Anyone may ask, so the reply names no index. */
    private Reply ready() {
        Engine engine = port.served().engine();
        if (engine != null && !engine.writeFailures().isEmpty()) {
            throw new RequestFailure(
                    ErrorCode.UNAVAILABLE,
                    "an index takes no writes until its storage works again; the metric dunlin_index_writable names it");
        }
        boolean allOpen = engine == null || engine.failures().isEmpty();
        return Reply.json(HttpStatus.OK_200, object("status", "ready", "degraded", allOpen ? null : true));
    }

    /** The metrics are needed most when the server is short of memory. */
    private Reply metrics(Call call) {
        byte[] text = metrics.scrape(port.served().engine(), call.parameters().all(NAMES));
        call.reserve(text.length, true);
        return Reply.ok(Exposition.CONTENT_TYPE, ByteBuffer.wrap(text));
    }

    private Reply slowQueries(Call call) {
        // A rule for names that start in some way also fits a list that starts so.
        if (IndexSelection.isList(call.index()) && !call.grant().allowsEverywhere(Right.ADMIN)) {
            throw RequestFailure.forbidden(call.grant().refusalEverywhere(Right.ADMIN));
        }
        SlowQueryLog slowQueries = port.server.monitor().slowQueries();
        Duration threshold = slowQueries.threshold();
        List<String> lines =
                slowQueries.recent(call.index(), call.parameters().count("limit", SlowQueryLog.REMEMBERED));
        Map<String, Object> json =
                object("thresholdMs", threshold == null ? new JsonOutput.Raw("null") : threshold.toMillis());
        json.put("queries", lines.stream().map(JsonOutput.Raw::new).toList());
        return call.json(JsonOutput.toJson(json));
    }
}
