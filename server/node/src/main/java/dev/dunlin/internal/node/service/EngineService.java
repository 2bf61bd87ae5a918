package dev.dunlin.internal.node.service;

import dev.dunlin.internal.base.util.SearchMemory;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.index.Scan;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.index.alias.Aliases;
import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.index.engine.Engine;
import dev.dunlin.internal.index.engine.IndexGroup;
import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.json.StatsJson;
import dev.dunlin.internal.node.json.VocabularyJson;
import dev.dunlin.internal.search.lexicon.Census;
import dev.dunlin.internal.search.plan.Snapshot;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.Suggestion;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Token;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The indexes of this machine's engine. Thread-safe. */
public final class EngineService implements Service, AutoCloseable {
    private final Engine engine;
    private final Backups backups;

    public EngineService(Engine engine, Path dataFolder) {
        this.engine = engine;
        this.backups = new Backups(engine, dataFolder);
    }

    @Override
    public Read<List<String>> indexNames(long deadlineNs) {
        return new Read.Quick<>(null, engine::indexNames);
    }

    @Override
    public Aliases aliases() {
        return engine.aliases();
    }

    @Override
    public Change<?> changeAliases(List<AliasChange> changes) {
        return Change.of(() -> engine.changeAliases(changes));
    }

    @Override
    public Read<Result> search(IndexSelection indexes, SearchRequest request, long deadlineNs) {
        return searching(indexes, deadlineNs, searcher -> searcher.apply(request));
    }

    @Override
    public <T> Read<List<T>> searchMany(IndexSelection indexes, List<Search<T>> searches, long deadlineNs) {
        return searching(indexes, deadlineNs, searcher -> {
            List<T> answers = new ArrayList<>();
            long keptBytes = 0;
            for (Search<T> search : searches) {
                answers.add(search.answer(searcher));
                SearchMemory.release();
                // An answer of any other kind has been counted by its port.
                keptBytes += answers.getLast() instanceof byte[] encoded ? encoded.length : 0;
                SearchMemory.hold(keptBytes);
            }
            return answers;
        });
    }

    /** Gives the work a searcher of one snapshot of each index. */
    private <T> Read<T> searching(
            IndexSelection indexes, long deadlineNs, Function<Function<SearchRequest, Result>, T> work) {
        String name = indexes.plainName();
        if (name == null) {
            return inGroup(
                    indexes,
                    (group, workspace) ->
                            work.apply(request -> group.search(request, workspace.runnerFor(request), deadlineNs)));
        }
        IndexHandle handle = engine.index(name);
        return new Read.Local<>(
                handle,
                (snapshot, workspace) ->
                        work.apply(request -> search(handle, snapshot, workspace, request, deadlineNs)));
    }

    private <T> Read<T> inGroup(IndexSelection indexes, BiFunction<IndexGroup, Workspace, T> work) {
        return new Read.Local<>(null, workspace -> {
            try (IndexGroup group = IndexGroup.open(engine, indexes)) {
                return work.apply(group, workspace);
            }
        });
    }

    private static Result search(
            IndexHandle index, Snapshot snapshot, Workspace workspace, SearchRequest request, long deadlineNs) {
        boolean withJson = request.fields() && index.options().store();
        return Result.of(workspace.runnerFor(request).run(snapshot, request, deadlineNs), 0, withJson);
    }

    @Override
    public Read<List<Suggestion>> suggest(
            IndexSelection indexes, String field, String typed, long limit, List<String> filters, long deadlineNs) {
        BiFunction<Snapshot, Workspace, List<Suggestion>> work = (snapshot, workspace) ->
                workspace.suggester().suggest(snapshot, field, typed, limit, filters, deadlineNs);
        String name = indexes.plainName();
        return name != null
                ? new Read.Local<>(engine.index(name), work)
                : inGroup(
                        indexes,
                        (group, workspace) ->
                                group.suggest(snapshot -> work.apply(snapshot, workspace), limit, deadlineNs));
    }

    @Override
    public Read<List<Token>> analyze(String index, String field, String analyzer, String text, long deadlineNs) {
        return new Read.Local<>(
                engine.index(index), (snapshot, _) -> snapshot.schema().analyze(field, analyzer, text));
    }

    @Override
    public Read<Optional<Stored>> get(String index, byte[] id, long deadlineNs) {
        IndexHandle handle = engine.index(index);
        return new Read.Local<>(handle, (snapshot, workspace) -> workspace.get(handle, snapshot, id));
    }

    @Override
    public Scan scan(String index, long deadlineNs) {
        return scan(engine.index(index));
    }

    public static Scan scan(IndexHandle index) {
        var documents = new dev.dunlin.internal.index.Scan(index);
        return new Scan() {
            @Override
            public String index() {
                return index.name();
            }

            @Override
            public Read<ScanPage> next(long deadlineNs) {
                return new Read.Quick<>(index, () -> ScanPage.next(documents));
            }

            @Override
            public void close() {
                documents.close();
            }
        };
    }

    @Override
    public Read<Schema> schema(IndexSelection indexes, long deadlineNs) {
        return new Read.Quick<>(null, () -> {
            try (IndexGroup group = IndexGroup.open(engine, indexes)) {
                return group.schema();
            }
        });
    }

    @Override
    public Read<String> stats(String index, long deadlineNs) {
        return new Read.Quick<>(null, engine.index(index)::stats).then(StatsJson::of);
    }

    @Override
    public Read<String> vocabulary(String index, long deadlineNs) {
        return new Read.Local<>(
                engine.index(index), (snapshot, _) -> VocabularyJson.of(Census.take(snapshot, deadlineNs)));
    }

    @Override
    public long sequence(String index) {
        try (IndexSnapshot held = engine.index(index).acquire()) {
            return held.sequence();
        }
    }

    @Override
    public Change<WriteBatch> write(String index, WriteBatch batch) {
        IndexHandle handle = engine.index(index);
        return () -> {
            CompletableFuture<WriteBatch> applied = new CompletableFuture<>();
            return engine.submit(handle, batch, _ -> applied.complete(batch))
                    ? applied.thenApply(_ -> unless(batch.failure(), batch))
                    : null;
        };
    }

    @Override
    public Change<WriteBatch> deleteByQuery(String index, byte[] query, long deadlineNs) {
        WriteBatch batch = new WriteBatch();
        batch.deleteByQuery(query, 0, query.length);
        batch.setDeadline(deadlineNs);
        return write(index, batch).then(_ -> unless(batch.error(0), batch));
    }

    private static WriteBatch unless(@Nullable DunlinException failure, WriteBatch batch) {
        if (failure != null) {
            throw failure;
        }
        return batch;
    }

    @Override
    public Change<?> create(String index, Settings settings, boolean ifMissing) {
        Change<?> create = Change.of(() -> engine.create(index, settings.forNewIndex()));
        return ifMissing ? create.orElse(DunlinException.Kind.INDEX_EXISTS, () -> adopt(index, settings)) : create;
    }

    @Override
    public Change<?> ensure(String index, Settings settings) {
        return Change.of(() -> adopt(index, settings));
    }

    private CompletableFuture<?> adopt(String index, Settings settings) {
        IndexHandle handle = engine.index(index);
        settings.check(index, handle.options());
        return settings.schema().isEmpty() ? CompletableFuture.allOf() : engine.declare(handle, settings.schema());
    }

    @Override
    public Change<?> declare(String index, Schema added) {
        return Change.of(() -> engine.declare(engine.index(index), added));
    }

    @Override
    public Change<?> rebuild(String index, Settings settings, boolean replacesSchema) {
        return Change.of(
                () -> engine.rebuild(engine.index(index), base -> settings.forRebuild(base, replacesSchema), Map.of()));
    }

    @Override
    public Change<?> cancelRebuild(String index) {
        return Change.of(() -> engine.cancelRebuild(engine.index(index)));
    }

    @Override
    public Change<?> drop(String index) {
        return Change.of(() -> engine.drop(index));
    }

    @Override
    public Change<?> merge(String index, Tier tier) {
        return Change.of(() -> engine.merge(engine.index(index), tier));
    }

    @Override
    public Change<String> backup(String index, String name, long deadlineNs) {
        return () -> backups.start(engine.index(index), name);
    }

    @Override
    public Change<?> restore(String backup, String source, String index, boolean replace) {
        return Change.of(() -> backups.restore(backup, source, index, replace));
    }

    /** Waits until every backup has been answered. It leaves the engine open. */
    @Override
    public void close() {
        backups.close();
    }
}
