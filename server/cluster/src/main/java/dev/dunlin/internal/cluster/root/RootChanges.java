package dev.dunlin.internal.cluster.root;

import dev.dunlin.internal.cluster.contract.Changes;
import dev.dunlin.internal.cluster.contract.Settings;
import dev.dunlin.internal.node.Flags;
import dev.dunlin.internal.node.Names;
import dev.dunlin.internal.node.WriteCall;
import dev.dunlin.internal.node.access.Grant;
import dev.dunlin.internal.node.access.Right;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.messages.CreateFlagsDecoder;
import dev.dunlin.internal.protocol.messages.CreateIndexDecoder;
import dev.dunlin.internal.protocol.messages.DeclareDecoder;
import dev.dunlin.internal.protocol.messages.DeleteByQueryDecoder;
import dev.dunlin.internal.protocol.messages.DeleteByQueryReplyEncoder;
import dev.dunlin.internal.protocol.messages.DropIndexDecoder;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.MergeDecoder;
import dev.dunlin.model.DunlinException;
import dev.dunlin.model.Schema;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Hands changes to the cluster, in the order of each connection's requests, and answers them when they are searchable. */
final class RootChanges {
    private static final int CREATE_FLAG_BITS = 6;

    private final Cluster cluster;
    private final Changes changes;

    RootChanges(Cluster cluster) {
        this.cluster = cluster;
        this.changes = cluster.changes();
    }

    void write(Exchange exchange) {
        WriteCall call = WriteCall.read(exchange.frame(), cluster.stamps()::next);
        exchange.defer(publishing(() -> changes.write(call.index(), call.batch()), call::encodeOutcomes));
    }

    /** A query that one node would refuse is refused before any shard has seen it. */
    void deleteByQuery(Exchange exchange) {
        DeleteByQueryDecoder message = exchange.frame().open(new DeleteByQueryDecoder());
        String index = Names.read(message::wrapIndex);
        byte[] query = exchange.frame().copy(message::wrapQuery);
        WholeDeletion deletion = new WholeDeletion(cluster, index, query);
        exchange.defer(after(
                deletion.rehearsal(exchange.deadlineNs())::run,
                publishing(
                        deletion::publish,
                        replies -> replies.end(replies.begin(new DeleteByQueryReplyEncoder())
                                .sequence(deletion.batch.sequence())
                                .deleted(deletion.batch.removed(0))))));
    }

    void create(Exchange exchange) {
        CreateIndexDecoder message = exchange.frame().open(new CreateIndexDecoder());
        CreateFlagsDecoder flags = message.flags();
        Flags.check(flags.getRaw(), CREATE_FLAG_BITS);
        String index = Names.read(message::wrapIndex);
        String analyzer = Names.read(message::wrapAnalyzer);
        boolean ifMissing = flags.ifMissing();
        Settings settings = new Settings(
                analyzer.isEmpty() ? null : analyzer,
                flags.k1Given() ? message.k1() : null,
                flags.bGiven() ? message.b() : null,
                flags.storeTextGiven() ? flags.storeText() : null,
                flags.schemaGiven() ? Schema.parse(exchange.frame().text(message::wrapSchema)) : Schema.empty());
        Grant grant = exchange.grant();
        exchange.defer(publishing(
                () -> grant.allows(Right.ADMIN, index)
                        ? changes.create(index, settings, ifMissing)
                        : ensure(index, settings, grant),
                RootReplies::done));
    }

    /** A token that may only write can make sure of an index, but not bring one into being. */
    private CompletableFuture<?> ensure(String index, Settings settings, Grant grant) {
        return changes.ensure(index, settings)
                .exceptionallyCompose(failure -> CompletableFuture.failedFuture(
                        failure.getCause() instanceof DunlinException cause
                                        && cause.kind() == DunlinException.Kind.NO_SUCH_INDEX
                                ? new RequestFailure(ErrorCode.FORBIDDEN, grant.refusal(Right.ADMIN, index))
                                : failure));
    }

    void declare(Exchange exchange) {
        DeclareDecoder message = exchange.frame().open(new DeclareDecoder());
        String index = Names.read(message::wrapIndex);
        Schema schema = Schema.parse(exchange.frame().text(message::wrapSchema));
        exchange.defer(publishing(() -> changes.declare(index, schema), RootReplies::done));
    }

    void drop(Exchange exchange) {
        String index = Names.read(exchange.frame().open(new DropIndexDecoder())::wrapIndex);
        exchange.defer(publishing(() -> changes.drop(index), RootReplies::done));
    }

    void merge(Exchange exchange) {
        MergeDecoder message = exchange.frame().open(new MergeDecoder());
        String index = Names.read(message::wrapIndex);
        String tier = Names.read(message::wrapTier);
        exchange.defer(publishing(() -> changes.merge(index, tier), RootReplies::done));
    }

    private Exchange.Offer publishing(Supplier<CompletableFuture<?>> change, Consumer<ReplyBuffer> encoder) {
        return reply -> {
            if (!changes.hasRoom()) {
                return false;
            }
            var _ = change.get().whenComplete((_, failure) -> {
                if (failure == null) {
                    reply.complete(encoder);
                } else {
                    reply.fail(failure);
                }
            });
            return true;
        };
    }

    /** Holds a change back until a check has passed. Its connection is not read meanwhile, which keeps the order. */
    private Exchange.Offer after(Runnable check, Exchange.Offer change) {
        CompletableFuture<Boolean> checked = new CompletableFuture<>();
        AtomicBoolean started = new AtomicBoolean();
        return reply -> {
            if (!started.get()) {
                started.set(cluster.workers()
                        .offer(
                                1,
                                () -> checked.completeAsync(
                                        () -> {
                                            check.run();
                                            return true;
                                        },
                                        Runnable::run)));
            }
            return checked.isDone() && checked.join() && change.offer(reply);
        };
    }
}
