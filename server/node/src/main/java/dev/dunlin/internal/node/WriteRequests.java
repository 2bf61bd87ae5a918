package dev.dunlin.internal.node;

import dev.dunlin.internal.engine.Engine;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.node.net.DeferredReply;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.protocol.WireBuffer;
import dev.dunlin.internal.protocol.messages.DeleteByQueryDecoder;
import dev.dunlin.internal.protocol.messages.DeleteByQueryReplyEncoder;
import dev.dunlin.model.DunlinException;
import java.util.function.Consumer;

/** Copies writes into the engine's queue, and answers them when they are durable. One reader thread owns it. */
final class WriteRequests {
    private final Engine engine;
    private final Names names;

    WriteRequests(Engine engine, Names names) {
        this.engine = engine;
        this.names = names;
    }

    void write(Exchange exchange) {
        WriteCall call = WriteCall.read(exchange.frame(), null);
        submit(exchange, names.index(call.index()), call.batch(), reply -> reply.complete(call::encodeOutcomes));
    }

    void deleteByQuery(Exchange exchange) {
        DeleteByQueryDecoder request = exchange.frame().open(new DeleteByQueryDecoder());
        IndexHandle index = names.readIndex(request::wrapIndex);
        WireBuffer query = new WireBuffer();
        request.wrapQuery(query);
        WriteBatch batch = new WriteBatch();
        batch.deleteByQuery(query.byteArray(), query.wrapAdjustment(), query.capacity());
        batch.setDeadline(exchange.deadlineNs());
        submit(exchange, index, batch, reply -> {
            DunlinException error = batch.error(0);
            if (error != null) {
                reply.fail(error);
            } else {
                reply.complete(replies -> replies.end(replies.begin(new DeleteByQueryReplyEncoder())
                        .sequence(batch.sequence())
                        .deleted(batch.removed(0))));
            }
        });
    }

    private void submit(Exchange exchange, IndexHandle index, WriteBatch batch, Consumer<DeferredReply> answer) {
        exchange.defer(reply -> engine.submit(index, batch, completed -> {
            DunlinException failure = completed.failure();
            if (failure != null) {
                reply.fail(failure);
            } else {
                answer.accept(reply);
            }
        }));
    }
}
