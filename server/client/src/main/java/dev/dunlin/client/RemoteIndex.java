package dev.dunlin.client;

import dev.dunlin.model.RebuildStatus;
import dev.dunlin.model.StructuredQuery;
import dev.dunlin.model.Token;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * One index on the server. Any number of threads may share it.
 *
 * <p>The methods named {@code Async} are pipelined. They wait only while too much is in flight, and report every failure
 * through their future. Their changes are applied in the order of the calls. A read sees every change whose call had
 * completed when the read was made, and may or may not see those still in flight.
 *
 * <p>Futures complete on the client's own threads, so a stage that blocks belongs on an executor.
 */
public final class RemoteIndex {
    private final String name;

    private final ConnectionPool pool;
    private final Pipeline pipeline;
    private final ClientOptions options;

    RemoteIndex(String name, ConnectionPool pool, Pipeline pipeline, ClientOptions options) {
        this.name = Arguments.indexName(name);
        this.pool = pool;
        this.pipeline = pipeline;
        this.options = options;
    }

    public String name() {
        return name;
    }

    public SearchResult search(SearchRequest request) {
        return new SearchResult(execute(request.model));
    }

    /** Searches in the types of the embedded API. To look inside a hit's document takes Jackson, which the client lacks. */
    public dev.dunlin.model.SearchResult execute(dev.dunlin.model.SearchRequest request) {
        return pool.call(Calls.search(name, request), request.timeout().orElse(options.callTimeout));
    }

    /**
     * Runs from 1 to 256 searches on one state of the index, and returns their results in order. One that is refused fails
     * the call. They share the shortest of their time-outs, or else the client's.
     */
    public List<SearchResult> searchMany(List<SearchRequest> requests) {
        var models = requests.stream().map(request -> request.model).toList();
        Duration timeout = models.stream()
                .flatMap(model -> model.timeout().stream())
                .min(Duration::compareTo)
                .orElse(options.callTimeout);
        return pool.call(Calls.searchMany(name, models), timeout).stream()
                .map(SearchResult::new)
                .toList();
    }

    public CompletableFuture<SearchResult> searchAsync(SearchRequest request) {
        return pipeline.submit(
                () -> Calls.search(name, request.model).then(SearchResult::new),
                request.model.timeout().orElse(options.callTimeout));
    }

    /** Returns the exact number of documents that match. */
    public long count(String query) {
        return search(SearchRequest.of(query).withLimit(0).withTotal(true))
                .total()
                .orElseThrow();
    }

    public long count(StructuredQuery query) {
        return count(query.toJson());
    }

    /** Completes the last word of a text, or after a space proposes the next, from all text fields. */
    public List<Suggestion> suggest(String text, int limit) {
        return suggest("", text, limit);
    }

    /** Suggests the words of one text field, or the values of a keyword field. */
    public List<Suggestion> suggest(String field, String text, int limit) {
        return suggest(field, text, limit, List.of());
    }

    /** Suggests from only those documents that match every filter. An empty field stands for all text fields. */
    public List<Suggestion> suggest(String field, String text, int limit, List<String> filters) {
        return pool.call(
                Calls.suggest(name, field, text, Arguments.atLeast("limit", limit, 1), filters), options.callTimeout);
    }

    /** Returns the tokens that a field makes of a text. An empty name stands for the fields that are not declared. */
    public List<Token> analyze(String field, String text) {
        return pool.call(Calls.analyze(name, field, "", text), options.callTimeout);
    }

    /** Returns the tokens that an analyzer makes of a text. It may be built in, or defined in the schema. */
    public List<Token> analyzeWith(String analyzer, String text) {
        return pool.call(Calls.analyze(name, "", analyzer, text), options.callTimeout);
    }

    /** Returns the document with this id, if there is one. */
    public Optional<StoredDocument> get(String id) {
        return pool.call(Calls.get(name, id), options.callTimeout);
    }

    public CompletableFuture<Optional<StoredDocument>> getAsync(String id) {
        return pipeline.submit(() -> Calls.get(name, id), options.callTimeout);
    }

    /**
     * Passes every document of one snapshot to the action, in the order of writing, on the caller's thread. It takes a
     * connection of its own, and the call time-out applies to each page.
     */
    public void scan(Consumer<StoredDocument> action) {
        // The server keeps the snapshot for one connection, and lets go of it when that closes.
        ConnectionPool own = pool.dedicated(options.callTimeout);
        try {
            List<StoredDocument> page = own.call(Calls.scan(name, false), options.callTimeout);
            while (!page.isEmpty()) {
                page.forEach(action);
                page = nextPage(own);
            }
        } finally {
            own.close();
        }
    }

    private List<StoredDocument> nextPage(ConnectionPool own) {
        try {
            return own.call(Calls.scan(name, true), options.callTimeout);
        } catch (ClientException failure) {
            if (failure.kind() != ErrorKind.BAD_REQUEST) {
                throw failure;
            }
            // The pool has replaced a broken connection, and the new one has no scan.
            throw new ClientException(
                    ErrorKind.CONNECTION_LOST, "the connection was lost before the scan's end", true, false, failure);
        }
    }

    /** Adds or replaces one document, and returns the sequence number. A rejection is thrown. */
    public long put(String id, String json) {
        return writeOne(new WriteBatch().put(id, json)).sequence();
    }

    /** Adds a document under a random id, and returns that. A rejection is thrown. */
    public String add(String json) {
        String id = UUID.randomUUID().toString();
        put(id, json);
        return id;
    }

    /** Adds a document, and returns its version. It is {@code CONFLICT} if a document has the id. */
    public long create(String id, String json) {
        return writeOne(new WriteBatch().create(id, json)).version(0);
    }

    /** Replaces a document, and returns its new version. It is {@code CONFLICT} unless the id has this version. */
    public long replace(String id, String json, long version) {
        return writeOne(new WriteBatch().replace(id, json, version)).version(0);
    }

    /** Merges fields into a document, as {@link WriteBatch#update} does, and returns its version. */
    public long update(String id, String changes) {
        return writeOne(new WriteBatch().update(id, changes)).version(0);
    }

    /** Does the same, but makes a document of the fields if none has the id. */
    public long upsert(String id, String changes) {
        return writeOne(new WriteBatch().upsert(id, changes)).version(0);
    }

    /** Deletes a document. It is {@code CONFLICT} unless the id has this version. */
    public void delete(String id, long version) {
        writeOne(new WriteBatch().delete(id, version));
    }

    /** Deletes one document, and returns whether it was there. */
    public boolean delete(String id) {
        return writeOne(new WriteBatch().delete(id)).outcome(0) == Outcome.DELETED;
    }

    /** Applies a batch. A bad record does not fail it: see {@link WriteResult#rejections()}. */
    public WriteResult write(WriteBatch batch) {
        return pool.call(Calls.write(name, batch), options.callTimeout);
    }

    public CompletableFuture<WriteResult> writeAsync(WriteBatch batch) {
        return pipeline.submit(() -> Calls.write(name, batch), options.callTimeout);
    }

    /** Deletes every document that matches, at one point in the order of writes. */
    public DeleteResult deleteByQuery(String query) {
        return pool.call(Calls.deleteByQuery(name, query), options.callTimeout);
    }

    public DeleteResult deleteByQuery(StructuredQuery query) {
        return deleteByQuery(query.toJson());
    }

    /** Deletes nothing, and returns how many documents {@link #deleteByQuery} would delete, and ten of them. */
    public SearchResult dryRunDelete(String query) {
        return search(SearchRequest.of(query).withStrict(true).withTotal(true));
    }

    public SearchResult dryRunDelete(StructuredQuery query) {
        return dryRunDelete(query.toJson());
    }

    public CompletableFuture<DeleteResult> deleteByQueryAsync(String query) {
        return pipeline.submit(() -> Calls.deleteByQuery(name, query), options.callTimeout);
    }

    /** Rewrites the index as one segment of a tier, "fast" or "compact". Searches and writes go on meanwhile. */
    public void merge(String tier) {
        pool.call(Calls.merge(name, tier), options.maintenanceTimeout);
    }

    /** Returns the index's settings, sizes and counts as one JSON object. Later versions may add members. */
    public String stats() {
        return pool.call(Calls.stats(name), options.callTimeout);
    }

    /** Returns the growth and list lengths of each text field's words and pairs, as a JSON array. It reads every term. */
    public String vocabulary() {
        return pool.call(Calls.vocabulary(name), options.maintenanceTimeout);
    }

    /** Returns the declared fields as JSON. */
    public String schema() {
        return pool.call(Calls.schema(name), options.callTimeout);
    }

    /** Adds the declarations of a schema in JSON. If one conflicts with the index, it is refused and none is added. */
    public void declare(String schema) {
        pool.call(Calls.declare(name, schema), options.maintenanceTimeout);
    }

    /**
     * Begins to index the stored documents again in the background, with the settings and fields that are given and the
     * others as they are. Searches and writes go on under the old settings, until the new ones take effect in one step.
     */
    public void rebuild(IndexOptions changes) {
        rebuild(changes, false);
    }

    /** Does the same, and with {@code replaceSchema} drops the declarations that the given schema lacks. */
    public void rebuild(IndexOptions changes, boolean replaceSchema) {
        pool.call(Calls.rebuild(name, changes, replaceSchema), options.maintenanceTimeout);
    }

    /** Returns the progress of a rebuild. One has succeeded when it is no longer running, and there is no failure. */
    public RebuildStatus rebuildStatus() {
        return pool.call(Calls.rebuildStatus(name), options.callTimeout);
    }

    /** Stops a rebuild, if one is under way. The index keeps its settings. */
    public void cancelRebuild() {
        pool.call(Calls.cancelRebuild(name), options.maintenanceTimeout);
    }

    /** Copies the index to a new folder on the server, and returns its path within the server's data folder. */
    public String backup(String backupName) {
        return pool.call(Calls.backup(name, backupName), options.maintenanceTimeout);
    }

    private WriteResult writeOne(WriteBatch batch) {
        WriteResult result = write(batch);
        if (!result.rejections().isEmpty()) {
            Rejection rejection = result.rejections().get(0);
            throw ClientException.refused(rejection.kind(), rejection.message());
        }
        return result;
    }
}
