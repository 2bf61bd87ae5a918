package dev.dunlin.internal.node;

import dev.dunlin.internal.engine.Engine;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.IndexSnapshot;
import dev.dunlin.internal.lexicon.Census;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.json.StatsJson;
import dev.dunlin.internal.node.json.VocabularyJson;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.messages.BackupDecoder;
import dev.dunlin.internal.protocol.messages.BackupReplyEncoder;
import dev.dunlin.internal.protocol.messages.CreateFlagsDecoder;
import dev.dunlin.internal.protocol.messages.CreateIndexDecoder;
import dev.dunlin.internal.protocol.messages.DeclareDecoder;
import dev.dunlin.internal.protocol.messages.DoneEncoder;
import dev.dunlin.internal.protocol.messages.DropIndexDecoder;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.GetSchemaDecoder;
import dev.dunlin.internal.protocol.messages.GetSchemaReplyEncoder;
import dev.dunlin.internal.protocol.messages.GetVocabularyDecoder;
import dev.dunlin.internal.protocol.messages.GetVocabularyReplyEncoder;
import dev.dunlin.internal.protocol.messages.ListIndexesReplyEncoder;
import dev.dunlin.internal.protocol.messages.MergeDecoder;
import dev.dunlin.internal.protocol.messages.StatsDecoder;
import dev.dunlin.internal.protocol.messages.StatsReplyEncoder;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.IndexOptions;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Tier;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.agrona.sbe.MessageEncoderFlyweight;
import org.jspecify.annotations.Nullable;

/** Answers requests about whole indexes. One reader thread owns it, and leaves all slow work to other threads. */
final class AdminRequests {
    private static final int CREATE_FLAG_BITS = 6;

    private final Engine engine;
    private final Names names;
    private final Backups backups;

    AdminRequests(Engine engine, Names names, Backups backups) {
        this.engine = engine;
        this.names = names;
        this.backups = backups;
    }

    void create(Exchange exchange) {
        CreateIndexDecoder request = exchange.frame().open(new CreateIndexDecoder());
        Flags.check(request.flags().getRaw(), CREATE_FLAG_BITS);
        String name = Names.read(request::wrapIndex);
        UnaryOperator<IndexOptions> given = givenSettings(request, Names.read(request::wrapAnalyzer));
        Schema schema = request.flags().schemaGiven()
                ? Schema.parse(exchange.frame().text(request::wrapSchema))
                : Schema.empty();
        IndexOptions options = given.apply(IndexOptions.defaults()).withSchema(schema);
        if (!request.flags().ifMissing()) {
            whenDone(exchange, () -> engine.create(name, options));
            return;
        }
        // The gate has seen the index, but a drop may be on its way, and this token may not make a new one.
        if (!exchange.grant().allows(Right.ADMIN, name)) {
            whenDone(exchange, () -> adopt(name, given, schema));
            return;
        }
        whenDone(
                exchange,
                () -> engine.create(name, options).thenAccept(_ -> {}).exceptionallyCompose(failure -> {
                    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
                    if (cause instanceof DunlinException refusal
                            && refusal.kind() == DunlinException.Kind.INDEX_EXISTS) {
                        return adopt(name, given, schema);
                    }
                    throw new CompletionException(cause);
                }));
    }

    /** Holds an index that exists to the given settings, and adds the schema's fields. */
    private CompletableFuture<Void> adopt(String name, UnaryOperator<IndexOptions> given, Schema schema) {
        IndexHandle index = checkSettings(engine.index(name), given);
        return schema.fields().isEmpty()
                ? CompletableFuture.allOf()
                : CompletableFuture.allOf(engine.declare(index, schema));
    }

    void list(Exchange exchange) {
        List<String> indexes = engine.indexNames().stream()
                .filter(name -> exchange.grant().allows(Right.READ, name))
                .toList();
        ReplyBuffer replies = exchange.replies();
        ListIndexesReplyEncoder reply = replies.begin(new ListIndexesReplyEncoder());
        ListIndexesReplyEncoder.IndexesEncoder entries = reply.indexesCount(indexes.size());
        for (String index : indexes) {
            byte[] name = reserve(replies, reply, index);
            entries.next().putName(name, 0, name.length);
        }
        replies.end(reply);
    }

    void drop(Exchange exchange) {
        String name = Names.read(exchange.frame().open(new DropIndexDecoder())::wrapIndex);
        whenDone(exchange, () -> engine.drop(name));
    }

    void merge(Exchange exchange) {
        MergeDecoder request = exchange.frame().open(new MergeDecoder());
        IndexHandle index = names.readIndex(request::wrapIndex);
        Tier tier = Tier.of(Names.read(request::wrapTier));
        whenDone(exchange, () -> engine.merge(index, tier));
    }

    void stats(Exchange exchange) {
        IndexHandle index = names.readIndex(exchange.frame().open(new StatsDecoder())::wrapIndex);
        ReplyBuffer replies = exchange.replies();
        StatsReplyEncoder reply = replies.begin(new StatsReplyEncoder());
        byte[] json = reserve(replies, reply, StatsJson.of(index.stats()));
        replies.end(reply.putJson(json, 0, json.length));
    }

    void vocabulary(Exchange exchange) {
        IndexHandle index = names.readIndex(exchange.frame().open(new GetVocabularyDecoder())::wrapIndex);
        exchange.beginRead();
        String text = vocabulary(exchange.reading(index), exchange.deadlineNs());
        ReplyBuffer replies = exchange.replies();
        GetVocabularyReplyEncoder reply = replies.begin(new GetVocabularyReplyEncoder());
        byte[] json = reserve(replies, reply, text);
        replies.end(reply.putJson(json, 0, json.length));
    }

    private static String vocabulary(IndexHandle index, long deadlineNs) {
        IndexSnapshot held = index.acquire();
        try {
            return VocabularyJson.of(Census.take(held.snapshot(), deadlineNs));
        } finally {
            held.release();
        }
    }

    void schema(Exchange exchange) {
        IndexHandle index = names.readIndex(exchange.frame().open(new GetSchemaDecoder())::wrapIndex);
        ReplyBuffer replies = exchange.replies();
        GetSchemaReplyEncoder reply = replies.begin(new GetSchemaReplyEncoder());
        byte[] json = reserve(replies, reply, index.options().schema().toJson());
        replies.end(reply.putJson(json, 0, json.length));
    }

    void declare(Exchange exchange) {
        DeclareDecoder request = exchange.frame().open(new DeclareDecoder());
        IndexHandle index = names.readIndex(request::wrapIndex);
        Schema schema = Schema.parse(exchange.frame().text(request::wrapSchema));
        whenDone(exchange, () -> engine.declare(index, schema));
    }

    void backup(Exchange exchange) {
        BackupDecoder request = exchange.frame().open(new BackupDecoder());
        IndexHandle index = names.readIndex(request::wrapIndex);
        String name = Names.read(request::wrapName);
        defer(exchange, () -> backups.start(index, name), (folder, replies) -> {
            BackupReplyEncoder reply = replies.begin(new BackupReplyEncoder());
            byte[] path = reserve(replies, reply, folder);
            replies.end(reply.putFolder(path, 0, path.length));
        });
    }

    /** Returns what lays the request's settings over others. It outlives the frame. */
    private static UnaryOperator<IndexOptions> givenSettings(CreateIndexDecoder request, String analyzer) {
        CreateFlagsDecoder flags = request.flags();
        Float k1 = flags.k1Given() ? request.k1() : null;
        Float b = flags.bGiven() ? request.b() : null;
        Boolean store = flags.storeTextGiven() ? flags.storeText() : null;
        return base -> base.withAnalyzer(analyzer.isEmpty() ? base.analyzer() : analyzer)
                .withK1(Objects.requireNonNullElse(k1, base.k1()))
                .withB(Objects.requireNonNullElse(b, base.b()))
                .withStore(Objects.requireNonNullElse(store, base.store()));
    }

    private static IndexHandle checkSettings(IndexHandle index, UnaryOperator<IndexOptions> given) {
        IndexOptions wanted = given.apply(index.options());
        if (!wanted.equals(index.options())) {
            throw new RequestFailure(
                    ErrorCode.BAD_REQUEST,
                    "the index " + index.name() + " has " + index.options() + ", and cannot change to " + wanted);
        }
        return index;
    }

    private static <T extends @Nullable Object> void whenDone(Exchange exchange, Supplier<CompletableFuture<T>> work) {
        defer(exchange, work, (result, replies) -> replies.end(replies.begin(new DoneEncoder())));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The stage passes every outcome on to the client.
    private static <T extends @Nullable Object> void defer(
            Exchange exchange, Supplier<CompletableFuture<T>> work, BiConsumer<T, ReplyBuffer> encoder) {
        exchange.defer(reply -> {
            work.get().whenComplete((result, failure) -> {
                if (failure != null) {
                    reply.fail(failure);
                } else {
                    reply.complete(replies -> encoder.accept(result, replies));
                }
            });
            return true;
        });
    }

    /** Encodes the text, and makes room for it as the reply's next data element. */
    private static byte[] reserve(ReplyBuffer replies, MessageEncoderFlyweight reply, String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        replies.require(reply, (long) Wire.DATA_BYTES + bytes.length);
        return bytes;
    }
}
