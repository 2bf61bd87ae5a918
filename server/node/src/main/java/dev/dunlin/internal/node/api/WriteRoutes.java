package dev.dunlin.internal.node.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.node.http.Body;
import dev.dunlin.internal.node.http.Call;
import dev.dunlin.internal.node.http.HeldBytes;
import dev.dunlin.internal.node.http.Need;
import dev.dunlin.internal.node.http.Reply;
import dev.dunlin.internal.node.http.Route;
import dev.dunlin.internal.node.json.JsonObject;
import dev.dunlin.internal.node.monitor.Operation;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.model.DunlinException;
import java.util.List;
import java.util.Set;
import org.eclipse.jetty.http.HttpStatus;

/** Puts and deletes. A reply of success means durable and searchable. */
final class WriteRoutes {
    private static final String DOCUMENTS = IndexRoutes.INDEX + "/documents";
    static final String DOCUMENT = DOCUMENTS + "/{id}";

    private static final List<String> KEY_NAMES = List.of("id", "_id");

    private final Service service;
    private final Changes changes;

    WriteRoutes(Service service, Changes changes) {
        this.service = service;
        this.changes = changes;
    }

    List<Route> routes() {
        return List.of(
                route("PUT", DOCUMENT, Deadline.ALONE, this::put),
                route("DELETE", DOCUMENT, Deadline.ALONE, this::delete),
                route("POST", DOCUMENTS, Set.of("id-field", Deadline.PARAMETER), this::bulk),
                route("DELETE", DOCUMENTS, Set.of("q", Deadline.PARAMETER), this::deleteByQuery));
    }

    private static Route route(String method, String path, Set<String> parameters, Route.Action action) {
        return new Route(method, path, Need.WRITE, Operation.WRITE, parameters, action);
    }

    private Reply put(Call call) {
        Indexes.Index index = service.index(call);
        HeldBytes body = call.wholeBody(Limits.MAX_FRAME_BYTES);
        WriteBatch batch = new WriteBatch();
        new JsonRecord(body.array(), body.length(), KEY_NAMES).putInto(batch, call.id(), declared(call, index));
        index.stamp(batch);
        return writeOne(call, index, batch) > 0
                ? outcome(HttpStatus.OK_200, call, "replaced", batch)
                : outcome(HttpStatus.CREATED_201, call, "created", batch);
    }

    private Reply delete(Call call) {
        byte[] id = call.id().getBytes(UTF_8);
        WriteBatch batch = new WriteBatch();
        batch.delete(id, 0, id.length);
        return writeOne(call, service.index(call), batch) > 0
                ? outcome(HttpStatus.OK_200, call, "deleted", batch)
                : ReadRoutes.noSuchDocument(call);
    }

    private Reply deleteByQuery(Call call) {
        byte[] query = call.parameters().text("q").getBytes(UTF_8);
        Deadline deadline = Deadline.of(call);
        Indexes.Write deletion = service.index(call).deletion(query, deadline);
        changes.write(deletion, deadline);
        WriteBatch batch = deletion.batch();
        long deleted = removedBy(batch);
        return Reply.json(HttpStatus.OK_200, "{\"deleted\":" + deleted + ",\"sequence\":" + batch.sequence() + "}");
    }

    private long writeOne(Call call, Indexes.Index index, WriteBatch batch) {
        Deadline deadline = Deadline.of(call);
        batch.setDeadline(deadline.atNs());
        changes.write(index, batch, deadline);
        return removedBy(batch);
    }

    /** Returns how many documents a batch's only record replaced or deleted, or throws its rejection. */
    private static long removedBy(WriteBatch batch) {
        DunlinException rejection = batch.error(0);
        if (rejection != null) {
            throw rejection;
        }
        return batch.removed(0);
    }

    private static Reply outcome(int status, Call call, String result, WriteBatch batch) {
        return Reply.json(
                status,
                "{\"id\":" + JsonObject.quote(call.id()) + ",\"result\":\"" + result + "\",\"sequence\":"
                        + batch.sequence() + "}");
    }

    private Reply bulk(Call call) {
        Indexes.Index index = service.index(call);
        List<String> keyNames =
                call.parameters().has("id-field") ? List.of(call.parameters().text("id-field")) : KEY_NAMES;
        Body body = call.body();
        call.reserve(body.atMost(BulkWrite.BATCH_BYTES));
        BulkWrite bulk = new BulkWrite(keyNames, declared(call, index), index, batch -> {
            call.checkTokenAgain();
            changes.write(index, batch, Deadline.of(call));
        });
        try {
            body.lines(bulk::add);
            return bulk.finish();
        } catch (RuntimeException failure) {
            return bulk.abandon(changes.refusal(failure));
        }
    }

    private static Set<String> declared(Call call, Indexes.Index index) {
        return index.schema(Deadline.of(call)).fields().keySet();
    }
}
