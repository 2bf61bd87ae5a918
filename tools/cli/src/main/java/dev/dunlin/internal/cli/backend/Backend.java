package dev.dunlin.internal.cli.backend;

import dev.dunlin.Dunlin;
import dev.dunlin.Index;
import dev.dunlin.client.ClientException;
import dev.dunlin.client.ClientOptions;
import dev.dunlin.client.DunlinClient;
import dev.dunlin.client.IndexOptions;
import dev.dunlin.client.Rejection;
import dev.dunlin.client.RemoteIndex;
import dev.dunlin.client.StoredDocument;
import dev.dunlin.client.WriteBatch;
import dev.dunlin.client.WriteResult;
import dev.dunlin.internal.importer.ImportListener;
import dev.dunlin.internal.importer.write.Destination.Done;
import dev.dunlin.internal.index.alias.Aliases;
import dev.dunlin.internal.index.alias.IndexSelection;
import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.json.StatsJson;
import dev.dunlin.internal.node.json.VocabularyJson;
import dev.dunlin.model.Alias;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.Document;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexStats;
import dev.dunlin.model.RebuildStatus;
import dev.dunlin.model.Schema;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.SearchResult;
import dev.dunlin.model.Suggestion;
import dev.dunlin.model.Tier;
import dev.dunlin.model.Token;
import dev.dunlin.model.Write;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A data folder in this process, or a server. Each operation is one call to the embedded API or one to the client, in
 * the types of the model, so that a command is written once for both. One thread owns it.
 */
public final class Backend implements AutoCloseable {
    private static final String NO_FIELDS = "{}";

    /** Long enough for a write that a busy server holds back. Merges and backups have a longer limit of their own. */
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    /** One of the two is null. */
    private final @Nullable Dunlin dunlin;

    private final @Nullable DunlinClient client;

    public Backend(Dunlin dunlin) {
        this.dunlin = dunlin;
        this.client = null;
    }

    public Backend(InetSocketAddress server, ClientOptions options) {
        this.dunlin = null;
        this.client = DunlinClient.connect(server.getHostString(), server.getPort(), options.withCallTimeout(PATIENCE));
    }

    /** Returns the client of a server. */
    public DunlinClient client() {
        return Objects.requireNonNull(client);
    }

    private <T> T call(String index, Function<Index, T> local, Function<RemoteIndex, T> remote) {
        return dunlin != null ? local.apply(dunlin.index(index)) : remote.apply(client().index(index));
    }

    private void run(String index, Consumer<Index> local, Consumer<RemoteIndex> remote) {
        runOnAll(folder -> local.accept(folder.index(index)), server -> remote.accept(server.index(index)));
    }

    private void runOnAll(Consumer<Dunlin> local, Consumer<DunlinClient> remote) {
        if (dunlin != null) {
            local.accept(dunlin);
        } else {
            remote.accept(client());
        }
    }

    public List<String> indexNames() {
        return dunlin != null ? dunlin.indexNames() : client().indexNames();
    }

    public List<Alias> aliases() {
        return dunlin != null ? dunlin.aliases() : client().aliases();
    }

    public void changeAliases(List<AliasChange> changes) {
        AliasChange[] all = changes.toArray(AliasChange[]::new);
        runOnAll(local -> local.changeAliases(all), remote -> remote.changeAliases(all));
    }

    /** Returns the index that takes an alias's writes, or else the name itself. */
    public String writeIndex(String name) {
        return select(name).writeIndex();
    }

    /** Returns the indexes that a name, an alias or a list stands for. */
    public List<String> indexesOf(String text) {
        IndexSelection selection = select(text);
        return selection.plainName() != null
                ? List.of(text)
                : selection.run(this::indexNames, _ -> false, names -> names);
    }

    private IndexSelection select(String text) {
        Aliases known = new Aliases(aliases().stream().collect(Collectors.toMap(Alias::name, alias -> alias)));
        return new IndexSelection(text, () -> known, IndexSelection.Permission.ALL);
    }

    public void create(String index, Settings settings) {
        runOnAll(
                local -> local.createIndex(index, settings.forNewIndex()),
                remote -> remote.createIndex(index, forClient(settings)));
    }

    public void drop(String index) {
        runOnAll(local -> local.dropIndex(index), remote -> remote.dropIndex(index));
    }

    /** Starts a load, creating the index if need be. It fails if the settings contradict those of the index. */
    public Loader load(String index, Settings settings, ImportListener listener) {
        if (dunlin == null) {
            client().ensureIndex(index, forClient(settings));
            return new RemoteLoader(this, client().index(index), listener);
        }
        if (!indexNames().contains(index)) {
            create(index, settings);
        }
        settings.check(index, dunlin.index(index).options());
        if (!settings.schema().isEmpty()) {
            declare(index, settings.schema());
        }
        return new LocalLoader(this, dunlin.index(index), listener);
    }

    public SearchResult search(String index, SearchRequest request) {
        return call(index, local -> local.search(request), remote -> remote.execute(request));
    }

    public long count(String index, String query) {
        return call(index, local -> local.count(query), remote -> remote.count(query));
    }

    /** Suggests from one field, or from all text fields if the name is empty. */
    public List<Suggestion> suggest(String index, String field, String text, int limit, List<String> filters) {
        return call(
                index,
                local -> local.suggest(field, text, limit, filters),
                remote -> remote.suggest(field, text, limit, filters).stream()
                        .map(each -> new Suggestion(each.text(), each.documents()))
                        .toList());
    }

    /** Takes the name of a field or of an analyzer, and the other empty. */
    public List<Token> analyze(String index, String field, String analyzer, String text) {
        return analyzer.isEmpty()
                ? call(index, local -> local.analyze(field, text), remote -> remote.analyze(field, text))
                : call(index, local -> local.analyzeWith(analyzer, text), remote -> remote.analyzeWith(analyzer, text));
    }

    public Optional<Document> get(String index, String id) {
        return call(index, local -> local.get(id), remote -> remote.get(id).map(Backend::toDocument));
    }

    /** Passes the id and the fields of every document of one snapshot, in the order of writing. */
    public void scan(String index, BiConsumer<String, String> action) {
        run(
                index,
                local -> local.scan(each -> action.accept(each.id(), each.json())),
                remote ->
                        remote.scan(each -> action.accept(each.id(), each.json().orElse(NO_FIELDS))));
    }

    public Schema schema(String index) {
        return call(index, Index::schema, remote -> Schema.parse(remote.schema()));
    }

    public void declare(String index, Schema schema) {
        run(index, local -> local.declare(schema), remote -> remote.declare(schema.toJson()));
    }

    /** Begins a rebuild. In a folder, it goes on for as long as this stays open, and later from where it was. */
    public void rebuild(String index, Settings settings, boolean replacesSchema) {
        run(
                index,
                local -> {
                    var _ = local.rebuild(base -> settings.forRebuild(base, replacesSchema));
                },
                remote -> remote.rebuild(forClient(settings), replacesSchema));
    }

    public RebuildStatus rebuildStatus(String index) {
        return call(index, Backend::rebuildStatus, RemoteIndex::rebuildStatus);
    }

    /** A server recovers from a full disk and goes on. A command had better end. */
    private static RebuildStatus rebuildStatus(Index local) {
        IndexStats stats = local.stats();
        stats.writeFailure().ifPresent(failure -> {
            throw new DunlinException(DunlinException.Kind.STORAGE, failure);
        });
        return stats.rebuild();
    }

    public void cancelRebuild(String index) {
        run(index, Index::cancelRebuild, RemoteIndex::cancelRebuild);
    }

    /** Returns the sizes and counts as a JSON object. */
    public String stats(String index) {
        return call(index, local -> StatsJson.of(local.stats()), RemoteIndex::stats);
    }

    /** Returns the growth and list lengths of words and pairs as a JSON array. */
    public String vocabulary(String index) {
        return call(index, local -> VocabularyJson.of(local.vocabulary()), RemoteIndex::vocabulary);
    }

    /** Makes puts and deletes by id in one durable step. It throws the first rejection. */
    public List<Done> write(String index, List<Write> writes) {
        IntStream places = IntStream.range(0, writes.size());
        if (dunlin != null) {
            var result = dunlin.index(index).write(writes);
            for (DunlinException rejection : result.rejected().values()) {
                throw rejection;
            }
            return places.mapToObj(at -> LocalLoader.done(result, at)).toList();
        }
        WriteBatch batch = new WriteBatch();
        writes.forEach(batch::add);
        WriteResult result = client().index(index).write(batch);
        throwFirstRejection(result);
        return places.mapToObj(at -> RemoteLoader.done(result, at)).toList();
    }

    public static void throwFirstRejection(WriteResult result) {
        for (Rejection rejection : result.rejections()) {
            throw new DunlinException(
                    DunlinException.Kind.valueOf(rejection.kind().name()), rejection.message());
        }
    }

    public long deleteByQuery(String index, String query) {
        return call(
                index,
                local -> local.deleteByQuery(query),
                remote -> remote.deleteByQuery(query).deleted());
    }

    public void merge(String index, Tier tier) {
        run(index, local -> local.merge(tier), remote -> remote.merge(tier.toString()));
    }

    /** Copies the index to a new data folder, and says where that is. */
    public String backup(String index, String target) {
        if (dunlin == null) {
            return client().index(index).backup(target) + " in the server's data folder";
        }
        dunlin.index(index).backup(Path.of(target));
        return target;
    }

    @Override
    public void close() {
        runOnAll(Dunlin::close, DunlinClient::close);
    }

    /** Whether the engine or the client has thrown an error of this kind. They give their kinds the same names. */
    public static boolean isOfKind(RuntimeException failure, DunlinException.Kind kind) {
        return (failure instanceof DunlinException local && local.kind() == kind)
                || (failure instanceof ClientException remote
                        && remote.kind().name().equals(kind.name()));
    }

    private static Document toDocument(StoredDocument stored) {
        return Document.of(stored.id(), stored.json().orElse(NO_FIELDS)).withVersion(stored.version());
    }

    private static IndexOptions forClient(Settings settings) {
        IndexOptions options = IndexOptions.defaults();
        options = settings.analyzer() == null ? options : options.withAnalyzer(settings.analyzer());
        options = settings.k1() == null ? options : options.withK1(settings.k1());
        options = settings.b() == null ? options : options.withB(settings.b());
        options = settings.schema().isEmpty()
                ? options
                : options.withSchema(settings.schema().toJson());
        return settings.store() == null ? options : options.withStore(settings.store());
    }
}
