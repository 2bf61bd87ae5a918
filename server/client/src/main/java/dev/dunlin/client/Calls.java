package dev.dunlin.client;

import static dev.dunlin.client.Arguments.text;

import dev.dunlin.internal.model.Result;
import dev.dunlin.internal.protocol.AliasMessages;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.FrameWriter;
import dev.dunlin.internal.protocol.MalformedFrameException;
import dev.dunlin.internal.protocol.SearchReplies;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.AnalyzeEncoder;
import dev.dunlin.internal.protocol.messages.AnalyzeReplyDecoder;
import dev.dunlin.internal.protocol.messages.AnalyzeReplyDecoder.TokensDecoder;
import dev.dunlin.internal.protocol.messages.BackupEncoder;
import dev.dunlin.internal.protocol.messages.BackupReplyDecoder;
import dev.dunlin.internal.protocol.messages.CancelRebuildEncoder;
import dev.dunlin.internal.protocol.messages.ChangeAliasesEncoder;
import dev.dunlin.internal.protocol.messages.CreateFlagsEncoder;
import dev.dunlin.internal.protocol.messages.CreateIndexEncoder;
import dev.dunlin.internal.protocol.messages.DeclareEncoder;
import dev.dunlin.internal.protocol.messages.DeleteByQueryEncoder;
import dev.dunlin.internal.protocol.messages.DeleteByQueryReplyDecoder;
import dev.dunlin.internal.protocol.messages.DoneDecoder;
import dev.dunlin.internal.protocol.messages.DropIndexEncoder;
import dev.dunlin.internal.protocol.messages.FilteredSuggestEncoder;
import dev.dunlin.internal.protocol.messages.GetEncoder;
import dev.dunlin.internal.protocol.messages.GetRebuildEncoder;
import dev.dunlin.internal.protocol.messages.GetRebuildReplyDecoder;
import dev.dunlin.internal.protocol.messages.GetReplyDecoder;
import dev.dunlin.internal.protocol.messages.GetSchemaEncoder;
import dev.dunlin.internal.protocol.messages.GetSchemaReplyDecoder;
import dev.dunlin.internal.protocol.messages.GetVocabularyEncoder;
import dev.dunlin.internal.protocol.messages.GetVocabularyReplyDecoder;
import dev.dunlin.internal.protocol.messages.HelloEncoder;
import dev.dunlin.internal.protocol.messages.ListAliasesEncoder;
import dev.dunlin.internal.protocol.messages.ListIndexesEncoder;
import dev.dunlin.internal.protocol.messages.ListIndexesReplyDecoder;
import dev.dunlin.internal.protocol.messages.MergeEncoder;
import dev.dunlin.internal.protocol.messages.MultiSearchEncoder;
import dev.dunlin.internal.protocol.messages.OptionSearchEncoder;
import dev.dunlin.internal.protocol.messages.PingEncoder;
import dev.dunlin.internal.protocol.messages.RebuildEncoder;
import dev.dunlin.internal.protocol.messages.RestoreEncoder;
import dev.dunlin.internal.protocol.messages.ScanEncoder;
import dev.dunlin.internal.protocol.messages.ScanReplyDecoder;
import dev.dunlin.internal.protocol.messages.SearchEncoder;
import dev.dunlin.internal.protocol.messages.StatsEncoder;
import dev.dunlin.internal.protocol.messages.StatsReplyDecoder;
import dev.dunlin.internal.protocol.messages.SuggestEncoder;
import dev.dunlin.internal.protocol.messages.SuggestReplyDecoder;
import dev.dunlin.internal.protocol.messages.SuggestReplyDecoder.SuggestionsDecoder;
import dev.dunlin.internal.protocol.messages.WelcomeDecoder;
import dev.dunlin.internal.protocol.messages.WriteEncoder;
import dev.dunlin.internal.protocol.messages.WriteReplyDecoder;
import dev.dunlin.internal.protocol.messages.WriteReplyDecoder.OutcomesDecoder;
import dev.dunlin.internal.protocol.messages.WriteReplyDecoder.RejectionsDecoder;
import dev.dunlin.model.Alias;
import dev.dunlin.model.AliasChange;
import dev.dunlin.model.RebuildStatus;
import dev.dunlin.model.SearchOption;
import dev.dunlin.model.SearchRequest;
import dev.dunlin.model.Token;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** Encodes each kind of request, and decodes its reply. The name of an index has been checked already. */
final class Calls {
    /** What the message {@code Search} can say. The server answers it without allocating. */
    private static final List<SearchOption<?>> SHORT_OPTIONS =
            List.of(SearchOption.LIMIT, SearchOption.OFFSET, SearchOption.TOTAL, SearchOption.FIELDS);

    private Calls() {}

    /** The result is the version of the protocol that the server speaks. */
    static Call<Integer> hello(String token) {
        return Call.read(
                new HelloEncoder(),
                hello -> hello.oldestVersion(Wire.OLDEST_VERSION).token(text("the token", token)),
                reply -> reply.open(new WelcomeDecoder()).actingVersion());
    }

    static Call<Boolean> ping() {
        return Call.read(new PingEncoder(), ping -> {}, Calls::done);
    }

    static Call<Result> search(String index, SearchRequest request) {
        String query = text("the query", request.query());
        boolean allOrNone = !request.fields() || SearchOption.ALL_FIELDS.equals(request.option(SearchOption.FIELDS));
        if (allOrNone && request.setsOnly(SHORT_OPTIONS)) {
            Consumer<SearchEncoder> fill = search -> {
                search.flags().count(request.total()).fields(request.fields());
                search.maxHits(request.limit()).skipHits(request.offset());
                search.index(index).query(query);
            };
            return Call.read(new SearchEncoder(), fill, SearchReplies::readShort);
        }
        Consumer<OptionSearchEncoder> fill = search -> {
            List<Map.Entry<String, String>> options = options(request);
            var group = search.optionsCount(options.size());
            options.forEach(option -> group.next().name(option.getKey()).value(option.getValue()));
            search.index(index).query(query);
        };
        return Call.read(new OptionSearchEncoder(), fill, SearchReplies::read);
    }

    static Call<List<Result>> searchMany(String index, List<SearchRequest> requests) {
        Consumer<MultiSearchEncoder> fill = message -> {
            var searches = message.searchesCount(requests.size());
            for (SearchRequest request : requests) {
                List<Map.Entry<String, String>> options = options(request);
                var group = searches.next().optionsCount(options.size());
                options.forEach(option -> group.next().name(option.getKey()).value(option.getValue()));
                searches.query(text("the query", request.query()));
            }
            message.index(index);
        };
        return Call.read(new MultiSearchEncoder(), fill, reply -> SearchReplies.readMany(reply, requests.size()));
    }

    private static List<Map.Entry<String, String>> options(SearchRequest request) {
        List<Map.Entry<String, String>> entries = new ArrayList<>();
        request.options().forEach((option, values) -> {
            values.forEach(
                    value -> entries.add(Map.entry(option.name(), text("the option \"" + option + "\"", value))));
        });
        return entries;
    }

    static Call<List<Suggestion>> suggest(String index, String field, String typed, int limit, List<String> filters) {
        if (!filters.isEmpty()) {
            Consumer<FilteredSuggestEncoder> fill = suggest -> {
                var group = suggest.maxSuggestions(limit).filtersCount(filters.size());
                filters.forEach(filter -> group.next().query(text("a filter", filter)));
                suggest.index(index).field(text("the field's name", field)).text(text("the text", typed));
            };
            return Call.read(new FilteredSuggestEncoder(), fill, Calls::suggestions);
        }
        Consumer<SuggestEncoder> fill = suggest -> {
            suggest.maxSuggestions(limit).index(index);
            suggest.field(text("the field's name", field)).text(text("the text", typed));
        };
        return Call.read(new SuggestEncoder(), fill, Calls::suggestions);
    }

    private static List<Suggestion> suggestions(Frame frame) {
        SuggestionsDecoder group = frame.open(new SuggestReplyDecoder()).suggestions();
        frame.checkGroup(group.count(), group.actingBlockLength(), SuggestionsDecoder.sbeBlockLength());
        return list(group, entry -> new Suggestion(frame.text(entry::wrapText), entry.documents()));
    }

    static Call<List<Token>> analyze(String index, String field, String analyzer, String text) {
        Consumer<AnalyzeEncoder> fill = analyze -> {
            analyze.index(index).field(text("the field's name", field));
            analyze.analyzer(text("the analyzer's name", analyzer)).text(text("the text", text));
        };
        return Call.read(new AnalyzeEncoder(), fill, frame -> {
            TokensDecoder group = frame.open(new AnalyzeReplyDecoder()).tokens();
            frame.checkGroup(group.count(), group.actingBlockLength(), TokensDecoder.sbeBlockLength());
            return list(
                    group, entry -> new Token(frame.text(entry::wrapTerm), entry.place(), entry.start(), entry.end()));
        });
    }

    static Call<Optional<StoredDocument>> get(String index, String id) {
        return Call.read(new GetEncoder(), get -> get.index(index).id(text("the id", id)), frame -> {
            boolean versioned = frame.version() >= GetReplyDecoder.versionSinceVersion();
            int blockBytes = versioned ? GetReplyDecoder.BLOCK_LENGTH : GetReplyDecoder.versionEncodingOffset();
            GetReplyDecoder reply = frame.open(new GetReplyDecoder(), blockBytes);
            return reply.flags().found()
                    ? Optional.of(new StoredDocument(id, frame.text(reply::wrapJson), versioned ? reply.version() : 0))
                    : Optional.empty();
        });
    }

    static Call<List<StoredDocument>> scan(String index, boolean resume) {
        return Call.read(new ScanEncoder(), scan -> scan.index(index).flags().resume(resume), frame -> {
            var group = frame.open(new ScanReplyDecoder()).documents();
            frame.checkGroup(group.count(), group.actingBlockLength(), 0);
            return list(group, row -> new StoredDocument(frame.text(row::wrapId), frame.text(row::wrapJson), 0));
        });
    }

    static Call<WriteResult> write(String index, WriteBatch batch) {
        int records = batch.size();
        int bytes = Wire.GROUP_BYTES + batch.bytes() + 2 * Wire.DATA_BYTES + index.length();
        byte[] frame = FrameWriter.encode(new WriteEncoder(), bytes, write -> batch.encode(write, index));
        return new Call<>(frame, true, reply -> writeResult(reply, records));
    }

    private static WriteResult writeResult(Frame frame, int records) {
        WriteReplyDecoder reply = frame.open(new WriteReplyDecoder());
        OutcomesDecoder group = reply.outcomes();
        if (frame.checkGroup(group.count(), group.actingBlockLength(), OutcomesDecoder.sbeBlockLength()) != records) {
            throw new MalformedFrameException(group.count() + " outcomes came for " + records + " records");
        }
        List<Outcome> outcomes = list(group, entry -> switch (entry.outcome()) {
            case STORED, DELETED, NOT_FOUND, REJECTED, UNCHANGED ->
                Outcome.valueOf(entry.outcome().name());
            default -> throw new MalformedFrameException("a record has the unknown outcome " + entry.outcomeRaw());
        });
        RejectionsDecoder refused = reply.rejections();
        frame.checkGroup(refused.count(), refused.actingBlockLength(), RejectionsDecoder.sbeBlockLength());
        List<Rejection> rejections = list(
                refused,
                entry -> new Rejection(
                        (int) entry.position(), ErrorKind.of(entry.code()), frame.text(entry::wrapMessage)));
        long[] versions = frame.version() < WriteReplyDecoder.versionsSinceVersion()
                ? new long[records]
                : frame.numbers(reply::wrapVersions, records);
        BitSet replaced = BitSet.valueOf(frame.copy(reply::wrapReplaced));
        return new WriteResult(reply.sequence(), outcomes, rejections, versions, replaced);
    }

    static Call<DeleteResult> deleteByQuery(String index, String query) {
        String checked = text("the query", query);
        return Call.change(
                new DeleteByQueryEncoder(), delete -> delete.index(index).query(checked), frame -> {
                    DeleteByQueryReplyDecoder reply = frame.open(new DeleteByQueryReplyDecoder());
                    return new DeleteResult(reply.sequence(), reply.deleted());
                });
    }

    static Call<Boolean> createIndex(String index, IndexOptions options, boolean ifMissing) {
        Consumer<CreateIndexEncoder> fill = create -> {
            create.k1(Objects.requireNonNullElse(options.k1, 0f)).b(Objects.requireNonNullElse(options.b, 0f));
            given(create.flags(), options).ifMissing(ifMissing);
            create.index(index).analyzer(text("the analyzer's name", options.analyzer));
            create.schema(text("the schema", Objects.requireNonNullElse(options.schema, "")));
        };
        return Call.change(new CreateIndexEncoder(), fill, Calls::done);
    }

    private static CreateFlagsEncoder given(CreateFlagsEncoder flags, IndexOptions options) {
        return flags.schemaGiven(options.schema != null)
                .k1Given(options.k1 != null)
                .bGiven(options.b != null)
                .storeTextGiven(options.storeText != null)
                .storeText(Objects.requireNonNullElse(options.storeText, false));
    }

    static Call<Boolean> rebuild(String index, IndexOptions options, boolean replaceSchema) {
        Consumer<RebuildEncoder> fill = rebuild -> {
            rebuild.k1(Objects.requireNonNullElse(options.k1, 0f)).b(Objects.requireNonNullElse(options.b, 0f));
            given(rebuild.replaceSchema((short) (replaceSchema ? 1 : 0)).flags(), options);
            rebuild.index(index).analyzer(text("the analyzer's name", options.analyzer));
            rebuild.schema(text("the schema", Objects.requireNonNullElse(options.schema, "")));
        };
        return Call.change(new RebuildEncoder(), fill, Calls::done);
    }

    static Call<Boolean> cancelRebuild(String index) {
        return Call.change(new CancelRebuildEncoder(), cancel -> cancel.index(index), Calls::done);
    }

    static Call<RebuildStatus> rebuildStatus(String index) {
        return Call.read(new GetRebuildEncoder(), get -> get.index(index), frame -> {
            GetRebuildReplyDecoder reply = frame.open(new GetRebuildReplyDecoder());
            Optional<String> failure =
                    Optional.of(frame.text(reply::wrapFailure)).filter(text -> !text.isEmpty());
            return new RebuildStatus(reply.running() != 0, reply.documents(), reply.total(), failure);
        });
    }

    static Call<List<String>> listIndexes() {
        return Call.read(new ListIndexesEncoder(), list -> {}, frame -> {
            var group = frame.open(new ListIndexesReplyDecoder()).indexes();
            frame.checkGroup(group.count(), group.actingBlockLength(), 0);
            return list(group, index -> frame.text(index::wrapName));
        });
    }

    static Call<List<Alias>> listAliases() {
        return Call.read(new ListAliasesEncoder(), list -> {}, AliasMessages::readList);
    }

    static Call<Boolean> changeAliases(List<AliasChange> changes) {
        return Call.change(
                new ChangeAliasesEncoder(), message -> AliasMessages.writeChanges(message, changes), Calls::done);
    }

    static Call<Boolean> dropIndex(String index) {
        return Call.change(new DropIndexEncoder(), drop -> drop.index(index), Calls::done);
    }

    static Call<Boolean> merge(String index, String tier) {
        return Call.change(new MergeEncoder(), merge -> merge.index(index).tier(text("the tier", tier)), Calls::done);
    }

    static Call<String> backup(String index, String name) {
        return Call.change(
                new BackupEncoder(),
                backup -> backup.index(index).name(text("the backup's name", name)),
                reply -> reply.text(reply.open(new BackupReplyDecoder())::wrapFolder));
    }

    static Call<Boolean> restore(String backup, String source, String index, boolean replace) {
        Consumer<RestoreEncoder> fill = restore -> {
            restore.flags().replace(replace);
            restore.index(index).backup(text("the backup's name", backup)).source(source);
        };
        return Call.change(new RestoreEncoder(), fill, Calls::done);
    }

    static Call<Boolean> declare(String index, String json) {
        String schema = text("the schema", json);
        return Call.change(new DeclareEncoder(), declare -> declare.index(index).schema(schema), Calls::done);
    }

    static Call<String> stats(String index) {
        return Call.read(
                new StatsEncoder(),
                stats -> stats.index(index),
                reply -> reply.text(reply.open(new StatsReplyDecoder())::wrapJson));
    }

    static Call<String> schema(String index) {
        return Call.read(
                new GetSchemaEncoder(),
                get -> get.index(index),
                reply -> reply.text(reply.open(new GetSchemaReplyDecoder())::wrapJson));
    }

    static Call<String> vocabulary(String index) {
        return Call.read(
                new GetVocabularyEncoder(),
                get -> get.index(index),
                reply -> reply.text(reply.open(new GetVocabularyReplyDecoder())::wrapJson));
    }

    private static boolean done(Frame reply) {
        reply.open(new DoneDecoder());
        return true;
    }

    private static <G, T> List<T> list(Iterable<G> group, Function<G, T> reader) {
        List<T> entries = new ArrayList<>();
        group.forEach(entry -> entries.add(reader.apply(entry)));
        return Collections.unmodifiableList(entries);
    }
}
