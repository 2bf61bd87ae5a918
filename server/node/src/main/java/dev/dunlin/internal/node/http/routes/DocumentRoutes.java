package dev.dunlin.internal.node.http.routes;

import static dev.dunlin.internal.node.http.routes.Deadline.TIMEOUT;
import static dev.dunlin.internal.node.http.routes.IndexRoutes.INDEX;
import static dev.dunlin.internal.node.json.JsonOutput.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.dunlin.internal.base.util.GeneratedIds;
import dev.dunlin.internal.base.util.Limits;
import dev.dunlin.internal.base.util.Printable;
import dev.dunlin.internal.index.Versions;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.http.Body;
import dev.dunlin.internal.node.http.Call;
import dev.dunlin.internal.node.http.HeldBytes;
import dev.dunlin.internal.node.http.Reply;
import dev.dunlin.internal.node.http.Router;
import dev.dunlin.internal.node.http.Router.Route.Need;
import dev.dunlin.internal.node.json.DocumentJson;
import dev.dunlin.internal.node.monitor.Monitor.Operation;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.service.ScanPage;
import dev.dunlin.internal.node.service.Service;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.Update;
import dev.dunlin.model.Write;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.eclipse.jetty.http.HttpStatus;
import org.jspecify.annotations.Nullable;

/** Gets, exports, puts, updates and deletes. A write's reply of success means durable and searchable. */
final class DocumentRoutes {
    private static final String DOCUMENTS = INDEX + "/documents";
    private static final String DOCUMENT = DOCUMENTS + "/{id}";
    private static final String UPSERT = "upsert";

    private final WebPort port;

    DocumentRoutes(WebPort port) {
        this.port = port;
    }

    void addTo(Router router) {
        router.add("GET " + DOCUMENT, Need.READ, Operation.GET, this::get, TIMEOUT)
                .onReaderIf(port::isLocal);
        // Not a GET, which a document's unescaped id could reach: see IndexRoutes.
        router.add("POST " + INDEX + "/export", Need.READ, Operation.SCAN, this::export, TIMEOUT);
        router.add("PUT " + DOCUMENT, Need.WRITE, Operation.WRITE, this::put, TIMEOUT);
        router.add("PATCH " + DOCUMENT, Need.WRITE, Operation.WRITE, this::update, UPSERT, TIMEOUT);
        router.add(
                "POST " + INDEX + "/update",
                Need.WRITE,
                Operation.WRITE,
                this::updateMany,
                "id-field",
                UPSERT,
                TIMEOUT);
        router.add("DELETE " + DOCUMENT, Need.WRITE, Operation.WRITE, this::delete, TIMEOUT);
        router.add("POST " + DOCUMENTS, Need.WRITE, Operation.WRITE, this::bulk, "id-field", TIMEOUT);
        for (String route : List.of("DELETE " + DOCUMENTS, "POST " + INDEX + "/delete-by-query")) {
            router.add(route, Need.WRITE, Operation.WRITE, this::deleteByQuery, "q", "query", "dry-run", TIMEOUT);
        }
    }

    private Reply get(Call call) {
        String index = port.select(call, Right.READ).only();
        return fetch(
                call,
                index,
                found -> found.map(stored -> document(call, stored)).orElseGet(() -> noSuchDocument(call)));
    }

    private <T> T fetch(Call call, String index, Function<Optional<Service.Stored>, T> step) {
        byte[] id = call.id().getBytes(UTF_8);
        return port.read(
                call,
                (service, deadlineNs) -> service.get(index, id, deadlineNs).then(step));
    }

    private static Reply document(Call call, Service.Stored stored) {
        Preconditions preconditions = new Preconditions(call);
        preconditions.checkIfMatch(stored.version());
        if (preconditions.isKnown(stored.version())) {
            return Preconditions.tagged(Reply.notModified(), stored.version());
        }
        byte[] fields = stored.json().length == 0 ? new byte[] {'{', '}'} : stored.json();
        return Preconditions.tagged(call.json(out -> DocumentJson.document(call.id(), fields, out)), stored.version());
    }

    /** The binary protocol has an answer for this, not an error, and so the metrics count none. */
    private static Reply noSuchDocument(Call call) {
        String message = "no document has the id " + Printable.quote(call.id());
        return Reply.json(HttpStatus.NOT_FOUND_404, Reply.error("NO_SUCH_DOCUMENT", message, false, false));
    }

    /** Streams one snapshot, a page at a time. Each page has a deadline of its own, and a check of the token. */
    private Reply export(Call call) {
        call.parametersWithBody();
        long openByNs = Deadline.of(call).atNs();
        Service.Scan scan = call.closing(
                port.served().service().scan(port.select(call, Right.READ).only(), openByNs));
        return call.lines(out -> {
            call.checkTokenAgain();
            ScanPage page = port.read(call, (_, deadlineNs) -> scan.next(deadlineNs));
            for (ScanPage.Row row : page.rows()) {
                if (row.json().length == 0) {
                    throw RequestFailure.badRequest("the index \"" + call.index()
                            + "\" stores no text, so its documents cannot be written out. A backup copies it as it is");
                }
                DocumentJson.record(new String(row.id(), UTF_8), row.json(), out);
                out.endLine();
            }
        });
    }

    private Reply put(Call call) {
        Set<String> declared = declared(call);
        HeldBytes body = call.wholeBody(Limits.MAX_FRAME_BYTES);
        WriteBatch batch = new WriteBatch();
        new JsonRecord(body.array(), body.length(), JsonRecord.KEY_NAMES).putInto(batch, call.id(), declared);
        return putOne(call, batch, "replaced");
    }

    private Reply update(Call call) {
        Set<String> declared = declared(call);
        HeldBytes body = call.wholeBody(Limits.MAX_FRAME_BYTES);
        WriteBatch batch = new WriteBatch();
        batch.add(
                updateOf(call, JsonRecord.toDocument(call.id(), Arrays.copyOf(body.array(), body.length()), declared)));
        try {
            return putOne(call, batch, "updated");
        } catch (DunlinException rejection) {
            // Without a condition of the client's, the only conflict is that the document is missing.
            if (rejection.kind() == DunlinException.Kind.CONFLICT && batch.conditionOf(0) == Versions.ANY) {
                return noSuchDocument(call);
            }
            throw rejection;
        }
    }

    private static Write updateOf(Call call, Document changes) {
        Update update = Update.of(changes);
        return Write.update(call.parameters().flag(UPSERT, false) ? update.orCreate() : update);
    }

    private Reply putOne(Call call, WriteBatch batch, String ifPresent) {
        Reply reply = writeOne(call, batch) > 0 || batch.entry(0).unchanged
                ? outcome(HttpStatus.OK_200, call, batch.entry(0).unchanged ? "unchanged" : ifPresent, batch)
                : outcome(HttpStatus.CREATED_201, call, "created", batch);
        return Preconditions.tagged(reply, batch.version(0));
    }

    private Reply delete(Call call) {
        byte[] id = call.id().getBytes(UTF_8);
        WriteBatch batch = new WriteBatch();
        batch.delete(id, 0, id.length);
        return writeOne(call, batch) > 0 ? outcome(HttpStatus.OK_200, call, "deleted", batch) : noSuchDocument(call);
    }

    private Reply deleteByQuery(Call call) {
        new Preconditions(call).refuseAny();
        String query = SearchRoutes.query(call.parametersWithBody());
        if (call.parameters().flag("dry-run", false)) {
            return SearchRoutes.search(port, call, SearchRequest.of(query).withStrict(true));
        }
        byte[] bytes = query.getBytes(UTF_8);
        WriteBatch batch = port.change(
                call,
                (service, deadlineNs) ->
                        service.deleteByQuery(port.select(call, Right.WRITE).only(), bytes, deadlineNs));
        return Reply.json(HttpStatus.OK_200, object("deleted", batch.removed(0), "sequence", batch.sequence()));
    }

    /** Returns how many documents the batch's only record replaced or deleted, or throws its rejection. */
    private long writeOne(Call call, WriteBatch batch) {
        String index = writeIndex(call);
        Preconditions preconditions = new Preconditions(call);
        batch.require(0, preconditions.asCondition().orElseGet(() -> {
            // A list of tags is checked against the present version, which the write then requires.
            long version = fetch(
                    call, index, found -> found.map(Service.Stored::version).orElse(Versions.ABSENT));
            preconditions.checkWrite(version);
            return version;
        }));
        port.apply(call, service -> service.write(index, batch));
        DunlinException rejection = batch.error(0);
        if (rejection != null) {
            throw rejection;
        }
        return batch.removed(0);
    }

    private static Reply outcome(int status, Call call, String result, WriteBatch batch) {
        Long version = batch.version(0) == Versions.ABSENT ? null : batch.version(0);
        return Reply.json(
                status, object("id", call.id(), "result", result, "sequence", batch.sequence(), "version", version));
    }

    private Reply bulk(Call call) {
        return writeLines(call, null);
    }

    private Reply updateMany(Call call) {
        return writeLines(call, changes -> updateOf(call, changes));
    }

    private Reply writeLines(Call call, @Nullable Function<Document, Write> updater) {
        new Preconditions(call).refuseAny();
        Set<String> declared = declared(call);
        List<String> keyNames = call.parameters().has("id-field")
                ? List.of(call.parameters().text("id-field"))
                : GeneratedIds.KEY_NAMES;
        Body body = call.body();
        call.reserve(body.atMost(BulkWrite.BATCH_BYTES));
        long sequence = port.served().service().sequence(writeIndex(call));
        BulkWrite bulk = new BulkWrite(keyNames, declared, updater, sequence, batch -> {
            call.checkTokenAgain();
            port.apply(call, service -> service.write(writeIndex(call), batch));
        });
        try {
            body.records(bulk::add);
            return bulk.finish();
        } catch (RuntimeException failure) {
            return bulk.abandon(RequestFailure.of(failure, port.server.log()), body.isDamaged());
        }
    }

    private Set<String> declared(Call call) {
        IndexSelection index = IndexSelection.of(writeIndex(call));
        return port.read(call, (service, deadlineNs) -> service.schema(index, deadlineNs))
                .fields()
                .keySet();
    }

    private String writeIndex(Call call) {
        return port.select(call, Right.WRITE).writeIndex();
    }
}
