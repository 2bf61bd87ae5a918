package dev.dunlin.internal.node.binary;

import static dev.dunlin.internal.node.binary.BinaryHandler.checkFlags;
import static dev.dunlin.internal.node.binary.BinaryHandler.encoder;
import static dev.dunlin.internal.node.binary.BinaryHandler.name;

import dev.dunlin.internal.model.Settings;
import dev.dunlin.internal.node.access.Grant;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.node.net.RequestHandler;
import dev.dunlin.internal.node.service.Change;
import dev.dunlin.internal.node.service.Service;
import dev.dunlin.internal.protocol.AliasMessages;
import dev.dunlin.internal.protocol.Frame;
import dev.dunlin.internal.protocol.messages.BackupDecoder;
import dev.dunlin.internal.protocol.messages.BackupReplyEncoder;
import dev.dunlin.internal.protocol.messages.CancelRebuildDecoder;
import dev.dunlin.internal.protocol.messages.ChangeAliasesDecoder;
import dev.dunlin.internal.protocol.messages.CreateIndexDecoder;
import dev.dunlin.internal.protocol.messages.DeclareDecoder;
import dev.dunlin.internal.protocol.messages.DeleteByQueryDecoder;
import dev.dunlin.internal.protocol.messages.DeleteByQueryReplyEncoder;
import dev.dunlin.internal.protocol.messages.DropIndexDecoder;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.MergeDecoder;
import dev.dunlin.internal.protocol.messages.RebuildDecoder;
import dev.dunlin.internal.protocol.messages.RestoreDecoder;
import dev.dunlin.internal.protocol.messages.ShardReadDecoder;
import dev.dunlin.internal.protocol.messages.WriteDecoder;
import dev.dunlin.model.Schema;
import dev.dunlin.model.Tier;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.agrona.DirectBuffer;
import org.jspecify.annotations.Nullable;

/** Answers each message that changes something, once the service has made the change durable. */
record ChangeHandler(Service service) implements RequestHandler {
    private static final int RESTORE_FLAG_BITS = 1;

    @Override
    public void handle(Exchange exchange) {
        Frame frame = exchange.frame();
        long deadlineNs = exchange.deadlineNs();
        switch (frame.type()) {
            case WriteDecoder.TEMPLATE_ID -> {
                WriteCall call = WriteCall.read(frame);
                String index = service.select(call.index(), exchange.grant(), Right.WRITE)
                        .writeIndex();
                change(exchange, service.write(index, call.batch()), (replies, _) -> call.answer(replies));
            }
            case DeleteByQueryDecoder.TEMPLATE_ID -> {
                DeleteByQueryDecoder message = frame.open(new DeleteByQueryDecoder());
                var delete = service.deleteByQuery(
                        index(exchange, Right.WRITE, message::wrapIndex), frame.copy(message::wrapQuery), deadlineNs);
                change(exchange, delete, encoder(new DeleteByQueryReplyEncoder(), (reply, batch) -> {
                    reply.sequence(batch.sequence()).deleted(batch.removed(0));
                }));
            }
            case CreateIndexDecoder.TEMPLATE_ID -> change(exchange, create(frame, exchange.grant()));
            case DeclareDecoder.TEMPLATE_ID -> {
                DeclareDecoder message = frame.open(new DeclareDecoder());
                String index = index(exchange, Right.WRITE, message::wrapIndex);
                change(exchange, service.declare(index, Schema.parse(frame.text(message::wrapSchema))));
            }
            case RebuildDecoder.TEMPLATE_ID -> {
                RebuildDecoder message = frame.open(new RebuildDecoder());
                String index = index(exchange, Right.ADMIN, message::wrapIndex);
                Settings settings = SettingsMessages.read(
                        frame, message.flags(), message.k1(), message.b(), message::wrapAnalyzer, message::wrapSchema);
                change(exchange, service.rebuild(index, settings, message.replaceSchema() != 0));
            }
            case CancelRebuildDecoder.TEMPLATE_ID -> {
                CancelRebuildDecoder message = frame.open(new CancelRebuildDecoder());
                change(exchange, service.cancelRebuild(index(exchange, Right.ADMIN, message::wrapIndex)));
            }
            case DropIndexDecoder.TEMPLATE_ID ->
                change(exchange, service.drop(name(frame.open(new DropIndexDecoder())::wrapIndex)));
            case ChangeAliasesDecoder.TEMPLATE_ID ->
                change(exchange, service.changeAliases(AliasMessages.readChanges(frame), exchange.grant()));
            case MergeDecoder.TEMPLATE_ID -> {
                MergeDecoder message = frame.open(new MergeDecoder());
                change(
                        exchange,
                        service.merge(
                                index(exchange, Right.ADMIN, message::wrapIndex), Tier.of(name(message::wrapTier))));
            }
            case BackupDecoder.TEMPLATE_ID -> {
                BackupDecoder message = frame.open(new BackupDecoder());
                var backup = service.backup(
                        index(exchange, Right.ADMIN, message::wrapIndex), name(message::wrapName), deadlineNs);
                change(exchange, backup, encoder(new BackupReplyEncoder(), BackupReplyEncoder::folder));
            }
            case RestoreDecoder.TEMPLATE_ID -> {
                RestoreDecoder message = frame.open(new RestoreDecoder());
                checkFlags(message.flags().getRaw(), RESTORE_FLAG_BITS);
                String index = name(message::wrapIndex);
                String backup = name(message::wrapBackup);
                String named = name(message::wrapSource);
                String source = named.isEmpty() ? index : named;
                change(
                        exchange,
                        service.restore(backup, source, index, message.flags().replace(), exchange.grant()));
            }
            case ShardReadDecoder.TEMPLATE_ID ->
                throw new RequestFailure(
                        ErrorCode.UNSUPPORTED, "this server is no node of a cluster, and holds no shard");
            default -> throw RequestFailure.unknownType(frame.type());
        }
    }

    private Change<?> create(Frame frame, Grant grant) {
        CreateIndexDecoder message = frame.open(new CreateIndexDecoder());
        String index = name(message::wrapIndex);
        Settings settings = SettingsMessages.read(
                frame, message.flags(), message.k1(), message.b(), message::wrapAnalyzer, message::wrapSchema);
        return message.flags().ifMissing()
                ? service.createIfMissing(index, settings, grant)
                : service.create(index, settings, false);
    }

    /** Reads the next data element as an index, or as an alias of one. */
    private String index(Exchange exchange, Right right, Consumer<DirectBuffer> wrapElement) {
        return service.select(name(wrapElement), exchange.grant(), right).only();
    }

    private static void change(Exchange exchange, Change<?> change) {
        change(exchange, change, (replies, _) -> replies.done());
    }

    private static <T extends @Nullable Object> void change(
            Exchange exchange, Change<T> change, BiConsumer<ReplyBuffer, T> encoder) {
        exchange.defer(reply -> {
            CompletableFuture<T> outcome = change.start();
            if (outcome != null) {
                var _ = outcome.whenComplete((result, failure) -> {
                    if (failure == null) {
                        reply.complete(replies -> encoder.accept(replies, result));
                    } else {
                        reply.fail(failure);
                    }
                });
            }
            return outcome != null;
        });
    }
}
