package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.json.JsonOutput.object;

import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.http.Call;
import dev.dunlin.internal.node.http.Parameters;
import dev.dunlin.internal.node.http.Reply;
import dev.dunlin.internal.node.http.Router;
import dev.dunlin.internal.node.http.Router.Route.Need;
import dev.dunlin.internal.node.json.JsonOutput;
import dev.dunlin.internal.node.monitor.Monitor.Operation;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.RebuildStatus;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Tier;
import java.util.List;
import java.util.Map;
import org.eclipse.jetty.http.HttpStatus;

/**
 * The routes about whole indexes. A client resolves the dots in a path, so the GET, PUT or DELETE of a document with an
 * unescaped id can arrive at any of them. No request for one document is a POST, so the routes that change an index
 * that exists are POSTs, except the drop, which needs a header.
 */
final class IndexRoutes {
    private static final String INDEXES = "/v1/indexes";
    static final String INDEX = INDEXES + "/{index}";
    private static final String REBUILD = INDEX + "/rebuild";
    private static final String CONFIRMATION = "Confirm-Drop";

    private final WebPort port;

    IndexRoutes(WebPort port) {
        this.port = port;
    }

    void addTo(Router router) {
        router.add("GET " + INDEXES, Need.ANY_TOKEN, Operation.OTHER, this::list);
        router.add("GET " + INDEX + "/stats", Need.READ, Operation.OTHER, this::stats);
        router.add("GET " + INDEX + "/vocabulary", Need.READ, Operation.OTHER, this::vocabulary, Deadline.TIMEOUT);
        router.add("GET " + INDEX + "/schema", Need.READ, Operation.OTHER, this::schema);
        for (String method : List.of("GET ", "POST ")) {
            router.add(
                    method + INDEX + "/analyze",
                    Need.READ,
                    Operation.OTHER,
                    this::analyze,
                    "text",
                    "field",
                    "analyzer");
        }
        router.add("PUT " + INDEX, Need.ADMIN, Operation.ADMIN, this::create, "analyzer", "k1", "b", "store", "schema");
        router.add("DELETE " + INDEX, Need.ADMIN, Operation.ADMIN, this::drop);
        router.add("POST " + INDEX + "/schema", Need.WRITE, Operation.ADMIN, this::declare);
        router.add("GET " + REBUILD, Need.READ, Operation.OTHER, this::rebuildStatus);
        router.add(
                "POST " + REBUILD,
                Need.ADMIN,
                Operation.ADMIN,
                this::rebuild,
                "analyzer",
                "k1",
                "b",
                "schema",
                "replace-schema");
        router.add("POST " + REBUILD + "/cancel", Need.ADMIN, Operation.ADMIN, this::cancelRebuild);
        router.add("POST " + INDEX + "/merge", Need.ADMIN, Operation.ADMIN, this::merge, "tier");
        router.add("POST " + INDEX + "/backup", Need.ADMIN, Operation.ADMIN, this::backup, "name");
        router.add(
                "POST " + INDEX + "/restore", Need.ADMIN, Operation.ADMIN, this::restore, "backup", "from", "replace");
    }

    private Reply list(Call call) {
        List<String> names = port.read(call, (service, deadlineNs) -> service.indexNames(call.grant(), deadlineNs));
        return call.json(JsonOutput.toJson(object("indexes", names)));
    }

    private Reply stats(Call call) {
        String json = port.read(
                call,
                (service, deadlineNs) ->
                        service.stats(port.select(call, Right.READ).only(), deadlineNs));
        return call.json(json);
    }

    private Reply vocabulary(Call call) {
        String json = port.read(
                call,
                (service, deadlineNs) ->
                        service.vocabulary(port.select(call, Right.READ).only(), deadlineNs));
        return call.json(json);
    }

    private Reply analyze(Call call) {
        Parameters given = call.parametersWithBody();
        String text = given.text("text");
        String field = given.text("field", "");
        String analyzer = given.text("analyzer", "");
        return call.json(JsonOutput.tokens(port.read(
                call,
                (service, deadlineNs) ->
                        service.analyze(port.select(call, Right.READ).only(), field, analyzer, text, deadlineNs))));
    }

    private Reply schema(Call call) {
        return call.json(port.schema(call).toJson());
    }

    private Reply create(Call call) {
        Parameters given = call.parametersWithBody();
        IndexOptions usual = IndexOptions.defaults();
        IndexOptions options = usual.withAnalyzer(given.text("analyzer", usual.analyzer()))
                .withK1(given.number("k1", usual.k1()))
                .withB(given.number("b", usual.b()))
                .withStore(given.flag("store", usual.store()))
                .withSchema(Schema.parse(given.json("schema", usual.schema().toJson())));
        port.apply(call, service -> service.create(call.index(), Settings.of(options), false));
        return outcome(HttpStatus.CREATED_201, call, "created");
    }

    private Reply drop(Call call) {
        new Preconditions(call).refuseAny();
        if (!call.header(CONFIRMATION).equals(List.of(call.index()))) {
            throw RequestFailure.badRequest(
                    "nothing was deleted. To drop the whole index, send the header '" + CONFIRMATION
                            + ": " + Printable.of(call.index(), Limits.MAX_INDEX_NAME_LENGTH)
                            + "'. To delete a document, percent-encode its id, slashes included");
        }
        port.apply(call, service -> service.drop(call.index()));
        return outcome(HttpStatus.OK_200, call, "dropped");
    }

    private Reply declare(Call call) {
        Schema added = Schema.parse(call.bodyText());
        port.apply(
                call, service -> service.declare(port.select(call, Right.WRITE).only(), added));
        return outcome(HttpStatus.OK_200, call, "declared");
    }

    private Reply rebuild(Call call) {
        Parameters given = call.parametersWithBody();
        Settings settings = new Settings(
                given.has("analyzer") ? given.text("analyzer") : null,
                given.has("k1") ? given.number("k1", 0) : null,
                given.has("b") ? given.number("b", 0) : null,
                null,
                Schema.parse(given.json("schema", Schema.empty().toJson())));
        boolean replacesSchema = given.flag("replace-schema", false);
        port.apply(
                call, service -> service.rebuild(port.select(call, Right.ADMIN).only(), settings, replacesSchema));
        return outcome(HttpStatus.ACCEPTED_202, call, "rebuilding");
    }

    private Reply rebuildStatus(Call call) {
        RebuildStatus status = port.read(
                call,
                (service, deadlineNs) ->
                        service.rebuildStatus(port.select(call, Right.READ).only(), deadlineNs));
        Map<String, Object> json =
                object("running", status.running(), "documents", status.documents(), "total", status.total());
        status.failure().ifPresent(failure -> json.put("failure", failure));
        return Reply.json(HttpStatus.OK_200, json);
    }

    private Reply cancelRebuild(Call call) {
        call.parametersWithBody();
        port.apply(
                call,
                service -> service.cancelRebuild(port.select(call, Right.ADMIN).only()));
        return outcome(HttpStatus.OK_200, call, "cancelled");
    }

    private Reply merge(Call call) {
        Tier tier = Tier.of(call.parametersWithBody().text("tier", Tier.FAST.toString()));
        port.apply(call, service -> service.merge(port.select(call, Right.ADMIN).only(), tier));
        return outcome(HttpStatus.OK_200, call, "merged");
    }

    private Reply backup(Call call) {
        String name = call.parametersWithBody().text("name");
        String folder = port.change(
                call,
                (service, deadlineNs) ->
                        service.backup(port.select(call, Right.ADMIN).only(), name, deadlineNs));
        return Reply.json(HttpStatus.CREATED_201, object("index", call.index(), "folder", folder));
    }

    private Reply restore(Call call) {
        Parameters given = call.parametersWithBody();
        String source = given.text("from", call.index());
        boolean replace = given.flag("replace", false);
        String backup = given.text("backup");
        port.apply(call, service -> service.restore(backup, source, call.index(), replace, call.grant()));
        return outcome(HttpStatus.OK_200, call, "restored");
    }

    private static Reply outcome(int status, Call call, String result) {
        return Reply.json(status, object("index", call.index(), "result", result));
    }
}
