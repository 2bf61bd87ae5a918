package dev.dunlin.internal.node;

import dev.dunlin.internal.engine.Engine;
import dev.dunlin.internal.index.IndexHandle;
import dev.dunlin.internal.index.WriteBatch;
import dev.dunlin.internal.node.net.DeferredReply;
import dev.dunlin.internal.node.net.Exchange;
import dev.dunlin.internal.node.net.ReplyBuffer;
import dev.dunlin.internal.node.net.RequestFailure;
import dev.dunlin.internal.protocol.Wire;
import dev.dunlin.internal.protocol.WireBuffer;
import dev.dunlin.internal.protocol.messages.DeleteByQueryDecoder;
import dev.dunlin.internal.protocol.messages.DeleteByQueryReplyEncoder;
import dev.dunlin.internal.protocol.messages.ErrorCode;
import dev.dunlin.internal.protocol.messages.RecordOutcome;
import dev.dunlin.internal.protocol.messages.WriteDecoder;
import dev.dunlin.internal.protocol.messages.WriteReplyEncoder;
import dev.dunlin.internal.util.Limits;
import dev.dunlin.model.DunlinException;
import java.util.BitSet;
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
        WriteDecoder request = exchange.frame().open(new WriteDecoder());
        WriteDecoder.RecordsDecoder records = request.records();
        int count = exchange.frame()
                .checkGroup(records.count(), records.actingBlockLength(), WriteDecoder.RecordsDecoder.sbeBlockLength());
        if (count > Limits.MAX_BATCH_RECORDS) {
            throw new RequestFailure(
                    ErrorCode.LIMIT_EXCEEDED,
                    "the batch has " + count + " records, past the limit of " + Limits.MAX_BATCH_RECORDS);
        }
        WriteBatch batch = new WriteBatch();
        BitSet deletes = new BitSet();
        WireBuffer id = new WireBuffer();
        WireBuffer json = new WireBuffer();
        for (WriteDecoder.RecordsDecoder record : records) {
            record.wrapId(id);
            record.wrapJson(json);
            switch (record.operation()) {
                case PUT ->
                    batch.put(
                            id.byteArray(),
                            id.wrapAdjustment(),
                            id.capacity(),
                            json.byteArray(),
                            json.wrapAdjustment(),
                            json.capacity());
                case DELETE -> {
                    deletes.set(batch.size());
                    batch.delete(id.byteArray(), id.wrapAdjustment(), id.capacity());
                }
                default ->
                    throw new RequestFailure(
                            ErrorCode.UNSUPPORTED,
                            "record " + batch.size() + " has the unknown operation " + record.operationRaw());
            }
        }
        submit(
                exchange,
                names.readIndex(request::wrapIndex),
                batch,
                reply -> reply.complete(replies -> encodeOutcomes(replies, batch, deletes)));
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

    private static void encodeOutcomes(ReplyBuffer replies, WriteBatch batch, BitSet deletes) {
        WriteReplyEncoder reply = replies.begin(new WriteReplyEncoder()).sequence(batch.sequence());
        replies.require(
                reply,
                2L * Wire.GROUP_BYTES + (long) batch.size() * WriteReplyEncoder.OutcomesEncoder.sbeBlockLength());
        WriteReplyEncoder.OutcomesEncoder outcomes = reply.outcomesCount(batch.size());
        for (int record = 0; record < batch.size(); record++) {
            outcomes.next().outcome(outcomeOf(batch, record, deletes.get(record)));
        }
        WriteReplyEncoder.RejectionsEncoder rejections =
                reply.rejectionsCount(batch.errors().size());
        batch.errors().forEach((record, error) -> {
            byte[] message = ReplyBuffer.clip(String.valueOf(error.getMessage()), Wire.MAX_REJECTION_BYTES);
            replies.require(
                    reply,
                    WriteReplyEncoder.RejectionsEncoder.sbeBlockLength() + Wire.DATA_BYTES + (long) message.length);
            rejections
                    .next()
                    .position(record)
                    .code(RequestFailure.codeOf(error.kind()))
                    .putMessage(message, 0, message.length);
        });
        replies.end(reply);
    }

    private static RecordOutcome outcomeOf(WriteBatch batch, int record, boolean isDelete) {
        if (batch.error(record) != null) {
            return RecordOutcome.REJECTED;
        }
        if (!isDelete) {
            return RecordOutcome.STORED;
        }
        return batch.removed(record) > 0 ? RecordOutcome.DELETED : RecordOutcome.NOT_FOUND;
    }
}
