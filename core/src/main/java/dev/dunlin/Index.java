package dev.dunlin;

import dev.dunlin.internal.base.agent.Futures;
import dev.dunlin.internal.base.io.Failures;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.index.engine.IndexGroup;
import dev.dunlin.internal.schema.Fields;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.IndexStats;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.StructuredQuery;
import dev.dunlin.model.Suggestion;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Token;
import dev.dunlin.model.Update;
import dev.dunlin.model.Vocabulary;
import dev.dunlin.model.Write;
import dev.dunlin.model.WriteResult;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One index, or what an alias or a list stands for. Any number of threads may use it. A write returns once it is durable and searchable, and writes that
 * wait at the same time share a sync. A search sees one snapshot, and never waits for a write.
 */
public final class Index {
    private static final long FULL_QUEUE_PAUSE_NS = 1_000_000;

    private final Engine engine;
    private final IndexSelection selection;

    /** Null for an alias or a list. */
    private final @Nullable IndexHandle fixed;

    private final Searchers searchers;

    Index(Engine engine, IndexHandle handle, Searchers searchers) {
        this(engine, IndexSelection.of(handle.name()), handle, searchers);
    }

    Index(Engine engine, IndexSelection selection, @Nullable IndexHandle fixed, Searchers searchers) {
        this.engine = engine;
        this.selection = selection;
        this.fixed = fixed;
        this.searchers = searchers;
    }

    private IndexHandle handle() {
        return fixed != null ? fixed : engine.index(selection.only());
    }

    private IndexHandle writeHandle() {
        return fixed != null ? fixed : engine.index(selection.writeIndex());
    }

    public String name() {
        return selection.text();
    }

    public IndexOptions options() {
        return handle().options();
    }

    /**
     * Adds fields to the schema: all of them, durably, or none. No document is indexed again. A field that is declared
     * in another way, or in which a document has what would have been indexed in another way, is {@code BAD_REQUEST}.
     */
    public void declare(Schema fields) {
        Futures.<@Nullable Void>await(engine.declare(handle(), fields));
    }

    /** Returns the declared fields. Of several indexes, it has each field as the first that declares it does. */
    public Schema schema() {
        return fixed != null ? fixed.options().schema() : inGroup(IndexGroup::schema);
    }

    private <T> T inGroup(Function<IndexGroup, T> work) {
        try (IndexGroup group = IndexGroup.open(engine, selection)) {
            return work.apply(group);
        }
    }

    /**
     * Changes the analyzer, the schema, k1 or b, by indexing the stored documents again in the background. Searches and
     * writes go on under the old options until all of the new ones take effect in one step. It returns once the rebuild
     * would survive a restart, and {@link IndexStats#rebuild()} shows its progress. A second call replaces the first.
     *
     * @return what completes when the rebuild has ended. It fails, with the index unchanged, if a document does not fit
     */
    public CompletableFuture<@Nullable Void> rebuild(IndexOptions options) {
        return Futures.await(engine.rebuild(handle(), _ -> options, Map.of()))
                .ended()
                .whenCompleteAsync((_, _) -> {});
    }

    /** Does the same with a change to the present options, or to those that a rebuild under way is leading to. */
    public CompletableFuture<@Nullable Void> rebuild(UnaryOperator<IndexOptions> change) {
        return rebuild(
                change.apply(Objects.requireNonNullElseGet(handle().rebuild().target(), this::options)));
    }

    /** Stops a rebuild, if one is under way. The index keeps its options. */
    public void cancelRebuild() {
        Futures.<@Nullable Void>await(engine.cancelRebuild(handle()));
    }

    public IndexStats stats() {
        return handle().stats();
    }

    /** Adds a document, replacing the one that has its id, and returns the write's sequence number. */
    public long put(Document document) {
        return writeOne(Write.put(document)).sequence();
    }

    /** Adds a document, and returns its version. It is {@code CONFLICT} if a document has its id. */
    public long create(Document document) {
        return writeOne(Write.put(document).ifAbsent()).version(0);
    }

    /** Replaces a document, and returns its new version. It is {@code CONFLICT} unless the id has this version. */
    public long replace(Document document, long version) {
        return writeOne(Write.put(document).ifVersion(version)).version(0);
    }

    /**
     * Merges fields into the document with their id, as {@link Update} says, and returns its version. It is
     * {@code CONFLICT} if there is none.
     */
    public long update(Document changes) {
        return writeOne(Write.update(Update.of(changes))).version(0);
    }

    /** Does the same, but makes a document of the fields if none has the id. */
    public long upsert(Document changes) {
        return writeOne(Write.update(Update.of(changes).orCreate())).version(0);
    }

    /** Deletes a document. It is {@code CONFLICT} unless the id has this version. */
    public void delete(String id, long version) {
        writeOne(Write.delete(id).ifVersion(version));
    }

    /** Deletes the document with an id, and returns whether there was one. */
    public boolean delete(String id) {
        return writeOne(Write.delete(id)).removed(0) > 0;
    }

    /** Deletes every document that matches a query, all at once, and returns their number. A doubtful query is refused. */
    public long deleteByQuery(String query) {
        return writeOne(Write.deleteByQuery(query)).removed(0);
    }

    public long deleteByQuery(StructuredQuery query) {
        return deleteByQuery(query.toJson());
    }

    /** Deletes nothing, and returns how many documents {@link #deleteByQuery} would delete, and ten of them. */
    public SearchResult dryRunDelete(String query) {
        return search(SearchRequest.of(query).withStrict(true));
    }

    public SearchResult dryRunDelete(StructuredQuery query) {
        return dryRunDelete(query.toJson());
    }

    private WriteResult writeOne(Write write) {
        WriteResult result = write(List.of(write));
        DunlinException error = result.rejected().get(0);
        if (error != null) {
            throw Failures.again(error);
        }
        return result;
    }

    /**
     * Applies writes in order as one batch, which searches see and a crash leaves either whole or not at all. A bad
     * write is rejected alone: look at {@link WriteResult#rejected()}.
     */
    public WriteResult write(List<Write> writes) {
        CompletableFuture<WriteResult> result = new CompletableFuture<>();
        submit(writes, batch -> complete(result, batch));
        return Futures.await(result);
    }

    /**
     * Queues a batch, waiting only while the writer's queue is full. One thread's batches apply in the order of its
     * calls. The result completes in the common pool, so what is chained to it cannot hold up the writer.
     */
    public CompletableFuture<WriteResult> writeAsync(List<Write> writes) {
        CompletableFuture<WriteResult> result = new CompletableFuture<>();
        submit(writes, batch -> ForkJoinPool.commonPool().execute(() -> complete(result, batch)));
        return result;
    }

    private void submit(List<Write> writes, WriteBatch.Completion completion) {
        WriteBatch batch = new WriteBatch();
        writes.forEach(batch::add);
        // A delete by query would miss the matches in an alias's other indexes.
        IndexHandle target = writes.stream().anyMatch(write -> write.query().isPresent()) ? handle() : writeHandle();
        while (!engine.submit(target, batch, completion)) {
            LockSupport.parkNanos(FULL_QUEUE_PAUSE_NS);
        }
    }

    static byte[] utf8(String text) {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    /** Returns the document with an id, and its version. It has no fields if the index stores none. */
    public Optional<Document> get(String id) {
        return searchers.get(handle(), id);
    }

    /** Passes every document of one snapshot to the action, in the order of writing. Writes go on, and do not show. */
    public void scan(Consumer<Document> action) {
        Searchers.scan(handle(), action);
    }

    /** Returns the ten best hits of a query, and the number of matches. */
    public SearchResult search(String query) {
        return search(SearchRequest.of(query));
    }

    public SearchResult search(StructuredQuery query) {
        return search(query.toJson());
    }

    public SearchResult search(SearchRequest request) {
        return fixed != null ? searchers.search(fixed, request) : inGroup(group -> searchers.search(group, request));
    }

    /** Returns the number of documents that match a query. */
    public long count(String query) {
        return search(SearchRequest.of(query).withLimit(0)).total().orElseThrow();
    }

    public long count(StructuredQuery query) {
        return count(query.toJson());
    }

    /** Completes the last word of a text, or after a space proposes the next, from all text fields. */
    public List<Suggestion> suggest(String text, int limit) {
        return suggest("", text, limit);
    }

    /** Suggests the words of one text field, or the values of a keyword field. Only a field with word pairs knows next words. */
    public List<Suggestion> suggest(String field, String text, int limit) {
        return suggest(field, text, limit, List.of());
    }

    /** Suggests from only those documents that match every filter. An empty field stands for all text fields. */
    public List<Suggestion> suggest(String field, String text, int limit, List<String> filters) {
        return fixed != null
                ? searchers.suggest(fixed, field, text, limit, filters)
                : inGroup(group -> searchers.suggest(group, field, text, limit, filters));
    }

    /** Returns the tokens that a field makes of a text. An empty name stands for the fields that are not declared. */
    public List<Token> analyze(String field, String text) {
        return new Fields(handle().options()).analyze(field, "", text);
    }

    /** Returns the tokens that an analyzer makes of a text. It may be built in, or defined in the schema. */
    public List<Token> analyzeWith(String analyzer, String text) {
        return new Fields(handle().options()).analyze("", analyzer, text);
    }

    /** Returns the growth and list lengths of each text field's words and pairs. It reads every term. */
    public List<Vocabulary> vocabulary() {
        return searchers.vocabulary(handle());
    }

    /** Starts a load, which is the fastest way to add many documents. */
    public BulkLoad bulkLoad() {
        return new BulkLoad(engine, writeHandle());
    }

    /** Rewrites all that has been written so far as one fast segment, without its deleted documents. Writes go on. */
    public void merge() {
        merge(Tier.FAST);
    }

    /** Does the same into a tier. Later writes go to the live and fast tiers, as always. */
    public void merge(Tier tier) {
        Futures.<@Nullable Void>await(engine.merge(handle(), tier));
    }

    /**
     * Copies the index, with every write acknowledged so far, into another data folder, and verifies the copy. Writes
     * go on. That folder is created if need be; it may neither be open for writing nor have an index of this name.
     */
    public void backup(Path dataFolder) {
        engine.backup(handle(), dataFolder);
    }

    private static void complete(CompletableFuture<WriteResult> result, WriteBatch batch) {
        DunlinException failure = batch.failure();
        if (failure == null) {
            long[] removals =
                    IntStream.range(0, batch.size()).mapToLong(batch::removed).toArray();
            long[] versions =
                    IntStream.range(0, batch.size()).mapToLong(batch::version).toArray();
            BitSet kept = new BitSet();
            IntStream.range(0, batch.size())
                    .filter(at -> batch.entry(at).unchanged)
                    .forEach(kept::set);
            result.complete(new BatchResult(batch.sequence(), removals, versions, kept, batch.errors()));
        } else {
            result.completeExceptionally(failure);
        }
    }

    /** The results of a batch. It does not keep the batch, which holds the documents. */
    @SuppressWarnings("ArrayRecordComponent") // Callers see only the interface.
    private record BatchResult(
            long sequence, long[] removals, long[] versions, BitSet kept, Map<Integer, DunlinException> rejected)
            implements WriteResult {
        @Override
        public long removed(int position) {
            return removals[position];
        }

        @Override
        public long version(int position) {
            return versions[position];
        }

        @Override
        public boolean unchanged(int position) {
            return kept.get(position);
        }
    }
}
